namespace DocSql.Benchmarks.Speed;

/// <summary>One question, as SQL and as the pipeline that a person would write. Each row is a text and a number.</summary>
/// <param name="Name">In the report.</param>
/// <param name="Sql">May use <c>@value</c>, which is 'paid'.</param>
/// <param name="Pipeline">Runs on the orders, and gives <c>_id</c> and <c>n</c>.</param>
internal sealed record QueryCase(string Name, string Sql, string Pipeline)
{
    private const string Plain = "{ $project: { _id: '$reference', n: '$cents' } }";
    private const string Items = "orders JOIN orders_items USING (orders__id)";
    private const string Buyer =
        "{ $lookup: { from: 'customers', localField: 'customer', foreignField: '_id', as: 'c' } }, { $unwind: '$c' }";

    public static IReadOnlyList<QueryCase> All { get; } =
    [
        new("equality", "SELECT reference, cents FROM orders WHERE status = @value",
            $"{{ $match: {{ status: 'paid' }} }}, {Plain}"),
        new("range", "SELECT reference, cents FROM orders WHERE cents BETWEEN 1000 AND 2000",
            $"{{ $match: {{ cents: {{ $gte: 1000, $lte: 2000 }} }} }}, {Plain}"),
        new("prefix", "SELECT reference, cents FROM orders WHERE reference LIKE 'R012%'",
            $"{{ $match: {{ reference: /^R012/ }} }}, {Plain}"),
        new("list", "SELECT reference, cents FROM orders WHERE customer IN (1, 20, 300) OR cents < 200",
            $"{{ $match: {{ $or: [{{ customer: {{ $in: [1, 20, 300] }} }}, {{ cents: {{ $lt: 200 }} }}] }} }}, {Plain}"),
        new("key join", $"SELECT sku, quantity FROM {Items} WHERE status = @value",
            "{ $match: { status: 'paid' } }, { $unwind: '$items' }, { $project: { _id: '$items.sku', n: '$items.quantity' } }"),
        new("key join, filtered", $"SELECT reference, quantity FROM {Items} WHERE sku = 'S007'",
            """
            { $match: { 'items.sku': 'S007' } }, { $unwind: '$items' }, { $match: { 'items.sku': 'S007' } },
            { $project: { _id: '$reference', n: '$items.quantity' } }
            """),
        new("key join, grouped", $"SELECT sku, SUM(quantity) FROM {Items} GROUP BY sku",
            "{ $unwind: '$items' }, { $group: { _id: '$items.sku', n: { $sum: '$items.quantity' } } }"),
        new("exists",
            "SELECT reference, cents FROM orders o WHERE EXISTS (SELECT 1 FROM orders_items i WHERE i.orders__id = o.orders__id "
                + "AND sku = 'S007')",
            $"{{ $match: {{ 'items.sku': 'S007' }} }}, {Plain}"),
        new("count", "SELECT status, COUNT(*) FROM orders GROUP BY status", "{ $group: { _id: '$status', n: { $sum: 1 } } }"),
        new("sum", "SELECT status, SUM(cents) FROM orders GROUP BY status",
            "{ $group: { _id: '$status', n: { $sum: '$cents' } } }"),
        new("distinct", "SELECT status, COUNT(DISTINCT customer) FROM orders GROUP BY status",
            "{ $group: { _id: '$status', all: { $addToSet: '$customer' } } }, { $project: { n: { $size: '$all' } } }"),
        new("having", "SELECT sku, MAX(quantity) FROM orders_items GROUP BY sku HAVING COUNT(*) > 250",
            """
            { $unwind: '$items' }, { $group: { _id: '$items.sku', n: { $max: '$items.quantity' }, rows: { $sum: 1 } } },
            { $match: { rows: { $gt: 250 } } }, { $project: { n: 1 } }
            """),
        new("top", "SELECT reference, cents FROM orders ORDER BY cents DESC, reference LIMIT 10",
            $"{{ $sort: {{ cents: -1, reference: 1 }} }}, {{ $limit: 10 }}, {Plain}"),
        new("top by index", "SELECT reference, cents FROM orders ORDER BY reference DESC LIMIT 100",
            $"{{ $sort: {{ reference: -1 }} }}, {{ $limit: 100 }}, {Plain}"),
        new("lookup", "SELECT name, cents FROM orders JOIN customers ON customer = customers__id WHERE cents < 1000",
            $"{{ $match: {{ cents: {{ $lt: 1000 }} }} }}, {Buyer}, {{ $project: {{ _id: '$c.name', n: '$cents' }} }}"),
        new("lookup, grouped",
            "SELECT country, SUM(cents) FROM orders JOIN customers ON customer = customers__id GROUP BY country",
            $$"""
            { $group: { _id: '$customer', n: { $sum: '$cents' } } }, { $set: { customer: '$_id' } }, {{Buyer}},
            { $group: { _id: '$c.country', n: { $sum: '$n' } } }
            """),
        new("lookup, top",
            "SELECT name, cents FROM (SELECT * FROM orders ORDER BY cents DESC, reference LIMIT 10) o LEFT JOIN customers ON "
                + "customer = customers__id",
            $$"""
            { $sort: { cents: -1, reference: 1 } }, { $limit: 10 }, {{Buyer}},
            { $project: { _id: '$c.name', n: '$cents' } }
            """),
        new("Power BI preview", """SELECT "$Table"."reference", "$Table"."cents" FROM "orders" "$Table" LIMIT 1000""",
            $"{{ $limit: 1000 }}, {Plain}"),
        new("Power BI visual",
            """
            SELECT "_"."status", "_"."a0" FROM (
              SELECT "rows"."status", SUM("rows"."cents") AS "a0" FROM (SELECT * FROM "orders" "_" WHERE "_"."cents" > 500) "rows"
              GROUP BY "status") "_"
            WHERE NOT "_"."a0" IS NULL LIMIT 1000001
            """,
            "{ $match: { cents: { $gt: 500 } } }, { $group: { _id: '$status', n: { $sum: '$cents' } } }"),
        new("Power BI year",
            """
            SELECT "rows"."status", COUNT(1) FROM (SELECT * FROM "orders" "_"
              WHERE "_"."placed" >= TIMESTAMP '2021-01-01 00:00:00' AND "_"."placed" < TIMESTAMP '2022-01-01 00:00:00') "rows"
            GROUP BY "status" LIMIT 1000001
            """,
            """
            { $match: { placed: { $gte: ISODate('2021-01-01T00:00:00Z'), $lt: ISODate('2022-01-01T00:00:00Z') } } },
            { $group: { _id: '$status', n: { $sum: 1 } } }
            """),
    ];

    /// <summary>Not one of the 20. It shows only the key, since ties leave open which orders are the first.</summary>
    public static QueryCase OneSortKey { get; } = new(
        "one sort key",
        "SELECT '', cents FROM orders ORDER BY cents DESC LIMIT 10",
        "{ $sort: { cents: -1 } }, { $limit: 10 }, { $project: { _id: '', n: '$cents' } }");

    public Pair Pair(Stage stage)
    {
        var (shop, stages) = (stage.Small, Digests.Stages(Pipeline));
        var value = Sql.Contains("@value", StringComparison.Ordinal) ? "paid" : null;
        return new(() => Digests.Of(shop.Orders, stages), () => Digests.Of(shop.Sql, Sql, value));
    }
}
