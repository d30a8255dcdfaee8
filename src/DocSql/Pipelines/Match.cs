using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Pipelines;

/// <summary>A condition of <c>$match</c>. Unlike an expression it can use an index, and it looks inside arrays.</summary>
internal abstract record Match
{
    /// <summary>Holds of no document.</summary>
    public static Match Never { get; } = Field(PathExpr.Document["_id"], "$in", new BsonArray());

    /// <summary>The conditions that must all hold.</summary>
    public virtual Seq<Match> Parts => [this];

    public static FieldMatch Field(PathExpr path, string test, BsonValue operand) => new(path, [new(test, operand)]);

    /// <summary>Null for no values, and for decimals: DocumentDB's <c>$in</c> takes 0.1 and 0.10 for different numbers.</summary>
    public static BsonElement? OneOf(BsonArray values) => values switch
    {
        _ when values.Count == 0 || values.Any(value => value.IsDecimal128) => null,
        [var only] => new("$eq", only),
        _ => new("$in", values),
    };

    // DocumentDB makes an $in of bare $eq arms.
    public static Match In(PathExpr path, BsonArray values)
    {
        var (decimals, listed) = values.Partition(value => value.IsDecimal128);
        Seq<Match> list = OneOf(new(listed)) is { } test ? [new FieldMatch(path, [test])] : [];
        return Any([.. list, .. decimals.Select(value => new FieldMatch(path, [new("$eq", value), new("$exists", true)]))]);
    }

    public static Match NotIn(PathExpr path, BsonArray values)
    {
        var (decimals, listed) = values.Partition(value => value.IsDecimal128);
        return All([Field(path, "$nin", new BsonArray(listed)), .. decimals.Select(value => Field(path, "$ne", value))]);
    }

    public static FieldMatch NotArray(PathExpr path) => Field(path, "$not", new BsonDocument("$type", "array"));

    public static Match All(IEnumerable<Match> parts) =>
        parts.SelectMany(part => part.Parts).Distinct().ToList() is var all && all is [var only] ? only : new AllMatch([.. all]);

    public static Match Any(IEnumerable<Match> choices) =>
        choices.SelectMany(choice => choice is AnyMatch inner ? inner.Choices : [choice]).Distinct().ToList() switch
        {
            [] => Never,
            [var only] => only,
            var several => new AnyMatch([.. several]),
        };

    public abstract BsonDocument Write(ExprWriter writer);
}

internal sealed record FieldMatch(PathExpr Path, Seq<BsonElement> Tests) : Match
{
    public override BsonDocument Write(ExprWriter writer) => new(Path.Dotted, new BsonDocument(Tests));
}

internal sealed record ExprMatch(Expr Test) : Match
{
    private const int MostPadding = 8;

    /// <summary>A plain condition that implies the test. It is tried first on open-source DocumentDB, for speed.</summary>
    public Match? Shortcut { get; init; }

    public static ExprMatch Of(Seq<ExprMatch> parts) => new(Ops.All(parts.Map(part => part.Test)))
    {
        Shortcut = parts.All(part => part.Shortcut is not null) ? All(parts.Select(part => part.Shortcut!)) : null,
    };

    public override BsonDocument Write(ExprWriter writer) => Write(writer, padding: 0);

    // PostgreSQL takes an expression for one cheap test. A padding of choices that never hold makes it wait for the others.
    public BsonDocument Write(ExprWriter writer, int padding)
    {
        var expression = new BsonDocument("$expr", writer.Write(Test));
        if (!writer.Engine.IsPlannedByPostgres || (Shortcut is null && padding == 0))
            return expression;

        var never = new BsonDocument("_id", new BsonDocument("$gt", BsonMaxKey.Value));
        BsonArray choices = Shortcut is null ? [expression] : [Shortcut.Write(writer), expression];
        return new("$or", choices.AddRange(Enumerable.Repeat(never, Math.Min(padding, MostPadding))));
    }
}

internal sealed record AnyMatch(Seq<Match> Choices) : Match
{
    public override BsonDocument Write(ExprWriter writer) =>
        new("$or", new BsonArray((writer.Engine.IsAmazon ? Choices : Merged()).Select(choice => choice.Write(writer))));

    private static FieldMatch? AsTypeTest(Match choice) => choice is FieldMatch { Tests: [{ Name: "$type" }] } test ? test : null;

    // Each choice has the server look for its field again, so the types of one field are asked for together.
    private IEnumerable<Match> Merged() => Choices.Where(choice => AsTypeTest(choice) is null).Concat(
        Choices.Select(AsTypeTest).OfType<FieldMatch>().GroupBy(test => test.Path, test => test.Tests[0].Value)
            .Select(types => Field(types.Key, "$type", types.Count() == 1 ? types.First() : new BsonArray(types))));
}

internal sealed record AllMatch(Seq<Match> Conditions) : Match
{
    public override Seq<Match> Parts => Conditions;

    /// <summary>As one document where the names allow it, as a person would write it. An <c>$expr</c> comes last.</summary>
    public override BsonDocument Write(ExprWriter writer)
    {
        var (expressions, plain) = Conditions.Partition(condition => condition is ExprMatch);
        var parts = plain.Select(condition => condition.Write(writer)).ToList();
        if (expressions is not [])
        {
            var padding = plain.Any(condition => condition is AnyMatch) ? parts.Max(TestsIn) : 0;
            parts.Add(ExprMatch.Of(expressions.Map(each => (ExprMatch)each)).Write(writer, padding));
        }

        var (whole, clashing) = (new BsonDocument(), new BsonArray());
        foreach (var part in parts.Select(part => part.GetElement(0)))
        {
            if (!whole.TryGetValue(part.Name, out var earlier))
                whole.Add(part);
            else if (earlier is BsonDocument tests && !part.Value.AsBsonDocument.Names.Any(tests.Contains))
                tests.AddRange(part.Value.AsBsonDocument);
            else
                clashing.Add(new BsonDocument(part));
        }

        var (last, first) = whole.Add("$and", clashing, clashing.Count > 0).Partition(part => part.Name == "$expr");
        return [.. first, .. last];
    }

    private static int TestsIn(BsonValue condition) => condition switch
    {
        BsonDocument parts => parts.Sum(part => part.Name is "$in" or "$nin" or "$type" ? 1 : TestsIn(part.Value)),
        BsonArray choices => choices.Sum(TestsIn),
        _ => 1,
    };
}
