using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Benchmarks.Speed;

/// <summary>Anonymized totals. They carry noise, so they need only be near the peer's.</summary>
internal static class PrivacyPairs
{
    public const string Sql = "SELECT status, COUNT(*), SUM(cents) FROM orders GROUP BY status";

    private const string Clamped =
        "{ $cond: [{ $eq: [{ $type: '$cents' }, 'int'] }, { $min: [{ $max: ['$cents', 10] }, 500000] }, null] }";

    public static Pair ByCustomer(Stage stage)
    {
        var (shop, source) =
            (stage.Small, stage.Keep(Anonymized(stage, Shop.AddressOf(stage.Small.Orders.Database), "customer")));
        return new(TwoLevels(shop), () => Total(source)) { Tolerance = 0.02 };
    }

    /// <summary>The peer, beside itself with the figures that seeds and outliers need, of values that are clamped.</summary>
    public static Pair Least(Stage stage) => new(TwoLevels(stage.Small), ByHand(stage.Small, $$"""
        { $group: { _id: { status: '$status', user: '$customer' }, rows: { $sum: 1 }, cents: { $sum: {{Clamped}} } } },
        { $group: { _id: '$_id.status', rows: { $sum: '$rows' }, cents: { $sum: '$cents' }, users: { $sum: 1 },
          first: { $min: '$_id.user' }, last: { $max: '$_id.user' }, most: { $maxN: { input: '$rows', n: 7 } },
          high: { $maxN: { input: '$cents', n: 7 } }, low: { $minN: { input: '$cents', n: 7 } } } }
        """));

    /// <summary>The same where each document is a user, beside the plain query. The limit has DocumentDB clamp once.</summary>
    public static Pair LeastById(Stage stage) => new(() => Total(stage.Small.Sql), ByHand(stage.Small, $$"""
        { $project: { status: 1, cents: {{Clamped}} } }, { $limit: 1000000000 },
        { $group: { _id: '$status', rows: { $sum: 1 }, cents: { $sum: '$cents' }, first: { $min: '$_id' }, last: { $max: '$_id' },
          high: { $maxN: { input: '$cents', n: 7 } }, low: { $minN: { input: '$cents', n: 7 } } } }
        """));

    public static Pair ById(Stage stage)
    {
        var source = stage.Keep(Anonymized(stage, Shop.AddressOf(stage.Small.Orders.Database), "orders__id"));
        return new(() => Total(stage.Small.Sql), () => Total(source)) { Tolerance = 0.02 };
    }

    public static DocSqlDataSource Anonymized(Stage stage, string address, string userId)
    {
        File.WriteAllText(stage.PathOf(userId), $"CREATE TABLE orders ({userId} @user_id)");
        return new(new DocSqlConnectionStringBuilder
        {
            DataSource = address,
            Model = stage.PathOf(userId),
            Salt = "a salt that is only for benchmarks",
            WaitForAnalysis = true,
        }.ConnectionString);
    }

    public static long Total(DocSqlDataSource source) =>
        Digests.Sum(source, Sql, row => row.GetInt64(1) + (long)row.GetDouble(2));

    private static Func<long> TwoLevels(Shop shop) => ByHand(shop, """
        { $group: { _id: { status: '$status', user: '$customer' }, rows: { $sum: 1 }, cents: { $sum: '$cents' } } },
        { $group: { _id: '$_id.status', rows: { $sum: '$rows' }, cents: { $sum: '$cents' } } }
        """);

    private static Func<long> ByHand(Shop shop, string pipeline)
    {
        var stages = Digests.Stages(pipeline);
        return () => shop.Orders.Aggregate<BsonDocument>(stages).ToList()
            .Sum(row => row["rows"].ToInt64() + row["cents"].ToInt64());
    }
}
