using MongoDB.Bson;
using Npgsql;

namespace DocSql.TestRelay;

/// <summary>One result that DocumentDB hands out page by page.</summary>
internal sealed class Cursor(long id, string ns, Postgres postgres) : IAsyncDisposable
{
    private const string Columns = "documentdb_core.bson_to_bytea(cursorPage), documentdb_core.bson_to_bytea(continuation)";

    private readonly CancellationTokenSource _killed = new();
    private readonly SemaphoreSlim _turn = new(1);

    // Kept between pages only if the cursor lives in its PostgreSQL session.
    private NpgsqlConnection? _connection;
    private byte[]? _continuation;

    public long Id => id;

    public string Namespace => ns;

    public bool HasMore => _continuation is not null;

    public bool IsBusy => _turn.CurrentCount == 0;

    public DateTime LastUsed { get; private set; } = DateTime.UtcNow;

    public Task<byte[]> FirstPageAsync(string kind, Command command, CancellationToken token) => PageAsync(
        $"SELECT {Columns}, persistConnection FROM documentdb_api.{kind}_cursor_first_page({Postgres.DatabaseAndCommand}, $3)",
        [command.Database, command.Body.ToBson(), id],
        token);

    public Task<byte[]> NextPageAsync(Command command, CancellationToken token) => PageAsync(
        $"SELECT {Columns}, $4 "
            + $"FROM documentdb_api.cursor_get_more({Postgres.DatabaseAndCommand}, documentdb_core.bson_from_bytea($3))",
        [command.Database, command.Body.ToBson(), _continuation ?? [], _connection is not null],
        token);

    /// <summary>Interrupts the page being read, if any, and frees what the server holds.</summary>
    public async ValueTask DisposeAsync()
    {
        await _killed.CancelAsync();
        await _turn.WaitAsync();
        await using var connection = _connection;
        if (connection is null)
            return;

        try
        {
            await using var close = Postgres.Query(connection, "CLOSE ALL");
            await close.ExecuteNonQueryAsync();
        }
        catch (Exception e) when (e is NpgsqlException or InvalidOperationException)
        {
            // The session is gone, and its cursor with it.
        }
    }

    private async Task<byte[]> PageAsync(string sql, object[] values, CancellationToken token)
    {
        if (!await _turn.WaitAsync(0, token))
            throw new CommandException(ErrorCodes.CursorInUse, $"cursor id {id} is already in use");

        try
        {
            using var either = CancellationTokenSource.CreateLinkedTokenSource(token, _killed.Token);
            _connection ??= await postgres.OpenAsync(either.Token);
            (var page, _continuation, var needsSession) = await ReadAsync(_connection, sql, values, either.Token);
            if (!HasMore || !needsSession)
            {
                await _connection.DisposeAsync();
                _connection = null;
            }

            return page;
        }
        catch (OperationCanceledException) when (_killed.IsCancellationRequested)
        {
            throw new CommandException(ErrorCodes.CursorKilled, $"cursor id {id} was killed");
        }
        finally
        {
            LastUsed = DateTime.UtcNow;
            _turn.Release();
        }
    }

    private static async Task<(byte[] Page, byte[]? Continuation, bool NeedsSession)> ReadAsync(
        NpgsqlConnection connection, string sql, object[] values, CancellationToken token)
    {
        await using var query = Postgres.Query(connection, sql, values);
        await using var row = await query.ExecuteReaderAsync(token);
        await row.ReadAsync(token);
        var result = ((byte[])row[0], row[1] as byte[], row[2] is true);

        // Disposing would wait for the commit too, but could not be cancelled.
        await row.NextResultAsync(token);
        return result;
    }
}
