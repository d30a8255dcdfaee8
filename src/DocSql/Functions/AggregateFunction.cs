using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>An accumulator of <c>$group</c>.</summary>
internal sealed record Accumulation(string Operator, Expr Input)
{
    /// <summary>Whether, applied to its own partial results, it gives the result of the whole.</summary>
    public bool IsMergeable => Operator is "$sum" or "$min" or "$max";
}

/// <summary>An aggregate for one type of argument, with both of its implementations.</summary>
/// <param name="Name">As SQL spells it.</param>
/// <param name="Returns">The type of the result.</param>
/// <param name="Start">Makes the state of one group in process.</param>
/// <param name="Lower">Given the argument and a way to ask <c>$group</c> for an accumulation, makes the result.</param>
internal sealed record AggregateFunction(
    string Name, BaseType Returns, Func<Accumulator> Start, Func<Expr, Func<Accumulation, Expr>, Expr> Lower)
{
    /// <summary><c>COUNT(*)</c> counts a constant.</summary>
    public static AggregateFunction Count { get; } =
        new("COUNT", BaseType.BigInt, () => new Counter(), (x, group) => group(Counting(x)));

    /// <summary>The aggregate whose noise this reports, if it does that.</summary>
    public AggregateFunction? NoiseOf { get; private init; }

    /// <summary>The noise that the anonymizer adds to this aggregate. Anywhere else there is none.</summary>
    public AggregateFunction Noise =>
        new($"{Name}_NOISE", BaseType.Double, () => new NoNoise(), (_, _) => 0.0) { NoiseOf = this };

    /// <summary>Whether the result is one of the inputs.</summary>
    public bool Picks => Name is "MIN" or "MAX";

    /// <summary>Makes its result of its results for the parts of a group. Null when nothing can.</summary>
    public AggregateFunction? Merging => Name switch
    {
        "MIN" or "MAX" or "TALLY" => this,
        "COUNT" => Tally(Returns),
        "SUM" => Sum(Returns),
        _ => null,
    };

    /// <summary>Whether the result depends on the order of the inputs.</summary>
    public bool KeepsOrder => Name.StartsWith("STRING_AGG", StringComparison.Ordinal);

    // $sum of nothing is 0, and SUM of nothing is NULL.
    public static AggregateFunction Sum(BaseType type) => new(
        "SUM",
        type.IsInteger ? BaseType.BigInt : type,
        () => Total.Of(type, average: false),
        (x, group) => If(
            Eq(group(Counting(x)), 0),
            Null,
            type.IsInteger ? Checked.Integer(group(new("$sum", x)), BaseType.BigInt) : Checked.Finite(group(new("$sum", x)))));

    /// <summary>A sum that is 0 of nothing, and so needs no count. It is for terms that are too small to overflow.</summary>
    public static AggregateFunction Tally(BaseType type) =>
        new("TALLY", type.IsInteger ? BaseType.BigInt : type, () => Total.FromZero(type), (x, group) => group(new("$sum", x)));

    public static AggregateFunction Average(BaseType type) => new(
        "AVG",
        type.IsInteger ? BaseType.Double : type,
        () => Total.Of(type, average: true),
        (x, group) => If(
            Eq(group(Counting(x)), 0),
            Null,
            Op("$divide", type.IsInteger ? group(new("$sum", x)) : Checked.Finite(group(new("$sum", x))), group(Counting(x)))));

    public static AggregateFunction Min(BaseType type) =>
        new("MIN", type, () => new Extreme(-1), (x, group) => group(new("$min", x)));

    public static AggregateFunction Max(BaseType type) =>
        new("MAX", type, () => new Extreme(1), (x, group) => group(new("$max", x)));

    /// <summary>The variance of a population, or of a sample, which needs two values.</summary>
    public static AggregateFunction Variance(bool ofSample) => new(
        ofSample ? "VAR_SAMP" : "VAR_POP",
        BaseType.Double,
        () => new Spread(ofSample),
        (x, group) => Squared(group(new(ofSample ? "$stdDevSamp" : "$stdDevPop", x))));

    public static AggregateFunction JoinedBy(string separator) => new(
        $"STRING_AGG {separator}",
        BaseType.Text,
        () => new Joiner(separator),
        (x, group) => Failing(Variadics.Join(group(new("$push", x)), separator)));

    public static Accumulation Counting(Expr value) => new("$sum", If(IsNotNull(value), 1, 0));

    /// <summary>The same over each value once, for a window. No server has that.</summary>
    public AggregateFunction OfDistinct() =>
        new($"{Name} DISTINCT", Returns, () => new Distinct(Start(), _ => { }), (_, _) => Unsupported("DISTINCT over a window"));

    public bool Equals(AggregateFunction? other) => other is not null && (Name, Returns) == (other.Name, other.Returns);

    public override int GetHashCode() => HashCode.Combine(Name, Returns);

    private static Expr Squared(Expr number) => Let(number, x => Checked.Finite(Op("$multiply", x, x)));
}
