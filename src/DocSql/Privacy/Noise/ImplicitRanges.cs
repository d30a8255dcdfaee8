using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Privacy.Judging;
using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>What it says of a column that a function of it has some value.</summary>
internal static class ImplicitRanges
{
    private static readonly Numeric Half = Numeric.Parse("0.5")!;

    /// <summary>The material that follows the column's name. Null unless the function stands directly on a column.</summary>
    public static Func<Value, Seq<Item>>? Of(Scalar subject)
    {
        if (subject.Bare is not Call { Arguments: [var column, .. var rest] } call
            || column.Bare is not Datum { Type.Base: var type } || !SeedNames.IsPlain(column) || !call.IsImplicitRange
            || !rest.All(argument => argument is Literal))
        {
            return null;
        }

        var name = call.Family == Family.Cast ? $"AS {call.Type}" : call.Function.Name;
        if (type.IsNumber)
        {
            var size = rest is [Literal constant] ? constant.Value.AsExact : null;
            return Stretch(name, size, call.Type.Base) is { } stretch ? value => Numbers(stretch(value.AsExact), type) : null;
        }

        return name.Split('_') switch
        {
            _ when type == BaseType.Interval => null,
            ["YEAR"] => year => Months(Math.Clamp(year.AsExact.ToInt64() ?? 0, 1900, 10_000) * 12 - 1900 * 12, 12),
            ["AS DATE"] => day => Period(day.AsInteger, day.AsInteger + Instants.Day),
            ["FLOOR", var word] when DateParts.Units.TryGetValue(word, out var unit) => start =>
                DateArithmetic.Months(unit) is > 0 and var months
                    ? Months(Grid.MonthOf(start.AsInteger), months)
                    : Period(start.AsInteger, start.AsInteger + DateArithmetic.Length(unit)),
            _ => part => [name, Item.Of(part, call.Type.Base)],
        };
    }

    /// <summary>On integers the edges are rounded up, so that all ranges around the same integers are one.</summary>
    public static Seq<Item> Range(Numeric low, Numeric high, BaseType type)
    {
        Item Edge(Numeric edge) => Item.Of(Value.Of(type.IsInteger ? edge.Ceiling : edge), type);
        return ["range", Edge(low), Edge(high)];
    }

    private static Seq<Item> Period(long start, long end) => Range(Series.Whole(start), Series.Whole(end), BaseType.Timestamp);

    private static Seq<Item> Months(long first, int count) => Period(Grid.StartOfMonth(first), Grid.StartOfMonth(first + count));

    // Two ranges that differ only in an edge differ in the people on it, so they must not share their noise.
    private static Seq<Item> Numbers(Edges edges, BaseType type)
    {
        Numeric Past(Numeric edge, bool isPast) => isPast ? edge.Round(0, MidpointRounding.ToNegativeInfinity) + Half : edge;
        return type.IsInteger ? Range(Past(edges.Low, !edges.HasLow), Past(edges.High, edges.HasHigh), type)
            : edges is { HasLow: true, HasHigh: false } ? Range(edges.Low, edges.High, type)
            : [.. Range(edges.Low, edges.High, type), edges.HasHigh ? "(]" : "()"];
    }

    private static Func<Numeric, Edges>? Stretch(string name, Numeric? size, BaseType returns)
    {
        var unit = name.StartsWith("BUCKET", StringComparison.Ordinal)
            ? size!
            : Series.PowerOfTen(-Math.Clamp(size?.ToInt64() ?? 0, -400, 400));
        return name switch
        {
            "FLOOR" or "BUCKET" => v => new(v, v + unit),
            "BUCKET_MIDDLE" => v => new(v - unit * Half, v + unit * Half),
            "BUCKET_UPPER" => v => new(v - unit, v),
            "CEIL" => v => new(v - unit, v, HasLow: false, HasHigh: true),
            "ROUND" => v => AroundZero(v, v - unit * Half, v + unit * Half),
            _ when name == "TRUNC" || returns.IsInteger =>
                v => AroundZero(v, Series.Zero.IsBelow(v) ? v : v - unit, v.IsNegative ? v : v + unit),
            _ => null,
        };
    }

    private static Edges AroundZero(Numeric value, Numeric low, Numeric high) =>
        new(low, high, HasLow: Series.Zero.IsBelow(value), HasHigh: value.IsNegative);

    private readonly record struct Edges(Numeric Low, Numeric High, bool HasLow = true, bool HasHigh = false);
}
