using System.Globalization;
using DocSql.Tests.Sql.Runner;
using Microsoft.Data.Sqlite;
using MongoDB.Bson;

namespace DocSql.Tests.Sql.Agreement;

/// <summary>Answers queries over flat rows.</summary>
internal sealed class SqliteOracle : IDisposable
{
    private readonly SqliteConnection _connection = new("Data Source=:memory:");

    public SqliteOracle()
    {
        _connection.Open();
        Run("PRAGMA case_sensitive_like = ON");
    }

    /// <summary>SQLite keeps a timestamp as this text, which sorts as the time does.</summary>
    public static string Spell(DateTime instant) => instant.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    public void Load(Table table, IEnumerable<BsonValue[]> rows)
    {
        var columns = table.Columns.Select(column => column.Kind == Kind.Real ? $"{column.Name} REAL" : column.Name);
        Run($"CREATE TABLE {table.Name} ({string.Join(", ", columns)})");
        foreach (var row in rows)
            Run($"INSERT INTO {table.Name} VALUES ({string.Join(", ", row.Select((_, at) => $"@p{at}"))})", row);
    }

    public ResultText Answer(GeneratedQuery query)
    {
        using var command = new SqliteCommand(query.Sql.Sqlite, _connection);
        using var reader = command.ExecuteReader();
        List<string> rows = [];
        while (reader.Read())
        {
            rows.Add(string.Join(ResultText.Separator, query.Kinds.Select((kind, at) => ResultText.Cell(
                kind == Kind.Boolean && !reader.IsDBNull(at) ? reader.GetBoolean(at) : reader.GetValue(at)))));
        }

        return new(rows);
    }

    public void Dispose() => _connection.Dispose();

    private void Run(string sql, params BsonValue[] values)
    {
        using var command = new SqliteCommand(sql, _connection);
        foreach (var (at, value) in values.Index())
        {
            var plain = value.IsValidDateTime ? Spell(value.ToUniversalTime()) : BsonTypeMapper.MapToDotNetValue(value);
            command.Parameters.AddWithValue($"@p{at}", plain ?? DBNull.Value);
        }

        command.ExecuteNonQuery();
    }
}
