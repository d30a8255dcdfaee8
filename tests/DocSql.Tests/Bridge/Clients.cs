using System.Data.Common;
using System.Data.Odbc;
using System.Runtime.Loader;
using DocSql.Tests.Provider;
using Npgsql;

namespace DocSql.Tests.Bridge;

/// <summary>Npgsql takes results in binary, and psqlODBC as text.</summary>
public enum Client { Npgsql, Npgsql4, Odbc, OdbcWithCursors }

internal static class Clients
{
    private static readonly Lazy<Type> OldConnection = new(() => new AssemblyLoadContext("Npgsql4")
        .LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, "Npgsql4", "Npgsql.dll"))
        .GetType("Npgsql.NpgsqlConnection")!);

    public static TheoryData<Client> All => [.. Enum.GetValues<Client>()];

    public static string OdbcString(int port, string user, string password) =>
        $"Driver={{PostgreSQL Unicode}};Server=127.0.0.1;Port={port};Database=any;UID={user};PWD={password};"
        + "BoolsAsChar=0;LFConversion=0";

    public static DbConnection Open(this Client client, int port, string user, string password, string keys = "Pooling=false")
    {
        var npgsql = $"Host=127.0.0.1;Port={port};Database=any;Username={user};Password={password};Timeout=60;{keys}";
        var connection = client switch
        {
            Client.Npgsql => new NpgsqlConnection($"GSS Encryption Mode=Disable;{npgsql}"),
            Client.Npgsql4 => (DbConnection)Activator.CreateInstance(OldConnection.Value, npgsql)!,
            Client.Odbc => new OdbcConnection(OdbcString(port, user, password)),
            _ => new OdbcConnection($"{OdbcString(port, user, password)};UseDeclareFetch=1;Fetch=100"),
        };
        connection.Open();
        return connection;
    }

    /// <summary>Each ? in the SQL takes one of the values.</summary>
    public static DbCommand Ask(this DbConnection connection, string sql, params object?[] values)
    {
        var (command, count) = (connection.CreateCommand(), 0);
        command.CommandText = connection is OdbcConnection
            ? sql
            : string.Concat(sql.Select(c => c == '?' ? $"@p{count++}" : $"{c}"));
        foreach (var (at, value) in values.Index())
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"p{at}", value ?? DBNull.Value);
            if (parameter is OdbcParameter odbc && value is DateTime)
                odbc.Scale = 3;
            command.Parameters.Add(parameter);
        }

        return command;
    }

    public static List<string> Query(this DbConnection connection, string sql, params object?[] values)
    {
        using var command = connection.Ask(sql, values);
        return command.Rows();
    }

    /// <summary>Checks the SQLSTATE, wherever the client keeps it, and gives the message.</summary>
    public static string Refuses(string sqlState, Action action)
    {
        var error = Assert.ThrowsAny<DbException>(action);
        var actual = error is OdbcException odbc ? odbc.Errors[0].SQLState : error.SqlState ?? error.Data["SqlState"];
        Assert.True(sqlState.Equals(actual), $"Expected {sqlState}, but got {actual}: {error.Message}");
        return error.Message;
    }
}
