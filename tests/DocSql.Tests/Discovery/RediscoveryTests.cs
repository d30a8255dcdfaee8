using DocSql.Tests.Provider;
using MongoDB.Bson;

namespace DocSql.Tests.Discovery;

public sealed class RediscoveryTests : DiscoveryTest
{
    [Theory]
    [OnBoth]
    public async Task An_empty_collection_has_only_a_key_until_it_has_documents(SourceKind kind)
    {
        await Db.InsertAsync("c");
        using var source = Db.Source(kind);
        Assert.Equal(["c"], TablesOf(source));
        Assert.Equal("*c__id VARCHAR", ColumnsOf(source, "c"));
        Assert.Empty(source.Rows("SELECT * FROM c"));

        await Db.InsertAsync("c", "{ _id: 1, n: 2 }");

        Assert.Equal(["1|2"], source.Rows("SELECT * FROM c"));
        Assert.Equal("*c__id INTEGER, n INTEGER", ColumnsOf(source, "c"));
    }

    [Theory]
    [InlineData("SELECT nn FROM c", "42703")]
    [InlineData("SELECT n FROM c_typo", "42P01")]
    public async Task A_mistyped_name_changes_no_type(string typo, string sqlState)
    {
        await Db.InsertAsync("c", "{ _id: 1, n: 1 }");
        using var source = Db.Source(SourceKind.Server);
        Assert.Equal("*c__id INTEGER, n INTEGER", ColumnsOf(source, "c"));
        await Db.InsertAsync("c", "{ _id: 2, n: 'n/a' }");

        Shortcuts.Fails(sqlState, () => source.Rows(typo));

        Assert.Equal("*c__id INTEGER, n INTEGER", ColumnsOf(source, "c"));
    }

    [Theory]
    [InlineData("random")]
    [InlineData("idForward")]
    [InlineData("idReverse")]
    [InlineData("all")]
    public async Task Refreshing_a_server_only_adds_and_widens(string method)
    {
        await Db.InsertAsync("c", "{ _id: 1, gone: 1, wide: 1.5, n: 1, o: { x: 1 } }");
        using var source = Db.Source(SourceKind.Server, $"Scan Method={method}");
        const string first = "*c__id INTEGER, gone INTEGER, wide DOUBLE, n INTEGER";
        Assert.Equal(first, ColumnsOf(source, "c"));

        await Db.Server.GetCollection<BsonDocument>("c").DeleteManyAsync("{}");
        await Db.InsertAsync("c", "{ _id: 2, added: true, wide: 1, n: NumberLong(1) }");
        Assert.Equal(first, ColumnsOf(source, "c"));

        source.RefreshSchema();
        Assert.Equal("*c__id INTEGER, gone INTEGER, wide DOUBLE, n BIGINT, added BOOLEAN", ColumnsOf(source, "c"));
        Assert.Empty(source.Rows("SELECT x FROM c_o"));
    }

    [Theory]
    [OnBoth]
    public async Task New_collections_tables_and_fields_are_found_when_a_query_names_them(SourceKind kind)
    {
        await Db.InsertAsync("c", "{ _id: 1 }");
        using var source = Db.Source(kind);
        source.Rows("SELECT * FROM c");

        await Db.InsertAsync("c", "{ _id: 2, n: 3 }");
        Assert.Equal(["3"], source.Rows("SELECT max(n) FROM c"));

        await Db.InsertAsync("c", "{ _id: 3, a: [4] }");
        Assert.Equal(["4"], source.Rows("SELECT value FROM c_a"));

        await Db.InsertAsync("d", "{ _id: 5 }");
        Assert.Equal(["5"], source.Rows("SELECT * FROM d"));
    }

    [Theory]
    [InlineData("SELECT missing FROM c", "42703")]
    [InlineData("SELECT * FROM c_missing", "42P01")]
    public async Task An_unknown_name_is_looked_for_once(string sql, string sqlState)
    {
        await Db.InsertAsync("c", "{ _id: 1 }");
        await Db.InsertAsync("other", "{ _id: 1 }");
        using var source = Db.Source(SourceKind.Server);
        source.Rows("SHOW TABLES");
        using var log = new CommandLog(Db);

        Shortcuts.Fails(sqlState, () => source.Rows(sql));

        Assert.Equal(["listCollections", "aggregate"], log.Names);
        Assert.Equal(["c"], log.Pipelines);
    }

    [Fact]
    public async Task A_dropped_collection_leaves_the_list()
    {
        await Db.InsertAsync("c", "{ _id: 1, a: [1] }");
        using var source = Db.Source(SourceKind.Server);
        Assert.Equal(["c", "c_a"], TablesOf(source));

        await Db.Server.DropCollectionAsync("c");

        Assert.Empty(TablesOf(source));
    }

    [Fact]
    public void Files_that_change_come_or_go_are_noticed()
    {
        var file = Path.Combine(Db.FileSource, "c.json");
        File.WriteAllText(file, """{"_id":1,"a":123}""");
        using var source = Db.Source(SourceKind.Files);
        Assert.Equal("*c__id INTEGER, a INTEGER", ColumnsOf(source, "c"));

        // The length is the same, so only the time tells.
        File.WriteAllText(file, """{"_id":1,"b":"x"}""");
        File.SetLastWriteTimeUtc(file, DateTime.UnixEpoch);
        Assert.Equal(["1|x"], source.Rows("SELECT * FROM c"));

        File.WriteAllText(file, """{"_id":1,"b":"x","c":2}""");
        File.SetLastWriteTimeUtc(file, DateTime.UnixEpoch);
        Assert.Equal(["1|x|2"], source.Rows("SELECT * FROM c"));

        File.Move(file, Path.Combine(Db.FileSource, "d.json"));
        Shortcuts.Fails("42P01", () => source.Rows("SELECT * FROM c"));
        Assert.Equal(["1|x|2"], source.Rows("SELECT * FROM d"));
    }

    [Theory]
    [OnBoth]
    public async Task Many_threads_share_one_discovery_of_each_collection(SourceKind kind)
    {
        await InsertFourAsync();
        using var source = Db.Source(kind);
        using var log = new CommandLog(Db);

        await OnThreadsAsync(16, i => Assert.Equal(3, source.Rows($"SHOW COLUMNS FROM c{i % 4}_a").Count));

        Assert.Equal(kind == SourceKind.Server ? ["c0", "c1", "c2", "c3"] : [], log.Pipelines.Order());
    }

    [Theory]
    [OnBoth]
    public async Task Queries_stay_right_while_other_threads_refresh(SourceKind kind)
    {
        await InsertFourAsync();
        using var source = Db.Source(kind);

        await OnThreadsAsync(8, thread =>
        {
            for (var i = thread; i < thread + 8; i++)
            {
                if (i % 3 == 0)
                    source.RefreshSchema();
                Assert.Equal([$"{i % 4}"], source.Rows($"SELECT value FROM c{i % 4}_a"));
            }
        });
    }

    private static async Task OnThreadsAsync(int count, Action<int> work)
    {
        using var start = new Barrier(count);
        await Task.WhenAll(Enumerable.Range(0, count).Select(thread => Task.Factory.StartNew(
            () =>
            {
                start.SignalAndWait();
                work(thread);
            },
            TaskCreationOptions.LongRunning)));
    }

    private async Task InsertFourAsync()
    {
        for (var i = 0; i < 4; i++)
            await Db.InsertAsync($"c{i}", $"{{ _id: 1, a: [{i}] }}");
    }
}
