using Microsoft.Data.Sqlite;
using MongoDB.Bson;

namespace DocSql.LogicTest;

internal sealed record Column(string Name, string Type, string Stored);

internal sealed record Table(string Name, List<Column> Columns, List<BsonDocument> Documents, List<BsonDocument> Indexes);

/// <summary>DocSql does not write, so SQLite runs a file's statements and its tables are then read out as documents.</summary>
internal sealed class Tables : IDisposable
{
    private readonly SqliteConnection _sqlite = new("Data Source=:memory:");

    public Tables() => _sqlite.Open();

    /// <summary>Returns SQLite's complaint, or null if the statement ran.</summary>
    public string? Execute(string sql)
    {
        try
        {
            using var command = new SqliteCommand(sql, _sqlite);
            command.ExecuteNonQuery();
            return null;
        }
        catch (SqliteException e)
        {
            return e.Message;
        }
    }

    public List<Table> Export() => Select(
        "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT GLOB 'sqlite_*'", row => Export(row.GetString(0)));

    public void Dispose() => _sqlite.Dispose();

    private Table Export(string table)
    {
        var columns = Select($"SELECT name, upper(type) FROM pragma_table_info({Quote(table, '\'')})", Declared);
        var id = 0;
        var documents = Select($"SELECT * FROM {Quote(table, '"')}", row => new BsonDocument("_id", id++)
            .AddRange(columns.Select((column, at) => new BsonElement(column.Name, Stored(row.GetValue(at), column)))));
        return new(table, columns, documents, Indexes(table));
    }

    // SQLite lists no index for an INTEGER PRIMARY KEY. None is made unique, since to MongoDB two nulls are a duplicate.
    private List<BsonDocument> Indexes(string table) =>
    [
        .. Select($"SELECT name FROM pragma_index_list({Quote(table, '\'')})", row => row.GetString(0))
            .Select(index =>
                $"SELECT name, 1 - 2 * \"desc\" FROM pragma_index_xinfo({Quote(index, '\'')}) WHERE key AND cid >= 0")
            .Append($"SELECT name, 1 FROM pragma_table_info({Quote(table, '\'')}) WHERE pk ORDER BY pk")
            .Select(keys => new BsonDocument(Select(keys, row => new BsonElement(row.GetString(0), row.GetInt32(1)))))
            .Where(keys => keys.ElementCount > 0)
            .Distinct(),
    ];

    // SQLite's rules of affinity.
    private static Column Declared(SqliteDataReader row)
    {
        var (name, declared) = (row.GetString(0), row.GetString(1));
        bool Has(params string[] parts) => parts.Any(declared.Contains);

        return Has("BIGINT") ? new(name, "BIGINT", "long")
            : Has("INT") ? new(name, "INTEGER", "int")
            : Has("CHAR", "CLOB", "TEXT") ? new(name, "VARCHAR", "string")
            : Has("BLOB") ? new(name, "VARBINARY", "binData")
            : Has("REAL", "FLOA", "DOUB") ? new(name, "DOUBLE", "double")
            : throw new InvalidDataException($"The column {name} has the type '{declared}', which the runner cannot map.");
    }

    private static BsonValue Stored(object value, Column column) => value switch
    {
        DBNull => BsonNull.Value,
        long number when column.Stored == "int" && number == (int)number => (int)number,
        _ => BsonValue.Create(value),
    };

    private static string Quote(string text, char mark) => mark + text.Replace($"{mark}", $"{mark}{mark}") + mark;

    private List<T> Select<T>(string sql, Func<SqliteDataReader, T> read)
    {
        using var command = new SqliteCommand(sql, _sqlite);
        using var reader = command.ExecuteReader();
        List<T> rows = [];
        while (reader.Read())
            rows.Add(read(reader));
        return rows;
    }
}
