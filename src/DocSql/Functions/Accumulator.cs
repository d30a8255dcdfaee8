using DocSql.Types;

namespace DocSql.Functions;

/// <summary>The state of one aggregate in one group. It is never given a NULL.</summary>
internal abstract class Accumulator
{
    public abstract Value Result { get; }

    public abstract void Add(in Value value);
}

internal sealed class Counter : Accumulator
{
    private long _count;

    public override Value Result => Value.Of(_count);

    public override void Add(in Value value) => _count++;
}

internal sealed class NoNoise : Accumulator
{
    public override Value Result => Value.Of(0.0);

    public override void Add(in Value value)
    {
    }
}

/// <param name="sign">1 keeps the greatest value, -1 the least.</param>
internal sealed class Extreme(int sign) : Accumulator
{
    private Value _best;

    public override Value Result => _best;

    public override void Add(in Value value)
    {
        if (_best.IsNull || Math.Sign(ValueOrder.Compare(value, _best)) == sign)
            _best = value.Detach();
    }
}

/// <summary>Passes each value on once, and tells of each that it keeps.</summary>
internal sealed class Distinct(Accumulator inner, Action<Value> onKept) : Accumulator
{
    private readonly HashSet<Value> _seen = [];

    public override Value Result => inner.Result;

    public override void Add(in Value value)
    {
        if (!_seen.Add(value.Detach()))
            return;

        onKept(value);
        inner.Add(value);
    }
}

/// <summary>Welford's method, which does not subtract two large sums.</summary>
internal sealed class Spread(bool ofSample) : Accumulator
{
    private long _count;
    private double _mean;
    private double _squares;

    public override Value Result => DegreesOfFreedom > 0 ? Value.Of(_squares / DegreesOfFreedom) : Value.Null;

    private long DegreesOfFreedom => ofSample ? _count - 1 : _count;

    public override void Add(in Value value)
    {
        var distance = value.AsDouble - _mean;
        _mean += distance / ++_count;
        _squares = Checked.Real(_squares + distance * (value.AsDouble - _mean), _squares, value.AsDouble).AsDouble;
    }
}

internal sealed class Joiner(string separator) : Accumulator
{
    private System.Text.StringBuilder? _text;

    public override Value Result => _text is null ? Value.Null : Value.Of(_text.ToString());

    public override void Add(in Value value) =>
        _text = _text is null ? new(value.AsText) : _text.Append(separator).Append(value.AsText);
}

/// <summary>SUM and AVG.</summary>
internal abstract class Total : Accumulator
{
    private long _count;

    public sealed override Value Result => _count == 0 ? Value.Null : Finish(_count);

    public static Total Of(BaseType type, bool average) => type switch
    {
        BaseType.Double => new Reals(average),
        BaseType.Decimal => new Decimals(average),
        _ => new Integers(average),
    };

    public static Total FromZero(BaseType type)
    {
        var total = Of(type, average: false);
        total._count = 1;
        return total;
    }

    public sealed override void Add(in Value value)
    {
        _count++;
        Include(value);
    }

    protected abstract void Include(in Value value);

    protected abstract Value Finish(long count);

    private sealed class Integers(bool average) : Total
    {
        private Int128 _sum;

        protected override void Include(in Value value) => _sum += value.AsInteger;

        protected override Value Finish(long count) =>
            average ? Value.Of((double)_sum / count) : Checked.Integer(_sum, BaseType.BigInt);
    }

    /// <summary>Carries the rounding error along (Neumaier's method), so that the order of the rows hardly matters.</summary>
    private sealed class Reals(bool average) : Total
    {
        private double _sum;
        private double _error;

        protected override void Include(in Value value)
        {
            var (term, next) = (value.AsDouble, Checked.Real(_sum + value.AsDouble, _sum, value.AsDouble).AsDouble);
            if (double.IsFinite(next))
                _error += Math.Abs(_sum) >= Math.Abs(term) ? _sum - next + term : term - next + _sum;
            _sum = next;
        }

        protected override Value Finish(long count) => Value.Of((_sum + _error) / (average ? count : 1));
    }

    private sealed class Decimals(bool average) : Total
    {
        private Numeric _sum = Numeric.Of(Int128.Zero);

        protected override void Include(in Value value) =>
            _sum = Checked.Exact(_sum + value.AsDecimal, _sum, value.AsDecimal).AsDecimal;

        protected override Value Finish(long count) => Value.Of(average ? _sum / Numeric.Of((Int128)count) : _sum);
    }
}
