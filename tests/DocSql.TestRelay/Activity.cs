using System.Collections.Concurrent;
using MongoDB.Bson;

namespace DocSql.TestRelay;

/// <summary>Reports running commands and open cursors as MongoDB does. DocumentDB knows of neither.</summary>
internal sealed class Activity(Cursors cursors)
{
    private readonly ConcurrentDictionary<long, Command> _running = new();
    private long _lastId;

    public async Task<byte[]> TrackAsync(Command command, Func<Task<byte[]>> run)
    {
        var id = Interlocked.Increment(ref _lastId);
        _running[id] = command;
        try
        {
            return await run();
        }
        finally
        {
            _running.TryRemove(id, out _);
        }
    }

    public byte[] ServerStatus()
    {
        var open = cursors.Open;
        var counts = new BsonDocument { ["total"] = (long)open.Count, ["pinned"] = open.LongCount(c => c.IsBusy) };
        return Reply.Ok(new("metrics", new BsonDocument("cursor", new BsonDocument("open", counts))));
    }

    /// <summary>Turns a leading $currentOp into the documents it stands for, so that DocumentDB runs the other stages.</summary>
    public Command ExpandCurrentOp(Command aggregate)
    {
        if (aggregate.Body.GetValue("pipeline", null) is not BsonArray { Count: > 0 } stages
            || stages[0] is not BsonDocument first
            || first.GetValue("$currentOp", null) is not BsonDocument options)
        {
            return aggregate;
        }

        BsonArray entries = [.. _running.Select(pair => Describe(pair.Key, pair.Value))];
        if (options.GetValue("idleCursors", false).ToBoolean())
            entries.AddRange(cursors.Open.Where(c => !c.IsBusy).Select(Describe));

        var body = aggregate.Body.DeepClone().AsBsonDocument;
        body["pipeline"][0] = new BsonDocument("$documents", new BsonDocument("$literal", entries));
        return aggregate with { Body = body };
    }

    private static BsonDocument Describe(long id, Command command) => new()
    {
        { "type", "op" },
        { "opid", id },
        { "active", true },
        { "ns", command.Namespace },
        { "command", new BsonDocument(command.Name, command.Target) },
        { "cursor", new BsonDocument("cursorId", command.Target), command.Name == "getMore" },
    };

    private static BsonDocument Describe(Cursor cursor) => new()
    {
        { "type", "idleCursor" },
        { "ns", cursor.Namespace },
        { "cursor", new BsonDocument("cursorId", cursor.Id) },
    };
}
