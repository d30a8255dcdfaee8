using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Tests.Engine;

public sealed class TestDatabaseTests
{
    [Fact]
    public async Task Server_and_folder_hold_the_same_documents()
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("t", """{ n: NumberLong(1), d: 1.0, m: NumberDecimal("1.50"), s: "$é😀\n", a: [null, {}] }""");
        await db.InsertAsync("t", """{ at: ISODate("1960-01-02T03:04:05.006Z"), _id: 7 }""", "{ _id: null, x: NaN }");

        using var client = new MongoClient(db.ServerSource);
        var collection = client.GetDatabase(new MongoUrl(db.ServerSource).DatabaseName).GetCollection<BsonDocument>("t");
        var onServer = await collection.Find("{}").ToListAsync();
        var inFile = (await File.ReadAllLinesAsync(Path.Combine(db.FileSource, "t.json"))).Select(BsonDocument.Parse);

        // As bytes, since BsonValue.Equals would let a changed type or scale through.
        Assert.Equal(3, onServer.Count);
        Assert.Equal(inFile.Select(Hex).Order(), onServer.Select(Hex).Order());

        static string Hex(BsonDocument document) => Convert.ToHexString(document.ToBson());
    }

    [Fact]
    public async Task Inserts_more_than_one_command_can_hold()
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("t", Enumerable.Range(0, 20).Select(_ => new BsonDocument("s", new string('x', 1 << 20))));

        Assert.Equal(20, await db.Server.GetCollection<BsonDocument>("t").CountDocumentsAsync("{}"));
    }

    [Fact]
    public async Task An_empty_collection_exists_in_both()
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("t");

        Assert.Equal(["t"], await (await db.Server.ListCollectionNamesAsync()).ToListAsync());
        Assert.Empty(await File.ReadAllTextAsync(Path.Combine(db.FileSource, "t.json")));
    }

    [Fact]
    public async Task A_view_runs_its_pipeline()
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("t", "{ _id: 1 }", "{ _id: 2 }");
        await db.CreateViewAsync("v", "t", "[{ $match: { _id: 2 } }]");

        Assert.Equal([new("_id", 2)], await db.Server.GetCollection<BsonDocument>("v").Find("{}").ToListAsync());
    }

    [Fact]
    public async Task Many_databases_come_and_go_at_once()
    {
        var client = await TestServer.ClientAsync();
        var used = new TestDatabase[32];
        await Parallel.ForAsync(0, used.Length, new ParallelOptions { MaxDegreeOfParallelism = 16 }, async (i, token) =>
        {
            await using var db = used[i] = await TestDatabase.CreateAsync();
            await Task.WhenAll(db.InsertAsync("a", $"{{ n: {i} }}"), db.InsertAsync("b", "{ }"));
            await db.CreateIndexAsync("a", "{ n: 1 }");

            Assert.Equal(i, (await db.Server.GetCollection<BsonDocument>("a").Find("{}").SingleAsync(token))["n"]);
            Assert.Contains(db.Name, await (await client.ListDatabaseNamesAsync(token)).ToListAsync(token));
        });

        var left = await (await client.ListDatabaseNamesAsync()).ToListAsync();
        Assert.DoesNotContain(used, db => left.Contains(db.Name) || Directory.Exists(db.FileSource));
    }

    [Theory]
    [InlineData("mongodb://u:p%40ss@host", "admin")]
    [InlineData("mongodb://u:p%40ss@host/home", "home")]
    [InlineData("mongodb://u:p%40ss@host/home?authSource=users", "users")]
    public void The_address_still_logs_in_where_it_did(string server, string authSource)
    {
        var address = new MongoUrl(TestDatabase.WithDatabase(new(server), "db"));

        Assert.Equal("db", address.DatabaseName);
        Assert.Equal(("u", "p@ss", authSource), (address.Username, address.Password, address.AuthenticationSource));
    }
}
