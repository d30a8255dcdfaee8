using DocSql.Tests.Engine;
using MongoDB.Bson;

namespace DocSql.Tests.Provider;

/// <summary>More bytes than two pages of a cursor hold. The last document has a value that a small sample misses.</summary>
public sealed class Pages : IAsyncLifetime
{
    public const int Count = 700;

    public TestDatabase Db { get; private set; } = null!;

    public static string Padding(int id) => new((char)('a' + id % 26), 50_000);

    public async Task InitializeAsync()
    {
        Db = await TestDatabase.CreateAsync();
        await Db.InsertAsync("t", Enumerable.Range(0, Count).Select(id => new BsonDocument
        {
            ["_id"] = id,
            ["n"] = id < Count - 1 ? (BsonValue)id : $"{id}",
            ["pad"] = Padding(id),
        }));
    }

    public async Task DisposeAsync() => await Db.DisposeAsync();
}

public sealed class StreamingTests(Pages pages) : IClassFixture<Pages>
{
    private const string SmallSample = "Scan Method=idForward;Scan Limit=2";
    private const string Wide = "SELECT t__id, pad FROM t";
    private const string Computed = "SELECT t__id, n + 1, pad FROM t";

    [Theory]
    [OnBoth(true)]
    [OnBoth(false)]
    public async Task Rows_stream_over_several_pages_and_take_no_memory(SourceKind kind, bool async)
    {
        using var source = pages.Db.Source(kind, $"{SmallSample};Memory Limit=1KB");
        using var log = new CommandLog(pages.Db);
        using var command = source.CreateCommand(Wide);
        using var reader = async ? await command.ExecuteReaderAsync() : command.ExecuteReader();
        Assert.DoesNotContain("getMore", log.Names);

        List<int> ids = [];
        while (async ? await reader.ReadAsync() : reader.Read())
        {
            ids.Add(reader.GetInt32(0));
            Assert.True(Pages.Padding(ids[^1]) == reader.GetString(1));
        }

        Assert.Equal(Enumerable.Range(0, Pages.Count), ids.Order());
        Assert.Equal(kind == SourceKind.Server, log.Names.Count(name => name == "getMore") >= 2);
        Assert.Equal(0, await pages.Db.OpenCursorsAsync());
    }

    [Theory]
    [InlineData("Dispose")]
    [InlineData("DisposeAsync")]
    [InlineData("close the connection")]
    [InlineData("Cancel")]
    public async Task Stopping_early_leaves_no_cursor(string how)
    {
        using var source = pages.Db.Source(SourceKind.Server, SmallSample);
        using var connection = source.OpenConnection();
        using var command = connection.Command(Wide);
        using var reader = command.ExecuteReader();
        reader.Read();
        Assert.Equal(1, await pages.Db.OpenCursorsAsync());

        switch (how)
        {
            case "Dispose":
                reader.Dispose();
                break;
            case "DisposeAsync":
                await reader.DisposeAsync();
                break;
            case "Cancel":
                command.Cancel();
                Shortcuts.Fails("57014", () => reader.Read());
                break;
            default:
                connection.Close();
                break;
        }

        await Eventually.EqualAsync(0, pages.Db.OpenCursorsAsync);
    }

    [Fact]
    public async Task A_scalar_leaves_no_cursor()
    {
        using var source = pages.Db.Source(SourceKind.Server, SmallSample);

        Assert.IsType<int>(await source.CreateCommand(Wide).ExecuteScalarAsync());

        await Eventually.EqualAsync(0, pages.Db.OpenCursorsAsync);
    }

    [Fact]
    public async Task A_query_that_meets_a_late_unforeseen_value_is_resumed_with_the_right_rows()
    {
        using var source = pages.Db.Source(SourceKind.Server, SmallSample);
        using var reader = source.CreateCommand(Computed).ExecuteReader();
        using var log = new CommandLog(pages.Db);
        List<int> ids = [];

        while (await reader.ReadAsync())
        {
            ids.Add(reader.GetInt32(0));
            Assert.Equal(ids[^1] + 1, reader.GetInt32(1));
        }

        // The log starts after the first page, so this pipeline is the second.
        Assert.Equal(Enumerable.Range(0, Pages.Count), ids.Order());
        Assert.Equal(["t"], log.Pipelines);
        await Eventually.EqualAsync(0, pages.Db.OpenCursorsAsync);
    }

    [Fact]
    public async Task A_query_is_not_resumed_over_rows_that_have_changed()
    {
        using var source = pages.Db.Source(SourceKind.Server, SmallSample);
        using var reader = source.CreateCommand(Computed).ExecuteReader();
        var collection = pages.Db.Server.GetCollection<BsonDocument>("t");
        await collection.UpdateOneAsync("{ _id: 0 }", "{ $set: { n: 5 } }");
        try
        {
            Assert.True(Shortcuts.Fails("40001", () => reader.Rows()).IsTransient);
        }
        finally
        {
            await collection.UpdateOneAsync("{ _id: 0 }", "{ $set: { n: 0 } }");
        }
    }
}
