using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Benchmarks;

/// <summary>A database of generated orders, the same each time. Disposing of it drops it.</summary>
internal sealed class Shop : IDisposable
{
    private const int OrderCount = 20_000;

    private static readonly string[] Statuses = ["open", "paid", "shipped", "cancelled"];

    private readonly MongoClient _client = new(Address);
    private readonly string _name = $"docsql_benchmark_{ObjectId.GenerateNewId()}";

    public Shop()
    {
        Orders = _client.GetDatabase(_name).GetCollection<BsonDocument>("orders");
        Sql = new(AddressOf(Orders.Database));

        var random = new Random(1);
        Orders.InsertMany(Enumerable.Range(0, OrderCount).Select(number => Order(number, random)));
        Orders.Indexes.CreateOne(new CreateIndexModel<BsonDocument>(new BsonDocument("reference", 1)));
    }

    public static string? Address => Environment.GetEnvironmentVariable("DOCSQL_TEST_URI");

    public IMongoCollection<BsonDocument> Orders { get; }

    public DocSqlDataSource Sql { get; }

    public static string AddressOf(IMongoDatabase database) => new MongoUrlBuilder(Address)
    {
        DatabaseName = database.DatabaseNamespace.DatabaseName,
        AuthenticationSource = new MongoUrl(Address).GetCredential()?.Source,
    }.ToString();

    public void Dispose()
    {
        Sql.Dispose();
        _client.DropDatabase(_name);
        _client.Dispose();
    }

    private static BsonDocument Order(int number, Random random) => new()
    {
        ["_id"] = number,
        ["reference"] = $"R{number:D6}",
        ["status"] = Statuses[random.Next(Statuses.Length)],
        ["cents"] = random.Next(100, 50_000),
        ["items"] = new BsonArray(Enumerable.Range(0, random.Next(6)).Select(_ => new BsonDocument
        {
            ["sku"] = $"S{random.Next(200):D3}",
            ["quantity"] = random.Next(1, 10),
        })),
    };
}
