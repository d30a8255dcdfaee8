using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace DocSql.Benchmarks;

/// <summary>One question, as SQL and as the pipeline that a person would write. Each row is a text and a number.</summary>
/// <param name="Sql">May use <c>@value</c>.</param>
/// <param name="Value">The value of that parameter.</param>
/// <param name="Pipeline">Gives <c>_id</c> and <c>n</c>.</param>
internal sealed record QueryCase(string Sql, string? Value, BsonDocument[] Pipeline)
{
    public static IReadOnlyDictionary<string, QueryCase> All { get; } = new Dictionary<string, QueryCase>
    {
        ["key join"] = new(
            "SELECT sku, quantity FROM orders JOIN orders_items USING (orders__id) WHERE status = @value",
            "paid",
            Parse("""
                [{ $match: { status: 'paid' } }, { $unwind: '$items' }, { $project: { _id: '$items.sku', n: '$items.quantity' } }]
                """)),
        ["group"] = new(
            "SELECT status, SUM(cents) FROM orders GROUP BY status",
            Value: null,
            Parse("[{ $group: { _id: '$status', n: { $sum: '$cents' } } }]")),
        ["indexed point"] = new(
            "SELECT status, cents FROM orders WHERE reference = @value",
            "R012345",
            Parse("[{ $match: { reference: 'R012345' } }, { $project: { _id: '$status', n: '$cents' } }]")),
    };

    private static BsonDocument[] Parse(string json) => BsonSerializer.Deserialize<BsonDocument[]>(json);
}
