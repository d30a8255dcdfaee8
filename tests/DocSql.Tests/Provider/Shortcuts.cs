using System.Data.Common;
using System.Globalization;
using DocSql.Tests.Engine;

namespace DocSql.Tests.Provider;

/// <summary>The few lines of ADO.NET that nearly every test of the provider needs.</summary>
internal static class Shortcuts
{
    public static string ConnectionString(this TestDatabase db, SourceKind kind, string keys = "") =>
        $"Data Source=\"{(kind == SourceKind.Server ? db.ServerSource : db.FileSource)}\";{keys}";

    /// <summary>A data source of its own, which has discovered nothing yet.</summary>
    public static DocSqlDataSource Source(this TestDatabase db, SourceKind kind, string keys = "") =>
        new(db.ConnectionString(kind, keys));

    /// <summary>A command whose parameters are given by position.</summary>
    public static DocSqlCommand Command(this DocSqlConnection connection, string sql, params object?[] values)
    {
        var command = new DocSqlCommand(sql, connection);
        foreach (var value in values)
            command.Parameters.AddWithValue(null, value);
        return command;
    }

    public static List<string> Rows(this DocSqlDataSource source, string sql, params object?[] values)
    {
        using var connection = source.OpenConnection();
        return connection.Rows(sql, values);
    }

    public static List<string> Rows(this DocSqlConnection connection, string sql, params object?[] values)
    {
        using var command = connection.Command(sql, values);
        return command.Rows();
    }

    public static List<string> Rows(this DbCommand command)
    {
        using var reader = command.ExecuteReader();
        return reader.Rows();
    }

    /// <summary>The rows that are left, each as its values with a bar between them.</summary>
    public static List<string> Rows(this DbDataReader reader)
    {
        List<string> rows = [];
        while (reader.Read())
            rows.Add(string.Join('|', Enumerable.Range(0, reader.FieldCount).Select(i => Show(reader.GetValue(i)))));
        return rows;
    }

    public static List<string> Notices(this DocSqlConnection connection)
    {
        List<string> notices = [];
        connection.Notice += (_, notice) => notices.Add(notice.Message);
        return notices;
    }

    public static DocSqlException Fails(string sqlState, Action action)
    {
        var error = Assert.Throws<DocSqlException>(action);
        Assert.True(error.SqlState == sqlState, $"Expected {sqlState}, but got {error.SqlState}: {error.Message}");
        return error;
    }

    private static string Show(object value) => value switch
    {
        DBNull => "NULL",
        byte[] bytes => Convert.ToHexString(bytes),
        DateTime time => time.ToString("s", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };
}
