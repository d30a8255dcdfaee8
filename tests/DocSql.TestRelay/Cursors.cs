using System.Collections.Concurrent;
using MongoDB.Bson;

namespace DocSql.TestRelay;

/// <summary>The open cursors, by the ids that clients know them by.</summary>
internal sealed class Cursors(Postgres postgres)
{
    private static readonly TimeSpan IdleLimit = TimeSpan.FromMinutes(10);

    private readonly ConcurrentDictionary<long, Cursor> _open = new();

    // From the clock, so that an id from before a restart finds nothing.
    private long _lastId = DateTime.UtcNow.Ticks;

    public ICollection<Cursor> Open => _open.Values;

    public async Task<byte[]> FirstPageAsync(string kind, Command command, CancellationToken token)
    {
        var cursor = new Cursor(Interlocked.Increment(ref _lastId), command.Namespace, postgres);
        try
        {
            var page = await cursor.FirstPageAsync(kind, command, token);

            // A client that has left would never learn the id.
            token.ThrowIfCancellationRequested();
            if (cursor.HasMore)
                _open[cursor.Id] = cursor;
            return page;
        }
        catch
        {
            await cursor.DisposeAsync();
            throw;
        }
    }

    public async Task<byte[]> NextPageAsync(Command command, CancellationToken token)
    {
        var id = command.Target.ToInt64();
        if (!_open.TryGetValue(id, out var cursor))
            throw new CommandException(ErrorCodes.CursorNotFound, $"cursor id {id} not found");

        try
        {
            var page = await cursor.NextPageAsync(command, token);
            if (!cursor.HasMore)
                await CloseAsync(id);
            return page;
        }
        catch (Exception e) when (e is not CommandException { Code: ErrorCodes.CursorInUse })
        {
            await CloseAsync(id);
            throw;
        }
    }

    public async Task<byte[]> KillAsync(Command command)
    {
        BsonArray killed = [], notFound = [];
        foreach (var id in command.Body["cursors"].AsBsonArray)
            (await CloseAsync(id.ToInt64()) ? killed : notFound).Add(id);

        return Reply.Ok(new()
        {
            ["cursorsKilled"] = killed,
            ["cursorsNotFound"] = notFound,
            ["cursorsAlive"] = new BsonArray(),
            ["cursorsUnknown"] = new BsonArray(),
        });
    }

    /// <summary>The relay outlives test runs, and the cursors of a killed run would keep their connections for ever.</summary>
    public async Task ExpireIdleAsync()
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMinutes(1));
        while (await timer.WaitForNextTickAsync())
        {
            foreach (var cursor in Open.Where(c => !c.IsBusy && DateTime.UtcNow - c.LastUsed > IdleLimit))
                await CloseAsync(cursor.Id);
        }
    }

    private async Task<bool> CloseAsync(long id)
    {
        if (!_open.TryRemove(id, out var cursor))
            return false;

        await cursor.DisposeAsync();
        return true;
    }
}
