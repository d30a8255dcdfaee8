using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Benchmarks;

/// <summary>A database of generated orders, the same each time. Disposing of it drops it.</summary>
internal sealed class Shop : IDisposable
{
    private static readonly string[] Statuses = ["open", "paid", "shipped", "cancelled"];

    private readonly MongoClient _client = new(Address);
    private readonly string _name = $"docsql_benchmark_{ObjectId.GenerateNewId()}";

    public Shop(int orders = 20_000)
    {
        Orders = _client.GetDatabase(_name).GetCollection<BsonDocument>("orders");
        Sql = new(AddressOf(Orders.Database));

        Customers = Orders.Database.GetCollection<BsonDocument>("customers");
        foreach (var batch in Generate(orders).Chunk(10_000))
            Orders.InsertMany(batch);
        Customers.InsertMany(Enumerable.Range(0, orders / 10).Select(Customer));
        Orders.Indexes.CreateOne(new CreateIndexModel<BsonDocument>(new BsonDocument("reference", 1)));
    }

    public static string? Address => Environment.GetEnvironmentVariable("DOCSQL_TEST_URI");

    public static bool IsDebugBuild
    {
        get
        {
            using var client = new MongoClient(Address);
            return client.GetDatabase("admin").RunCommand<BsonDocument>("{ buildInfo: 1 }").GetValue("debug", false).ToBoolean();
        }
    }

    public IMongoCollection<BsonDocument> Orders { get; }

    public IMongoCollection<BsonDocument> Customers { get; }

    public DocSqlDataSource Sql { get; }

    public static IEnumerable<BsonDocument> Generate(int orders)
    {
        var random = new Random(1);
        return Enumerable.Range(0, orders).Select(number => Order(number, orders / 10, random));
    }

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

    private static BsonDocument Customer(int number) =>
        new() { ["_id"] = number, ["code"] = number, ["name"] = $"N{number:D6}", ["country"] = $"C{number % 20:D2}" };

    private static BsonDocument Order(int number, int customers, Random random) => new()
    {
        ["_id"] = number,
        ["reference"] = $"R{number:D6}",
        ["status"] = Statuses[random.Next(Statuses.Length)],
        ["cents"] = random.Next(100, 50_000),
        ["customer"] = random.Next(customers),
        ["weight"] = random.Next(4000) + 0.25,
        ["placed"] = new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc).AddMinutes(random.Next(2_000_000)),
        ["items"] = new BsonArray(Enumerable.Range(0, random.Next(6)).Select(_ => new BsonDocument
        {
            ["sku"] = $"S{random.Next(200):D3}",
            ["quantity"] = random.Next(1, 10),
        })),
    };
}
