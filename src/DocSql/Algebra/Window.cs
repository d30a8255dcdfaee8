using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Algebra;

internal enum WindowFunction
{
    RowNumber, Rank, DenseRank, PercentRank, CumeDist, Ntile,

    /// <summary>LAG and LEAD: the value, how many rows on, and the value for when there is no such row.</summary>
    Shift,

    /// <summary>The value in the nth row of the frame.</summary>
    Nth,
    Last,
    Aggregate,
}

/// <param name="Direction">-1 for PRECEDING, 0 for CURRENT ROW, 1 for FOLLOWING.</param>
/// <param name="Reach">A count of rows or groups, or for RANGE the ordering value at the edge. Null for no limit.</param>
internal sealed record Edge(int Direction, Scalar? Reach = null)
{
    public bool IsUnbounded => Direction != 0 && Reach is null;
}

internal sealed record Frame(FrameUnit Unit, Edge Start, Edge End)
{
    /// <summary>Up to the last row that ties with the current one.</summary>
    public static Frame Default { get; } = new(FrameUnit.Range, new(-1), new(0));

    public bool HoldsCurrentRow => Start.Direction <= 0 && End.Direction >= 0;
}

internal sealed record WindowCall(Column Column, WindowFunction Function, Seq<Scalar> Arguments, Frame Frame)
{
    public AggregateFunction? Aggregate { get; init; }
}

/// <summary>Adds columns that are computed from the other rows of each row's partition.</summary>
internal sealed record Window(Rel Input, Seq<Scalar> Partition, Seq<OrderKey> Order, Seq<WindowCall> Calls) : UnaryRel(Input)
{
    public override IEnumerable<Column> Output => Input.Output.Concat(Calls.Select(call => call.Column));

    public override Rel MapScalars(Func<Scalar, Scalar> map)
    {
        Edge Map(Edge edge) => edge.Reach is null ? edge : edge with { Reach = map(edge.Reach) };

        var partition = Partition.Map(map);
        var order = Order.Map(key => key with { Value = map(key.Value) });
        return new Window(Input, partition, order, Calls.Map(call => call with
        {
            Arguments = call.Arguments.Map(map),
            Frame = call.Frame with { Start = Map(call.Frame.Start), End = Map(call.Frame.End) },
        }));
    }
}
