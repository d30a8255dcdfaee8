using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Execution;

/// <param name="Order">The values that order it.</param>
/// <param name="Operands">For each call the reach of its two edges, then its arguments.</param>
/// <param name="Values">What is passed on.</param>
internal sealed record WindowRow(Value[] Order, Value[][] Operands, Value[] Values);

/// <summary>The rows of one partition in order, and the window functions over them.</summary>
internal sealed class WindowPartition
{
    private readonly Seq<OrderKey> _order;
    private readonly Watch _watch;

    // The group of ties that each row is in, and the first row of each group and then the end.
    private readonly int[] _groupOf;
    private readonly List<int> _starts = [];

    public WindowPartition(List<WindowRow> rows, Seq<OrderKey> order, Watch watch)
    {
        (_order, _watch) = (order, watch);
        Rows = new(watch.Sorted(rows, (a, b) => Compare(a.Order, b.Order)));
        _groupOf = new int[Rows.Count];
        for (var at = 0; at < Rows.Count; at++)
        {
            if (at == 0 || Compare(Rows[at - 1].Order, Rows[at].Order) != 0)
                _starts.Add(at);
            _groupOf[at] = _starts.Count - 1;
        }

        _starts.Add(Rows.Count);
    }

    public Seq<WindowRow> Rows { get; }

    public Value[] Compute(WindowCall call, int number) => call.Function == WindowFunction.Aggregate
        ? Totals(call, number)
        : [.. Enumerable.Range(0, Rows.Count).Select(at => Compute(call, number, at))];

    private static long AtLeast(long least, Value count, string what) => !count.IsNull && count.AsInteger >= least
        ? Math.Min(count.AsInteger, int.MaxValue)
        : throw new DocSqlException(SqlStates.BadArgument, $"{what} must be {least:D} or more.");

    private Value Compute(WindowCall call, int number, int at)
    {
        Value Argument(long row, int which = 0) => Rows[(int)row].Operands[number][2 + which];

        _watch.Step();
        var first = _starts[_groupOf[at]];
        switch (call.Function)
        {
            case WindowFunction.RowNumber: return Value.Of(at + 1);
            case WindowFunction.Rank: return Value.Of(first + 1);
            case WindowFunction.DenseRank: return Value.Of(_groupOf[at] + 1);
            case WindowFunction.PercentRank: return Value.Of(first / Math.Max(1.0, Rows.Count - 1));
            case WindowFunction.CumeDist: return Value.Of((double)_starts[_groupOf[at] + 1] / Rows.Count);
            case WindowFunction.Ntile when !Argument(at).IsNull:
                var (size, larger) = Math.DivRem(Rows.Count, AtLeast(1, Argument(at), "The argument of NTILE"));
                return Value.Of(1 + (at < larger * (size + 1) ? at / (size + 1) : (at - larger) / size));
            case WindowFunction.Shift when !Argument(at, 1).IsNull:
                var other = at + Math.Clamp(Argument(at, 1).AsInteger, int.MinValue, int.MaxValue);
                return other >= 0 && other < Rows.Count ? Argument(other) : Argument(at, 2);
            case WindowFunction.Nth when !Argument(at, 1).IsNull:
                var (start, end) = FrameOf(call.Frame, number, at);
                var nth = start + AtLeast(1, Argument(at, 1), "The position of NTH_VALUE") - 1;
                return nth < end ? Argument(nth) : Value.Null;
            case WindowFunction.Last:
                var frame = FrameOf(call.Frame, number, at);
                return frame.Start < frame.End ? Argument(frame.End - 1) : Value.Null;
            default: return Value.Null;
        }
    }

    // A frame that only grows keeps its accumulator. One that ends with the partition grows when it is walked backwards.
    private Value[] Totals(WindowCall call, int number)
    {
        var isBackwards = call is { Frame: { Start.IsUnbounded: false, End.IsUnbounded: true }, Aggregate.KeepsOrder: false };
        var (results, total, from, to) = (new Value[Rows.Count], call.Aggregate!.Start(), 0, 0);
        for (var step = 0; step < Rows.Count; step++)
        {
            var at = isBackwards ? Rows.Count - 1 - step : step;
            var (start, end) = FrameOf(call.Frame, number, at);
            if (isBackwards)
                (start, end) = (Rows.Count - end, Rows.Count - start);
            if (start != from || end < to)
                (total, from, to) = (call.Aggregate.Start(), start, start);

            for (; to < end; to++)
            {
                _watch.Step();
                if (Rows[isBackwards ? Rows.Count - 1 - to : to].Operands[number][2] is { IsNull: false } value)
                    total.Add(value);
            }

            results[at] = total.Result;
        }

        return results;
    }

    /// <summary>The first row of a frame, and the one after its last.</summary>
    private (int Start, int End) FrameOf(Frame frame, int number, int at)
    {
        var reaches = Rows[at].Operands[number];
        var start = Position(frame.Unit, frame.Start, reaches[0], at, past: 0);
        var end = Position(frame.Unit, frame.End, reaches[1], at, past: 1);
        return (start, end);
    }

    private int Position(FrameUnit unit, Edge edge, Value reach, int at, int past)
    {
        if (edge.IsUnbounded)
            return edge.Direction < 0 ? 0 : Rows.Count;
        if (unit == FrameUnit.Range && edge.Reach is not null)
            return Search([.. Rows[at].Order[..^1], reach], past);

        var distance = edge.Reach is null ? 0 : edge.Direction * AtLeast(0, reach, "The distance of a frame's edge");
        return unit == FrameUnit.Rows
            ? (int)Math.Clamp(at + distance + past, 0, Rows.Count)
            : _starts[(int)Math.Clamp(_groupOf[at] + distance + past, 0, _starts.Count - 1)];
    }

    /// <summary>The first row that is not before the key, or with <paramref name="past"/> the first after it.</summary>
    private int Search(Value[] key, int past)
    {
        var (low, high) = (0, Rows.Count);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = Math.Sign(Compare(Rows[middle].Order, key)) < past ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private int Compare(Value[] left, Value[] right) => HeldRows.Compare(left, right, _order);
}
