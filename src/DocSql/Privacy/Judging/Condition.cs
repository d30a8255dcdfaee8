using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

internal enum Relation { Equal, NotEqual, Order, Range, Today, In, Like, NotLike, IsNull, IsNotNull }

/// <summary>One of the tests that a row must pass, with its constants on the right.</summary>
/// <param name="Relation">What it asks.</param>
/// <param name="Subject">Of what. It is not constant.</param>
/// <param name="Others">The other side, the items of IN, the pattern and its escape, or the two ends of a range.</param>
/// <param name="Test">All of it, as it is to be computed.</param>
internal sealed record Condition(Relation Relation, Scalar Subject, Seq<Scalar> Others, Call Test)
{
    public Written Written => Test.Written;

    public bool IsInOn { get; init; }

    /// <summary>Innermost first.</summary>
    public Seq<Enclosure> Within { get; init; }

    /// <summary>
    /// Whether it only chooses the partners of an outer join, so that failing it can be what puts a row in a bucket.
    /// </summary>
    public bool IsOptional => Within.Any(part => part.Kind == EnclosureKind.Optional);

    public bool IsAgainstConstants => Others.All(other => other is Literal);

    /// <summary>Whether it is one end of a range.</summary>
    public bool IsEnd => Relation == Relation.Order && IsAgainstConstants;

    /// <summary>The subject, and what else is not constant.</summary>
    public Seq<Scalar> Sides => [Subject, .. Others.Where(other => other is not Literal)];

    public Condition Inside(Enclosure? part) => part is null ? this : this with { Within = [.. Within, part] };

    /// <summary>The conditions that a test is made of. A part that is constant gives none.</summary>
    public static Seq<Condition> In(Scalar test, Written around = default)
    {
        var written = test.Written.Or(around);
        Seq<Condition> One(Relation relation, Call call, Seq<Scalar> operands) =>
            [new(relation, operands[0], operands[1..], call with { Written = written })];
        Seq<Condition> As(ScalarFunction function, params Seq<Scalar> operands) => In(function.Of(operands), written);

        return test switch
        {
            Literal => [],
            Call { Form: Form.And } and => [.. and.Arguments.SelectMany(part => In(part, written))],
            Call { Form: Form.Or or Form.Same } or Call { Form: Form.Not, Arguments: [Call { Form: Form.Same }] } =>
                throw QueryRules.Or.Refuse(written),

            Call { Form.IsComparison: true, Arguments: [Literal left, var right] } call => As(call.Form.Mirrored, right, left),
            Call { Form: Form.NotEqual, Arguments: [{ Type.Base: BaseType.Boolean } flag, Literal known] } =>
                As(Forms.Equal, flag, known.Value.IsTrue ? Literal.False : Literal.True),
            Call { Form: Form.Equal } call => One(Relation.Equal, call, call.Arguments),
            Call { Form: Form.NotEqual } call => One(Relation.NotEqual, call, call.Arguments),
            Call { Form.IsComparison: true } call => One(Relation.Order, call, call.Arguments),

            Call { Form: Form.In, Arguments: [var value, .. var items] } call => Listed(items) switch
            {
                [] => As(Forms.Equal, value, items[0]),
                [var only] => As(Forms.Equal, value, only),
                var several => One(Relation.In, call, [value, .. several]),
            },
            Call { Form: Form.Not, Arguments: [Call { Form: Form.In, Arguments: [var value, .. var items] }] } =>
                [.. items.Distinct().SelectMany(item => As(Forms.NotEqual, value, item))],

            Call { Form: Form.Like } like => PlainText(like) is { } text
                ? As(Forms.Equal, like.Arguments[0], text)
                : One(Relation.Like, like, like.Arguments),
            Call { Form: Form.Not, Arguments: [Call { Form: Form.Like } like] } not => PlainText(like) is { } text
                ? As(Forms.NotEqual, like.Arguments[0], text)
                : One(Relation.NotLike, not, like.Arguments),

            Call { Form: Form.IsNull } call => One(Relation.IsNull, call, call.Arguments),
            Call { Form: Form.Not, Arguments: [Call { Form: Form.IsNull } inner] } not =>
                One(Relation.IsNotNull, not, inner.Arguments),
            Call { Form: Form.Not, Arguments: [var flag] } => As(Forms.Equal, flag, Literal.False),
            _ => As(Forms.Equal, test, Literal.True),
        };
    }

    /// <summary>Null unless it is a LIKE with a constant pattern.</summary>
    public LikePattern? Pattern => Relation is Relation.Like or Relation.NotLike ? PatternOf(Others) : null;

    private static Seq<Scalar> Listed(Seq<Scalar> items) =>
    [
        .. items.Where(item => item is not Literal { Value.IsNull: true })
            .DistinctBy(item => item is Literal known ? known.Value : (object)item),
    ];

    private static LikePattern? PatternOf(Seq<Scalar> operands) =>
        operands is [Literal pattern, Literal escape] ? new(pattern.Value.AsText, escape.Value.AsText) : null;

    private static Literal? PlainText(Call like) => PatternOf(like.Arguments[1..]) is { HasWildcards: false } pattern
        ? Literal.Of(Value.Of(pattern.Prefix), BaseType.Text)
        : null;
}
