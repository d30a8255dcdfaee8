using DocSql.Tests.Engine;
using DocSql.Tests.Sql.Runner;
using MongoDB.Bson;

namespace DocSql.Tests.Pipelines;

/// <summary>
/// Collections that are too large to compare pair by pair. Order n belongs to customer n % 1000, by the indexed
/// <c>customer</c> and <c>ref</c> and by <c>code</c>, which has no index. Only the first 1,000 customers have orders.
/// </summary>
public sealed class JoinedData : IAsyncLifetime
{
    public const int Orders = 3000;
    public const int Customers = 1200;

    public TestDatabase Db { get; private set; } = null!;

    /// <summary>It refuses work in process.</summary>
    public DocSqlDataSource Server { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        Db = await TestDatabase.CreateAsync();
        await Db.InsertAsync("customers", Enumerable.Range(0, Customers).Select(n => new BsonDocument
        {
            ["_id"] = n,
            ["code"] = $"c{n}",
            ["account"] = $"{n:D24}",
            ["tier"] = n % 3,
        }));
        await Db.InsertAsync("orders", Enumerable.Range(0, Orders).Select(n => new BsonDocument
        {
            ["_id"] = n,
            ["customer"] = n % 1000,
            ["code"] = $"c{n % 1000}",
            ["ref"] = new ObjectId($"{n % 1000:D24}"),
            ["total"] = n,
            ["items"] = new BsonArray { new BsonDocument("sku", n) },
        }));
        await Db.InsertAsync("vips", "{ _id: 1, customer: 7 }", "{ _id: 2, customer: 8 }");
        foreach (var path in new[] { "customer", "ref", "items.sku" })
            await Db.CreateIndexAsync("orders", $"{{ '{path}': 1 }}");
        await Db.CreateIndexAsync("customers", "{ account: 1 }");
        Server = Target.Server.Open(Db);
    }

    public async Task DisposeAsync()
    {
        await Server.DisposeAsync();
        await Db.DisposeAsync();
    }
}
