using Npgsql;

namespace DocSql.TestRelay;

/// <summary>The connections to the PostgreSQL server that hosts DocumentDB.</summary>
internal sealed class Postgres(int port) : IAsyncDisposable
{
    /// <summary>The arguments that most of DocumentDB's functions take: a database name and a command.</summary>
    public const string DatabaseAndCommand = "$1, documentdb_core.bson_from_bytea($2)";

    private readonly NpgsqlDataSource _source = NpgsqlDataSource.Create(new NpgsqlConnectionStringBuilder
    {
        Host = "127.0.0.1",
        Port = port,
        Username = "postgres",
        CommandTimeout = 0,
        MaxAutoPrepare = 32,
        MaxPoolSize = 200,
        NoResetOnClose = true,
        GssEncryptionMode = GssEncryptionMode.Disable,

        // So that a killed relay leaves no query running.
        Options = "-c client_connection_check_interval=1s",
    });

    public static NpgsqlCommand Query(NpgsqlConnection connection, string sql, params object[] values)
    {
        var query = new NpgsqlCommand(sql, connection);
        foreach (var value in values)
            query.Parameters.Add(new() { Value = value });
        return query;
    }

    public ValueTask<NpgsqlConnection> OpenAsync(CancellationToken token) => _source.OpenConnectionAsync(token);

    /// <summary>Evaluates an expression of type bson.</summary>
    public Task<byte[]> CallAsync(string expression, object[] values, CancellationToken token) =>
        ScalarAsync<byte[]>($"SELECT documentdb_core.bson_to_bytea({expression})", values, token);

    public async Task<T> ScalarAsync<T>(string sql, object[] values, CancellationToken token)
    {
        await using var connection = await OpenAsync(token);
        await using var query = Query(connection, sql, values);
        return (T)(await query.ExecuteScalarAsync(token))!;
    }

    public ValueTask DisposeAsync() => _source.DisposeAsync();
}
