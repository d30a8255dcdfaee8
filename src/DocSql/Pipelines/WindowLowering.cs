using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;
using static DocSql.Mql.Ops;

namespace DocSql.Pipelines;

/// <summary>
/// Lowers a <see cref="Window"/> to <c>$setWindowFields</c>. A server ranks, and frames by value, only on one number.
/// So the rows are numbered first, each gets the least number among its ties, and a last stage is ordered by that rank.
/// </summary>
internal sealed class WindowLowering(Window window, Pipeline input)
{
    private readonly Translator _translator = new(input);
    private readonly List<WindowOutput> _byRow = [];
    private readonly List<WindowOutput> _byRank = [];
    private PathExpr? _rank;

    private PathExpr Rank => _rank ??= PathExpr.Document[input.Context.NewField()];

    private Expr RowNumber => Output(_byRow, "$sum", 1, Bounds("documents", "unbounded", "current"));

    private Expr RowCount => Output(_byRow, "$sum", 1, Bounds("documents", "unbounded", "unbounded"));

    public Pipeline Lower()
    {
        Seq<OrderKey> order = window.Order is [] ? [new(Literal.True, IsDescending: false)] : window.Order;
        var (output, sort) = SortLowering.Prepare(order, input);
        foreach (var call in window.Calls)
            output = output.With(call.Column, new(Result(call)));
        output = output.WithoutOrigins();

        var partition = window.Partition.Map(key => OrNull(_translator.Term(key).Key));
        if (_rank is null && _byRank is [])
            return output.Then(new WindowStage(Key(partition), sort, [.. _byRow]));

        var (number, ties) = (RowNumber, Key([.. partition, .. sort.Keys.Select(key => OrNull(key.Path))]));
        output = output.Then(
            new WindowStage(Key(partition), sort, [.. _byRow]),
            new WindowStage(ties, null, [new(Rank.Dotted, "$min", number)]));
        return _byRank is [] ? output : output.Then(new WindowStage(Key(partition), new([(Rank, false)]), [.. _byRank]));
    }

    // MongoDB refuses to partition by an array.
    private static Expr Key(Seq<Expr> parts) => parts is [] ? Null : Obj([.. parts.Select((part, at) => ($"k{at}", part))]);

    private static BsonDocument Bounds(string unit, BsonValue start, BsonValue end) => new(unit, new BsonArray { start, end });

    private static BsonValue? Bound(Edge edge, FrameUnit unit) => edge.Reach switch
    {
        // In a range MongoDB takes "current" for the document itself, without those that tie with it.
        null => edge.Direction != 0 ? "unbounded" : unit == FrameUnit.Rows ? "current" : (BsonValue)0,
        { } reach when SmallInteger(reach) is >= 0 and int rows && unit == FrameUnit.Rows => edge.Direction * rows,
        _ => (BsonValue?)null,
    };

    private static int? SmallInteger(Scalar value) =>
        value is Literal { Value: { IsNull: false, AsInteger: > int.MinValue and < int.MaxValue and var number } }
            ? (int)number
            : null;

    // A server subtracts the row that leaves a frame, so a large value would spoil the sums of all later ones.
    private static bool LosesDigits(WindowCall call) =>
        !call.Frame.Start.IsUnbounded && call.Aggregate is { Picks: false, Returns: BaseType.Double or BaseType.Decimal };

    private Expr Result(WindowCall call) => (call.Function, call.Arguments) switch
    {
        (WindowFunction.RowNumber, _) => RowNumber,
        (WindowFunction.Rank, _) => Rank,
        (WindowFunction.DenseRank, _) => Output(_byRank, "$denseRank", Obj(), null),
        (WindowFunction.PercentRank, _) =>
            If(Eq(RowCount, 1), 0.0, Op("$divide", Op("$subtract", Rank, 1), Op("$subtract", RowCount, 1))),
        (WindowFunction.CumeDist, _) => Op("$divide", Framed(new("$sum", 1), Frame.Default), RowCount),
        (WindowFunction.Ntile, [var tiles]) when SmallInteger(tiles) is > 0 and int count => Tile(count),
        (WindowFunction.Shift, [var value, var offset, var otherwise]) when SmallInteger(offset) is { } steps =>
            Shift(value, steps, otherwise),
        (WindowFunction.Nth, [var value, Literal { Value.AsInteger: 1 }]) =>
            Framed(new("$first", _translator.Value(value)), call.Frame),
        (WindowFunction.Last, [var value]) => Framed(new("$last", _translator.Value(value)), call.Frame),
        (WindowFunction.Aggregate, [{ Type.Base: BaseType.Double or BaseType.Decimal }]) when LosesDigits(call) =>
            Unsupported("a sum of fractions over a frame whose start moves"),
        (WindowFunction.Aggregate, [var value]) =>
            call.Aggregate!.Lower(_translator.Value(value), each => Framed(each, call.Frame)),
        _ => Unsupported("a window function with these arguments"),
    };

    // Wrapped, a NULL in the other row differs from there being no such row.
    private Expr Shift(Scalar value, int steps, Scalar otherwise)
    {
        var other = Output(_byRow, "$shift", Obj(("output", Obj(("v", _translator.Value(value)))), ("by", steps)), null);
        return If(IsNull(other), _translator.Value(otherwise), other["v"]);
    }

    // The first tiles take one row more than the others.
    private Expr Tile(int count) => Let(
        [Op("$floor", Op("$divide", RowCount, count)), Op("$mod", RowCount, count), Op("$subtract", RowNumber, 1)],
        bound =>
        {
            var (size, largerTiles, row) = (bound[0], bound[1], bound[2]);
            return Op("$add", 1, Op("$toLong", If(
                Op("$lt", row, Op("$multiply", largerTiles, Op("$add", size, 1))),
                Op("$divide", row, Op("$add", size, 1)),
                Op("$divide", Op("$subtract", row, largerTiles), size))));
        });

    private Expr Framed(Accumulation each, Frame frame)
    {
        if (Bound(frame.Start, frame.Unit) is not { } start || Bound(frame.End, frame.Unit) is not { } end)
            return Unsupported("a frame of RANGE or GROUPS with a distance");

        return frame.Unit == FrameUnit.Rows ? Output(_byRow, each.Operator, each.Input, Bounds("documents", start, end))
            : window.Order is [] || (frame.Start.IsUnbounded && frame.End.IsUnbounded)
                ? Output(_byRow, each.Operator, each.Input, Bounds("documents", "unbounded", "unbounded"))
            : Output(_byRank, each.Operator, each.Input, Bounds("range", start, end));
    }

    private PathExpr Output(List<WindowOutput> stage, string name, Expr value, BsonDocument? bounds)
    {
        var output = stage.Find(other => (other.Operator, other.Input) == (name, value) && Equals(other.Window, bounds));
        if (output is null)
            stage.Add(output = new(input.Context.NewField(), name, value, bounds));
        return PathExpr.Document[output.Name];
    }
}
