using DocSql.Tests.Engine;
using DocSql.Tests.Sql.Runner;
using MongoDB.Bson;

namespace DocSql.Tests.Pipelines;

/// <summary>The collection <c>c</c>, in which each field is made from the document's number and has an index.</summary>
public sealed class IndexedData : IAsyncLifetime
{
    public const int Count = 2000;

    /// <summary>This document has no field but its key.</summary>
    private const int Bare = 1500;

    public TestDatabase Db { get; private set; } = null!;

    public DocSqlDataSource Server { get; private set; } = null!;

    public DocSqlDataSource Files { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        Db = await TestDatabase.CreateAsync();
        await Db.InsertAsync("c", Enumerable.Range(0, Count).Select(Document));
        await Db.InsertAsync("numbered", Enumerable.Range(0, Count).Select(n => new BsonDocument("_id", n)));
        await Db.InsertAsync("named", Enumerable.Range(0, Count).Select(n => new BsonDocument("_id", $"k{n:D4}")));
        foreach (var path in new[] { "n", "l", "d", "m", "s", "f", "t", "ref", "u", "b", "mixed", "o.x", "tags", "a.k", "a.v" })
            await Db.CreateIndexAsync("c", $"{{ '{path}': 1 }}");
        (Server, Files) = (Target.Server.Open(Db), Target.Files.Open(Db));
    }

    public async Task DisposeAsync()
    {
        await Server.DisposeAsync();
        await Files.DisposeAsync();
        await Db.DisposeAsync();
    }

    private static BsonDocument Document(int n) =>
        new BsonDocument("_id", new ObjectId($"{n:D24}")).AddRange(n == Bare ? [] : Fields(n));

    private static BsonDocument Fields(int n) => new()
    {
        ["n"] = n,
        ["l"] = n + 10_000_000_000,
        ["d"] = n / 10.0,
        ["m"] = n * 0.01m,
        ["s"] = $"k{n:D4}",
        ["f"] = n != 7,
        ["t"] = DateTime.UnixEpoch.AddHours(n),
        ["ref"] = new ObjectId($"{n:D4}{0:D20}"),
        ["u"] = new BsonBinaryData(new Guid($"{n:D32}"), GuidRepresentation.Standard),
        ["b"] = new byte[] { 0xff, (byte)(n / 256), (byte)n },
        ["mixed"] = n % 2 == 0 ? n : $"k{n:D4}",
        ["o"] = new BsonDocument("x", n),
        ["tags"] = new BsonArray { $"a{n:D4}", $"b{n:D4}" },
        ["a"] = new BsonArray(
            new[] { 2 * n, 2 * n + 1 }.Select(k => new BsonDocument { ["k"] = k, ["v"] = new BsonArray { k } })),
    };
}
