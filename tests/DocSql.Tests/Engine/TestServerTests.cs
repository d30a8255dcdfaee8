using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;

namespace DocSql.Tests.Engine;

/// <summary>The behaviour of MongoDB that other tests count on, and that the relay therefore has to supply.</summary>
public sealed class TestServerTests : IAsyncLifetime
{
    // Minutes of work in all, but little for each document, since servers look for interruptions between documents.
    private const string Slow = """
        { $addFields: { n: { $reduce: { input: { $range: [0, 500] }, initialValue: "$_id", in:
            { $reduce: { input: { $range: [0, 500] }, initialValue: "$$value", in: { $add: ["$$value", 1] } } } } } } }
        """;

    private const int Documents = 3000;

    private TestDatabase _db = null!;

    private IMongoCollection<BsonDocument> Collection => _db.Server.GetCollection<BsonDocument>("t");

    public async Task InitializeAsync()
    {
        _db = await TestDatabase.CreateAsync();
        await _db.InsertAsync("t", Enumerable.Range(0, Documents).Select(i => new BsonDocument { ["_id"] = i, ["s"] = "x" }));
    }

    public async Task DisposeAsync() => await _db.DisposeAsync();

    [Theory]
    [InlineData("[]")]
    [InlineData("[{ $group: { _id: '$_id' } }]")]
    public async Task A_cursor_is_counted_until_it_is_killed_or_drained(string pipeline)
    {
        using var killed = await AggregateAsync(pipeline, new() { BatchSize = 2 });
        using var drained = await AggregateAsync(pipeline, new() { BatchSize = 700 });
        var status = await _db.Server.RunCommandAsync<BsonDocument>("{ serverStatus: 1 }");
        Assert.InRange(status["metrics"]["cursor"]["open"]["total"].ToInt32(), 2, int.MaxValue);
        Assert.Equal(2, await _db.OpenCursorsAsync());

        killed.Dispose();
        Assert.Equal(1, await _db.OpenCursorsAsync());

        Assert.Equal(Documents, (await drained.ToListAsync()).Count);
        Assert.Equal(0, await _db.OpenCursorsAsync());
    }

    [Fact]
    public async Task A_busy_cursor_can_be_killed()
    {
        using var session = await _db.Server.Client.StartSessionAsync();
        var first = await _db.Server.RunCommandAsync<BsonDocument>(
            session, $"{{ aggregate: 't', pipeline: [{Slow}], cursor: {{ batchSize: 0 }} }}");
        var id = first["cursor"]["id"];
        var more = _db.Server.RunCommandAsync<BsonDocument>(session, new BsonDocument { ["getMore"] = id, ["collection"] = "t" });
        await Eventually.EqualAsync(1, _db.RunningCommandsAsync);

        var kill = new BsonDocument { ["killCursors"] = "t", ["cursors"] = new BsonArray { id } };
        await _db.Server.RunCommandAsync<BsonDocument>(kill);

        Assert.Equal(237, (await Assert.ThrowsAsync<MongoCommandException>(() => more)).Code);
        await Eventually.EqualAsync(0, _db.OpenCursorsAsync);
    }

    [Fact]
    public async Task A_query_stops_when_its_client_hangs_up()
    {
        using var cancel = new CancellationTokenSource();
        var query = AggregateAsync($"[{Slow}, {{ $sort: {{ n: 1 }} }}]", token: cancel.Token);
        await Eventually.EqualAsync(1, _db.RunningCommandsAsync);

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => query);
        await Eventually.EqualAsync(0, _db.RunningCommandsAsync);
        Assert.Equal(0, await _db.OpenCursorsAsync());
    }

    [Fact]
    public Task A_query_stops_at_its_time_limit() => Assert.ThrowsAsync<MongoExecutionTimeoutException>(() =>
        AggregateAsync($"[{Slow}, {{ $sort: {{ n: 1 }} }}]", new() { MaxTime = TimeSpan.FromMilliseconds(50) }));

    [Theory]
    [InlineData("{ $project: { v: { $toInt: '$s' } } }", 241)]
    [InlineData("{ $project: { v: { $strLenCP: '$_id' } } }", 34471)]
    [InlineData("{ $project: { v: { $ln: '$_id' } } }", 28766)]
    [InlineData("{ $project: { v: { $dateTrunc: { date: '$s', unit: 'day' } } } }", 5439012)]
    [InlineData("{ $nonsense: { } }", 40324)]
    public async Task A_failed_query_has_the_code_of_MongoDB(string stage, int code) =>
        Assert.Equal(code, (await Assert.ThrowsAsync<MongoCommandException>(() => AggregateAsync($"[{stage}]"))).Code);

    [Fact]
    public async Task A_duplicate_key_has_the_code_of_MongoDB()
    {
        var insert = await Assert.ThrowsAsync<MongoWriteException>(() => Collection.InsertOneAsync(new("_id", 1)));
        var index = await Assert.ThrowsAsync<MongoCommandException>(() =>
            Collection.Indexes.CreateOneAsync(new CreateIndexModel<BsonDocument>("{ s: 1 }", new() { Unique = true })));

        Assert.Equal((11000, 11000), (insert.WriteError.Code, index.Code));
    }

    [Fact]
    public Task A_malformed_command_gets_an_error_reply() => Assert.ThrowsAsync<MongoCommandException>(
        () => _db.Server.RunCommandAsync<BsonDocument>("{ killCursors: 't', cursors: 1 }"));

    [Fact]
    public async Task An_index_can_be_dropped()
    {
        await _db.CreateIndexAsync("t", "{ s: 1 }");
        await Collection.Indexes.DropOneAsync("s_1");

        Assert.Equal("_id_", (await (await Collection.Indexes.ListAsync()).SingleAsync())["name"]);
    }

    private Task<IAsyncCursor<BsonDocument>> AggregateAsync(
        string pipeline, AggregateOptions? options = null, CancellationToken token = default) =>
        Collection.AggregateAsync<BsonDocument>(BsonSerializer.Deserialize<BsonDocument[]>(pipeline), options, token);
}
