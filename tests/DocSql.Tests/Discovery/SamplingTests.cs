using DocSql.Tests.Provider;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Tests.Discovery;

public sealed class SamplingTests : DiscoveryTest
{
    [Theory]
    [InlineData("Scan Method=idForward;Scan Limit=3", "f0 f1 f2")]
    [InlineData("Scan Method=idReverse;Scan Limit=2", "f9 f8")]
    [InlineData("Scan Method=idForward;Scan Limit=99", "f0 f1 f2 f3 f4 f5 f6 f7 f8 f9")]
    public async Task Scans_by_key_read_one_end_of_the_collection(string keys, string fields)
    {
        await InsertShuffledAsync(10);

        OnBoth(source => Assert.Equal(fields.Split(' '), FieldsOf(source)), keys);
    }

    [Theory]
    [InlineData("Scan Method=all;Scan Limit=1")]
    [InlineData("Scan Method=random;Scan Limit=10")]
    [InlineData("Scan Method=random")]
    public async Task A_full_scan_or_a_large_enough_sample_finds_every_field(string keys)
    {
        await InsertShuffledAsync(10);

        OnBoth(source => Assert.Equal(10, FieldsOf(source).Count), keys);
    }

    [Fact]
    public async Task A_random_sample_is_bounded_and_reaches_past_the_start()
    {
        await Db.InsertAsync("c", Enumerable.Range(0, 500).Select(id => new BsonDocument { ["_id"] = id, [$"f{id}"] = 1 }));

        // A server also reads the first documents, to learn whether there are more than the limit.
        // DocumentDB samples whole pages, and now and then the first, so several samples are drawn.
        Assert.All(Enum.GetValues<SourceKind>(), kind =>
        {
            var samples = Enumerable.Range(0, 12).Select(_ =>
            {
                using var source = Db.Source(kind, "Scan Method=random;Scan Limit=20");
                return FieldsOf(source);
            }).ToList();
            Assert.All(samples, fields => Assert.InRange(fields.Count, 20, 40));
            Assert.NotEmpty(samples.SelectMany(fields => fields).Except(Enumerable.Range(0, 40).Select(id => $"f{id}")));
        });
    }

    [Fact]
    public async Task By_default_a_file_is_read_whole_and_a_server_is_sampled()
    {
        await Db.InsertAsync("c", Enumerable.Range(0, 2500).Select(id => new BsonDocument { ["_id"] = id, [$"f{id}"] = 1 }));
        using var server = Db.Source(SourceKind.Server);
        using var files = Db.Source(SourceKind.Files);

        Assert.InRange(FieldsOf(server).Count, 1000, 2000);
        Assert.Equal(2500, FieldsOf(files).Count);
    }

    [Theory]
    [InlineData("random")]
    [InlineData("idForward")]
    [InlineData("idReverse")]
    public async Task The_key_holds_types_that_the_sample_missed(string method)
    {
        await Db.InsertAsync("c", "{ _id: 1 }", "{ _id: 2 }", "{ _id: 'x' }", "{ _id: 3 }");

        OnBoth(
            source => Assert.Equal(["1", "2", "3", "x"], source.Rows("SELECT * FROM c ORDER BY 1")),
            $"Scan Method={method};Scan Limit=1");
    }

    [Fact]
    public async Task A_view_is_a_table_with_tables_below_it()
    {
        await Db.InsertAsync("c", "{ _id: 1, n: 1, a: [5] }", "{ _id: 2, n: 2, a: [6, 7] }");
        await Db.CreateViewAsync("v", "c", "[{ $match: { n: 2 } }, { $addFields: { twice: { $multiply: ['$n', 2] } } }]");
        using var source = Db.Source(SourceKind.Server);

        Assert.Equal(["c", "c_a", "v", "v_a"], TablesOf(source));
        Assert.Equal(["4|6", "4|7"], source.Rows("SELECT twice, value FROM v JOIN v_a USING (v__id) ORDER BY 2"));
    }

    [Theory]
    [InlineData("Scan Method=random;Scan Limit=1")]
    [InlineData("Scan Method=idForward;Scan Limit=1")]
    [InlineData("Scan Method=idReverse")]
    [InlineData("Scan Method=all")]
    public async Task A_view_without_a_key_has_a_null_one(string keys)
    {
        await Db.InsertAsync("c", "{ _id: 1, n: 1, a: [5] }", "{ _id: 2, n: 1, a: [6, 7] }");
        await Db.CreateViewAsync("v", "c", "[{ $project: { _id: 0 } }]");
        using var source = Db.Source(SourceKind.Server, keys);

        Assert.Equal(["NULL|1", "NULL|1"], source.Rows("SELECT * FROM v"));
        Assert.Equal(["NULL|0|5", "NULL|0|6", "NULL|1|7"], source.Rows("SELECT * FROM v_a ORDER BY value"));
    }

    [Fact]
    public async Task Only_the_collections_that_a_name_could_belong_to_are_sampled()
    {
        foreach (var collection in new[] { "app.orders", "app.users", "app_or", "other" })
            await Db.InsertAsync(collection, "{ _id: 1, a: [1] }");
        using var log = new CommandLog(Db);
        using var source = Db.Source(SourceKind.Server);

        source.Rows("SELECT 1");
        Assert.Empty(log.Pipelines);

        source.Rows("SHOW COLUMNS FROM app_orders_a");
        source.Rows("SHOW COLUMNS FROM app_orders");
        Assert.Equal(["app.orders"], log.Pipelines);
    }

    [Fact]
    public async Task Connecting_and_querying_write_nothing()
    {
        await InsertShuffledAsync(10);
        var file = Path.Combine(Db.FileSource, "c.json");
        var written = File.GetLastWriteTimeUtc(file);
        using (var log = new CommandLog(Db))
        {
            OnBoth(
                source =>
                {
                    source.Rows("SHOW TABLES");
                    source.RefreshSchema();
                    source.Rows("SELECT count(*) FROM c a JOIN c b ON a.c__id < b.c__id");
                    Shortcuts.Fails("25006", () => source.Rows("DELETE FROM c"));
                },
                "Scan Limit=2");

            Assert.Contains("aggregate", log.Names);
            Assert.Empty(log.Names.Except(
            [
                "buildInfo", "isMaster", "getEngineVersion", "listCollections", "listIndexes", "count",
                "aggregate", "getMore", "killCursors",
            ]));
        }

        Assert.Equal(["c"], await (await Db.Server.ListCollectionNamesAsync()).ToListAsync());
        Assert.Equal(10, await Db.Server.GetCollection<BsonDocument>("c").CountDocumentsAsync("{}"));
        Assert.Equal([file], Directory.GetFileSystemEntries(Db.FileSource));
        Assert.Equal(written, File.GetLastWriteTimeUtc(file));
    }

    private static List<string> FieldsOf(DocSqlDataSource source) =>
        [.. source.Rows("SHOW COLUMNS FROM c").Skip(1).Select(row => row.Split('|')[0])];

    // Each document has a field of its own, so the columns tell which were read.
    private Task InsertShuffledAsync(int count) => Db.InsertAsync("c", Enumerable.Range(0, count)
        .Select(i => (i * 7 + 3) % count)
        .Select(id => new BsonDocument { ["_id"] = id, [$"f{id}"] = 1 }));
}
