using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Mql;

/// <summary>What one kind of server lacks. A profile stands for the first release of its version.</summary>
internal sealed class EngineProfile(string name, params Seq<string> lacking)
{
    /// <summary>Stands for <c>$lookup</c> with a pipeline among what is lacking.</summary>
    public const string PipelineLookup = "$lookup with a pipeline";

    private static readonly Seq<string> FromMongo7 = ["$bitAnd", "$bitOr", "$bitXor", "$bitNot", "$median", "$percentile"];

    private static readonly Seq<string> FromMongo6 =
        [.. FromMongo7, "$sortArray", "$documents", "$firstN", "$lastN", "$minN", "$maxN", "$topN", "$bottomN"];

    private static readonly Seq<string> FromMongo5 =
    [
        .. FromMongo6, "$getField", "$setField", "$setWindowFields",
        "$dateAdd", "$dateSubtract", "$dateDiff", "$dateTrunc", "$rand",
    ];

    private static readonly Seq<string> NotInAmazon8 =
    [
        .. FromMongo6, "$getField", "$setField", "$setWindowFields", "$unionWith", "$facet", "$graphLookup", "$dateToParts",
        "$round", "$trunc", "$isNumber", "$stdDevPop", "$stdDevSamp", "$binarySize",
        "$sin", "$cos", "$tan", "$asin", "$acos", "$atan", "$atan2", "$degreesToRadians", "$radiansToDegrees",
    ];

    private static readonly Seq<string> NotInAmazon5 =
        [.. NotInAmazon8, "$dateTrunc", "$pow", "$dateFromParts", "$rand", "$set", "$unset", "$replaceWith"];

    private readonly HashSet<string> _lacking = [.. lacking];

    public static EngineProfile OpenSource { get; } = new("documentdb-oss") { IsPlannedByPostgres = true };

    public static EngineProfile Amazon5 { get; } = new("amazon-documentdb-5.0", NotInAmazon5) { SortMustBeLast = true };

    public static EngineProfile Amazon8 { get; } = new("amazon-documentdb-8.0", NotInAmazon8) { SortMustBeLast = true };

    public static EngineProfile Elastic { get; } = new(
        "amazon-documentdb-elastic",
        [
            .. NotInAmazon5, PipelineLookup, "$expr", "$switch", "$trim", "$ltrim", "$rtrim",
            "$regexMatch", "$regexFind", "$regexFindAll", "$replaceAll", "$replaceOne", "$dateDiff",
        ])
    { SortMustBeLast = true };

    /// <summary>Oldest first.</summary>
    public static Seq<EngineProfile> MongoDb { get; } =
    [
        new("mongodb-4.4", FromMongo5) { Regroups = true },
        new("mongodb-5.0", FromMongo6) { Regroups = true },
        new("mongodb-6.0", FromMongo7) { Regroups = true },
        new("mongodb-7.0"),
        new("mongodb-8.0"),
    ];

    public static Seq<EngineProfile> All { get; } = [.. MongoDb, OpenSource, Amazon5, Amazon8, Elastic];

    public string Name => name;

    /// <summary>Whether the order of the documents is promised only when nothing but a limit follows the <c>$sort</c>.</summary>
    public bool SortMustBeLast { get; private init; }

    /// <summary>Whether it runs the condition with the fewest tests first, and computes a field anew for each use.</summary>
    public bool IsPlannedByPostgres { get; private init; }

    /// <summary>Whether it is one of Amazon's, which are known only from their manuals and so get the plainest forms.</summary>
    public bool IsAmazon => name.StartsWith("amazon", StringComparison.Ordinal);

    /// <summary>
    /// Whether it regroups sums and products to fold their constants, which changes how they round and overflow.
    /// </summary>
    private bool Regroups { get; init; }

    /// <summary>Punctuation, letter case, a closing <c>.0</c> and the word amazon do not matter.</summary>
    public static EngineProfile? Find(string text)
    {
        static string Letters(string spelled) =>
            string.Concat(spelled.ToUpperInvariant().Where(char.IsLetterOrDigit)).Replace("AMAZON", "").TrimEnd('0');

        return All.FirstOrDefault(profile => Letters(profile.Name) == Letters(text));
    }

    public bool Lacks(string feature) => _lacking.Contains(feature);

    public string Without(string feature) => $"{feature}, which {name} lacks";

    /// <summary>Says an expression in the operators that the engine has. What cannot be said so gets an obstacle.</summary>
    public Expr Adapt(Expr expression) => expression switch
    {
        _ when _lacking.Count == 0 || expression.Obstacle is not null => expression,
        ObjectExpr { Fields: [var (name, operand)] } when Lacks(name) => Otherwise(name, operand) is { } other
            ? Adapt(other with { CanRaise = other.CanRaise || expression.CanRaise })
            : Unsupported(Without(name)),
        _ => Regroups ? InWrittenOrder(MapParts(expression, Adapt)) : MapParts(expression, Adapt),
    };

    private static Expr InWrittenOrder(Expr expression) =>
        expression is ObjectExpr { Fields: [("$add" or "$multiply", ArrayExpr)] } outer
            ? MapParts(outer, operands => MapParts(operands, part =>
                part is ObjectExpr { Fields: [var (inner, _)] } && inner == outer.Fields[0].Name ? OrNull(part) : part))
            : expression;

    private static Expr? Otherwise(string name, Expr operand) => (name, operand) switch
    {
        ("$switch", ObjectExpr { Fields: [(_, ArrayExpr branches), var (_, fallback)] }) => NestedIfs(branches, fallback),
        ("$getField", ObjectExpr { Fields: [var (_, field), var (_, input)] }) =>
            Op("$arrayElemAt", Map(Where(Op("$objectToArray", input), entry => Eq(entry["k"], field)), entry => entry["v"]), 0),
        ("$dateFromParts", ObjectExpr { Fields: [("year", var year), ("month", var month)] }) =>
            Named("$dateFromString", ("dateString", Op("$concat", Digits(year, 4), "-", Digits(month, 2), "-01T00:00:00Z"))),
        _ => null,
    };

    private static Expr NestedIfs(ArrayExpr branches, Expr fallback) => branches.Items.Cast<ObjectExpr>().Reverse()
        .Aggregate(fallback, (later, branch) => If(branch.Fields[0].Value, branch.Fields[1].Value, later));

    private static Expr Digits(Expr number, int count)
    {
        var padded = Op("$toString", Op("$toInt", Op("$add", number, 10_000)));
        return Op("$substrCP", padded, 5 - count, count);
    }
}
