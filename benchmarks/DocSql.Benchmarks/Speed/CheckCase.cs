using MongoDB.Bson;

namespace DocSql.Benchmarks.Speed;

/// <summary>
/// A hand-written pipeline, beside itself with the least that one stray value would need. DocSql has no part in either,
/// so this is what any pipeline must pay to be right on messy data.
/// </summary>
/// <param name="Name">In the report.</param>
/// <param name="Pipeline">Has <c>#</c> where the two differ.</param>
/// <param name="Trusting">What stands there in the one.</param>
/// <param name="Checking">What stands there in the other.</param>
internal sealed record CheckCase(string Name, string Pipeline, string Trusting, string Checking)
{
    private const string IsInt = "{ $eq: [{ $type: '$cents' }, 'int'] }";
    private const string Shown = "{ $project: { _id: '$reference', n: '$cents' } }";

    public static IReadOnlyList<CheckCase> All { get; } =
    [
        new("a sum of one type", "{ $group: { _id: '$status', n: { $sum: # } } }",
            "'$cents'", $"{{ $cond: [{IsInt}, '$cents', 0] }}"),
        new("a sum that can be NULL", "{ $group: { _id: '$status', n: { $sum: '$cents' } # } }, { $project: { n: 1 } }",
            "", ", any: { $max: '$cents' }"),
        new("a sort key of one type", $"# {{ $sort: {{ cents: -1, reference: 1 }} }}, {{ $limit: 10 }}, {Shown}",
            "", $"{{ $match: {{ $expr: {IsInt} }} }},"),
        new("a range that finds numbers in text", $"{{ $match: # }}, {Shown}",
            "{ cents: { $lt: 1000 } }", "{ $or: [{ cents: { $lt: 1000 } }, { cents: { $type: 'string' } }] }"),
        new("elements that are objects", "{ $unwind: '$items' }, # { $group: { _id: '$items.sku', n: { $sum: 1 } } }",
            "", "{ $match: { items: { $type: 'object' } } },"),
    ];

    public Pair Pair(Stage stage)
    {
        var (trusting, checking) = (With(Trusting), With(Checking));
        return new(() => Digests.Of(stage.Small.Orders, trusting), () => Digests.Of(stage.Small.Orders, checking));
    }

    private BsonDocument[] With(string part) => Digests.Stages(Pipeline.Replace("#", part, StringComparison.Ordinal));
}
