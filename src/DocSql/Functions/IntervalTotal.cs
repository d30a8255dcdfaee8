using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>SUM and AVG of intervals.</summary>
internal sealed class IntervalTotal(bool average) : Accumulator
{
    private Int128 _sum;
    private long _count;

    public override Value Result => _count == 0
        ? Value.Null
        : IntervalArithmetic.InRange(average ? (_sum + Int128.Sign(_sum) * (_count / 2)) / _count : _sum, BaseType.Interval);

    public static AggregateFunction Of(bool average) => new(
        average ? "AVG" : "SUM",
        BaseType.Interval,
        () => new IntervalTotal(average),
        (x, group) => Let(AggregateFunction.Sum(BaseType.BigInt).Lower(x, group), sum => If(
            IsNull(sum),
            Null,
            IntervalArithmetic.InRange(
                average
                    ? Let(Op("$divide", Op("$toDecimal", sum), AggregateFunction.Count.Lower(x, group)), Maths.HalfAwayFromZero)
                    : sum,
                BaseType.Interval))));

    public override void Add(in Value value) => (_sum, _count) = (_sum + value.AsInteger, _count + 1);
}
