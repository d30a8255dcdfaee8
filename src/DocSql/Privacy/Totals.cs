using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Privacy;

/// <summary>
/// Collects the aggregates of one grouping of personal rows. None can fail, and none depends on the order of the rows: real
/// numbers are added as decimals, so that every engine gets the same total and agrees on whether it is 0.
/// </summary>
internal sealed class Totals
{
    private const long Largest = 1_000_000_000_000_000_000;

    private readonly List<AggregateCall> _calls = [];

    public Seq<AggregateCall> Calls => [.. _calls];

    public static Scalar Convert(Scalar value, BaseType type) =>
        value.Type.Base == type ? value : Quiet.Of(Casts.Find(value.Type.Base, type)!).Of(value);

    /// <summary>Of one person or of many, no more is added up than any type can hold.</summary>
    public static Scalar Exact(Scalar number)
    {
        static Literal Edge(long edge) => Literal.Of(Value.Of(Series.Whole(edge)), BaseType.Decimal);
        return Quiet.Clamp(BaseType.Decimal).Of(Convert(number, BaseType.Decimal), Edge(-Largest), Edge(Largest));
    }

    public static Scalar Apply(string symbol, Scalar left, Scalar right) => Quiet
        .Of(FunctionRegistry.Find(symbol).First(function => function.Parameters is [BaseType.Decimal, _]))
        .Of(Convert(left, BaseType.Decimal), Convert(right, BaseType.Decimal));

    public ColumnRef Add(AggregateFunction function, Scalar argument, bool isDistinct = false)
    {
        var same = _calls.Find(call => (call.Function, call.Argument, call.IsDistinct) == (function, argument, isDistinct));
        var type = new SqlType(function.Returns, IsNullable: function.Name is not ("COUNT" or "TALLY"));
        if (same is null)
            _calls.Add(same = new(new($"{function.Name}({Named(argument)})", type), function, argument, isDistinct));
        return same.Column.Ref;
    }

    public ColumnRef Count(Scalar value) => Add(AggregateFunction.Count, value);

    public Scalar Least(Scalar value) => Add(AggregateFunction.Min(value.Type.Base), value);

    public Scalar Greatest(Scalar value) => Add(AggregateFunction.Max(value.Type.Base), value);

    /// <summary>A BIGINT for narrower integers, else a DECIMAL.</summary>
    public ColumnRef Sum(Scalar value) => Plain(Summable(value));

    /// <summary>As <see cref="Sum"/>, but 0 of nothing.</summary>
    public ColumnRef Tally(Scalar value) => Retally(Summable(value));

    /// <summary>The tally of what is a tally or a count already.</summary>
    public ColumnRef Retally(Scalar value) => Add(AggregateFunction.Tally(value.Type.Base), value);

    public ColumnRef SumOfSquares(Scalar value) => Plain(Apply("*", Exact(value), Exact(value)));

    public Scalar Average(Scalar value) => Apply("/", Sum(value), Count(value));

    public Scalar Variance(Scalar value, bool ofSample) => Apply(
        "/",
        Apply("-", SumOfSquares(value), Apply("/", Apply("*", Sum(value), Sum(value)), Count(value))),
        Apply("-", Count(value), Literal.Of(Value.Of(ofSample ? 1 : 0), BaseType.Integer)));

    private static Scalar Summable(Scalar value) => value.Type.Base >= BaseType.BigInt ? Exact(value)
        : value.Type.Base.IsInteger ? value
        : Convert(value, BaseType.Integer);

    private ColumnRef Plain(Scalar value) => Add(Quiet.Sum(value.Type.Base), value);

    private static string Named(Scalar argument) =>
        argument is Literal ? "*" : string.Join(", ", argument.References.Select(value => value.Column.Name).Distinct().Take(2));
}
