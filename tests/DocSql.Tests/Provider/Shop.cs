using DocSql.Tests.Engine;
using MongoDB.Bson;

namespace DocSql.Tests.Provider;

/// <summary>Data that the tests of one class only read.</summary>
public sealed class Shop : IAsyncLifetime
{
    /// <summary>The documents in <c>many</c>. Their keys count from 0, and each has its last digit as <c>digit</c>.</summary>
    public const int Many = 3000;

    private Dictionary<SourceKind, DocSqlDataSource> _sources = [];

    public TestDatabase Db { get; private set; } = null!;

    public DocSqlConnection Open(SourceKind kind) => _sources[kind].OpenConnection();

    public async Task InitializeAsync()
    {
        Db = await TestDatabase.CreateAsync();
        await Db.InsertAsync(
            "items",
            """
            { _id: 1, name: 'tea', stock: 7, sold: NumberLong('9007199254740993'), weight: 0.25, price: NumberDecimal('1.50'),
              fresh: true, added: ISODate('2024-05-06T07:08:09.123Z'), photo: BinData(0, 'AQID'), tags: ['hot', 'leaf'],
              maker: ObjectId('0123456789abcdef01234567'), code: UUID('00112233-4455-6677-8899-aabbccddeeff') }
            """,
            "{ _id: 2, name: 'Tea', stock: 300, tags: ['cold'] }",
            "{ _id: 3 }");
        await Db.InsertAsync("many", Enumerable.Range(0, Many).Select(i => new BsonDocument { ["_id"] = i, ["digit"] = i % 10 }));
        _sources = Enum.GetValues<SourceKind>().ToDictionary(kind => kind, kind => Db.Source(kind));
    }

    public async Task DisposeAsync()
    {
        foreach (var source in _sources.Values)
            await source.DisposeAsync();
        await Db.DisposeAsync();
    }
}
