using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Pipelines;

/// <summary>
/// The year, the date or another period of a stored timestamp. It never falls as time goes on, so bounds on it are
/// bounds on the field, which an index can serve.
/// </summary>
internal sealed record Period(Subject Subject, Func<Value, Value> OfInstant)
{
    public static Period? Of(Scalar value) => value switch
    {
        { Type.Base: BaseType.Timestamp } when Subject.Of(value) is { } subject => new(subject, instant => instant),
        Call { Arguments: [var operand], Function: var function } when NeverFalls(function) && Of(operand) is { } inner =>
            inner with { OfInstant = instant => function.Evaluate!([inner.OfInstant(instant)]) },
        _ => null,
    };

    public Interval Within(Bound? low, Bound? high) => new(
        Subject,
        low is null ? null : new(FirstBeyond(low.Value, orAt: low.IsInclusive), IsInclusive: true),
        high is null ? null : new(FirstBeyond(high.Value, orAt: !high.IsInclusive), IsInclusive: true));

    private static bool NeverFalls(ScalarFunction function) =>
        function.Parameters is [BaseType.Timestamp or BaseType.Date]
        && (function is { Name: "CAST", Returns: BaseType.Timestamp or BaseType.Date } or { Name: "YEAR" or "EXTRACT_YEAR" }
            || function.Name.StartsWith("FLOOR_", StringComparison.Ordinal));

    private Value FirstBeyond(Value period, bool orAt) => Value.Of((long)Bisection.First(
        Instants.Min, Instants.Max, instant => ValueOrder.Compare(OfInstant(Value.Of((long)instant)), period) >= (orAt ? 0 : 1)));
}
