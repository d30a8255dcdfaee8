using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Pipelines;

/// <summary>One end of an <see cref="Interval"/>.</summary>
internal sealed record Bound(Value Value, bool IsInclusive);

/// <summary>
/// The values of a field that some comparisons allow. A server's range covers one type, so its condition also lets through
/// the other types that could be read as such a value. An exact test must follow.
/// </summary>
internal sealed record Interval(Subject Subject, Bound? Low, Bound? High)
{
    // What the text of each stored type starts with, from and to.
    private static readonly Seq<(string Type, string From, string To)> Shown =
    [
        ("string", "", "\U0010FFFF\U0010FFFF"), ("symbol", "", "\U0010FFFF\U0010FFFF"),
        ("number", "-", ":"), ("number", "Infinity", "Infinity"), ("number", "NaN", "NaN"),
        ("bool", "false", "false"), ("bool", "true", "true"), ("date", "0", ":"),
        ("objectId", "0", ":"), ("objectId", "a", "g"), ("binData", "0", ":"), ("binData", "a", "g"), ("array", "[", @"\"),
        .. new[] { "object", "binData", "date", "timestamp", "regex", "javascript" }.Select(type => (type, "{", "|")),
    ];

    /// <summary>The start of a LIKE pattern, which stands in for both bounds.</summary>
    private string? Prefix { get; init; }

    public static Interval? Of(Scalar test) => test switch
    {
        Call { Form.IsComparison: true, Arguments: [Literal constant, not Literal and var value] } call =>
            Of(call.Form.Mirrored.Of(value, constant)),
        Call { Form: not Form.NotEqual and { IsComparison: true } form, Arguments: [var value, Literal { Value: var bound }] } =>
            bound.IsNull ? null : Compared(value, form, bound),
        Call { Form: Form.Like, Arguments: [var value, Literal pattern, Literal escape] }
            when Subject.Of(value) is { } subject
            && new LikePattern(pattern.Value.AsText, escape.Value.AsText).Prefix is { Length: > 0 } prefix =>
            new(subject, new(Value.Of(prefix), true), new(Value.Of(prefix + "\U0010FFFF"), true)) { Prefix = prefix },
        _ => null,
    };

    public Interval And(Interval other) => Prefix is not null ? this
        : other.Prefix is not null ? other
        : this with { Low = Inner(Low, other.Low, inward: 1), High = Inner(High, other.High, inward: -1) };

    /// <summary>Null when no range of stored values holds the interval.</summary>
    public Match? At(PathExpr path)
    {
        var (native, low) = (NativeType(), Test(Low, "$gt", -1));
        Seq<BsonElement> tests = Prefix is not null && native == "string"
            ? [new("$regex", $"^{LikePattern.Quote(Prefix)}")]
            : [.. new[] { low, Test(High, "$lt", 1) }.OfType<BsonElement>()];
        if (tests is [])
            return null;

        // Any further arm makes a server scan the collection in place of its _id index, and discovery has seen both ends of that.
        List<Match> arms = [OfOneValue(path, tests)];
        var stored = Subject.Column.Stored;
        var mayBeNaN = !Subject.Column.Type.Base.IsInteger
            && (!Subject.IsId || stored.HasAny(StoredTypes.Double | StoredTypes.Decimal));
        if (native == "number" && low is null && mayBeNaN)
            arms.Add(Match.Field(path, "$eq", double.NaN));
        if (!Subject.IsId || stored == StoredTypes.None || !stored.AreAll(TypesOf(native)))
            arms.AddRange(OtherTypes().Distinct().Where(type => type != native).Select(type => Match.Field(path, "$type", type)));
        return Match.Any(arms);
    }

    private static Interval? Compared(Scalar value, Form form, Value constant)
    {
        var bound = new Bound(constant, form.Accepts(0));
        var (low, high) = (form.Accepts(-1) ? null : bound, form.Accepts(1) ? null : bound);
        return Subject.Of(value) is { } subject ? new(subject, low, high) : Period.Of(value)?.Within(low, high);
    }

    private static StoredTypes TypesOf(string native) => native switch
    {
        "number" => ServerDecoding.BinaryNumbers | StoredTypes.Decimal,
        "date" => StoredTypes.Date,
        "objectId" => StoredTypes.ObjectId,
        _ => StoredTypes.String,
    };

    private static Bound? Inner(Bound? one, Bound? other, int inward) =>
        one is null || (other is not null && Math.Sign(ValueOrder.Compare(other.Value, one.Value)) == inward) ? other : one;

    // Unless one element must meet both bounds, an index on an array can apply only one of them.
    private FieldMatch OfOneValue(PathExpr path, Seq<BsonElement> tests)
    {
        var (arrays, fields) = Subject.Column.Path;
        if (tests is [_] || arrays is [] || path.Names != Subject.Column.Path.Names)
            return new(path, tests);

        var element = fields is [] ? new BsonDocument(tests) : new(string.Join('.', fields), new BsonDocument(tests));
        return Match.Field(path with { Names = path.Names[..^fields.Count] }, "$elemMatch", element);
    }

    private string NativeType() => Subject.Value.Type.Base switch
    {
        BaseType.Text when Subject.Column.Stored == StoredTypes.ObjectId => "objectId",
        BaseType.Text => "string",
        BaseType.Timestamp => "date",
        { IsNumber: true } => "number",
        _ => "",
    };

    private IEnumerable<string> OtherTypes() => Subject.Value.Type.Base switch
    {
        BaseType.Text => Shown
            .Where(shown => Overlaps(Value.Of(shown.From), Value.Of(shown.To)))
            .Select(shown => shown.Type)
            .Where(type => (type, NativeType()) != ("symbol", "string")),
        _ when Subject.Column.Type.Base == BaseType.Mixed => [],
        BaseType.Timestamp => ["string", "timestamp"],
        _ => Overlaps(Value.Of(0), Value.Of(1)) ? ["string", "bool"] : ["string"],
    };

    private bool Overlaps(Value from, Value to) =>
        (Low is null || ValueOrder.Compare(Low.Value, to) <= 0) && (High is null || ValueOrder.Compare(High.Value, from) >= 0);

    private BsonElement? Test(Bound? bound, string strict, int outward)
    {
        if (bound is not var (value, isInclusive))
            return null;

        // Of a double and a decimal that look alike, the outer one is the bound.
        Seq<Value> forms = NativeType() == "number" ? StoredForms.Lookalikes(value) : [value];
        var outer = forms.Aggregate((a, b) => Math.Sign(ValueOrder.Compare(b, a)) == outward ? b : a);
        var stored = NativeType() switch
        {
            "number" when !forms.Contains(Value.Of(double.NaN)) => StoredForms.Number(outer),
            "date" => new BsonDateTime(value.AsInteger),
            "string" => value.AsText,
            "objectId" => StoredForms.ObjectIdNear(value.AsText),
            _ => null,
        };
        var isExact = forms[0] == forms[^1] && (stored is not BsonObjectId id || $"{id}" == value.AsText);
        return stored is null ? null : new(isInclusive || !isExact ? $"{strict}e" : strict, stored);
    }
}
