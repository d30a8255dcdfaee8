using System.Data.Common;
using MongoDB.Bson;

namespace DocSql.Tests.Fuzzing;

/// <summary>Uses a data source as a program would, down to every value.</summary>
internal static class Reading
{
    public const string Keys = "Memory Limit=64MB";

    private const int MaxRows = 1000;

    public static void Run(DocSqlConnection connection, string sql, params IEnumerable<BsonElement> parameters)
    {
        // A change can make a recursion endless.
        using var command = new DocSqlCommand(sql, connection) { CommandTimeout = 1 };
        foreach (var (name, value) in parameters.Select(parameter => (parameter.Name, parameter.Value)))
            command.Parameters.AddWithValue(name, value.IsDecimal128 ? value.AsDecimal : BsonTypeMapper.MapToDotNetValue(value));

        using var reader = command.ExecuteReader();
        do
        {
            Assert.Equal(reader.FieldCount, reader.GetColumnSchema().Count);
            for (var row = 0; row < MaxRows && reader.Read(); row++)
                reader.GetValues(new object[reader.FieldCount]);
        }
        while (reader.NextResult());
    }

    /// <summary>Opens a source, reads each of its tables and views, and then runs the statements.</summary>
    public static Task<bool> EverythingAsync(string connectionString, params IEnumerable<string> statements)
    {
        using var source = new DocSqlDataSource($"{connectionString};{Keys}");
        using var connection = source.OpenConnection();
        using var columns = connection.GetSchema("Columns");
        var tables = columns.Select().Select(row => (string)row["TABLE_NAME"]).Distinct();
        foreach (var sql in tables.Select(name => $"SELECT * FROM \"{name.Replace("\"", "\"\"")}\"").Concat(statements))
        {
            try
            {
                Run(connection, sql);
            }
            catch (DocSqlException error) when (error.SqlState != SqlStates.BrokenFile)
            {
                // The input was read, and the other statements may still find a fault in what was made of it.
            }
        }

        return Task.FromResult(true);
    }
}
