using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

/// <summary>The ranges that may be asked for. Being few, they cannot be moved past one person at a time.</summary>
internal static class Grid
{
    public const long Largest = 1_000_000_000_000_000_000;

    private static readonly DateTime Origin = Instants.ToDateTime(QuietValues.FirstInstant);

    private static readonly Seq<int> MonthSizes = [1, 2, 3, 6, 9];

    private static readonly Seq<long> FixedSizes =
    [
        .. new[] { 1, 2, 5, 15, 30 }.Select(count => count * Instants.Second),
        .. new[] { 1, 2, 5, 15, 30 }.Select(count => count * Instants.Minute),
        .. new[] { 1, 2, 6, 12 }.Select(count => count * Instants.Hour),
        .. new[] { 1, 2, 5, 10, 20 }.Select(count => count * Instants.Day),
    ];

    /// <summary>The smallest range [low, high) of the grid around x &lt; y. Dates and times are in milliseconds.</summary>
    public static (Numeric Low, Numeric High) Around(Numeric x, Numeric y, BaseType type) =>
        (type.IsTemporal ? Periods(x.ToInt64()!.Value, type) : Widths(x, y))
            .First(range => !x.IsBelow(range.Low) && !range.High.IsBelow(y));

    /// <summary>The greatest value that a range of the type can reach.</summary>
    public static Numeric Limit(BaseType type) => Series.Whole(type switch
    {
        BaseType.Time => Instants.Day - 1,
        BaseType.Date => Instants.Max + 1 - Instants.Day,
        BaseType.Timestamp => Instants.Max,
        _ => Largest,
    });

    /// <summary>The start of a month, counted from January 1900. Past the year 9999 it is the end of that year.</summary>
    public static long StartOfMonth(long number) =>
        Origin.Year + number / 12 > 9999 ? Instants.Max + 1 : Instants.Of(Origin.AddMonths((int)number));

    public static long MonthOf(long instant) =>
        Instants.ToDateTime(instant) is var date ? (date.Year - Origin.Year) * 12 + date.Month - 1 : 0;

    private static IEnumerable<(Numeric Low, Numeric High)> Widths(Numeric x, Numeric y) =>
        from width in Series.Around(y - x)
        let low = x.ToMultipleOf(width / Series.Whole(2), MidpointRounding.ToNegativeInfinity)
        select (low.Trimmed(), (low + width).Trimmed());

    private static IEnumerable<(Numeric Low, Numeric High)> Periods(long x, BaseType type)
    {
        // A size is shifted by its half only where that is a whole number of the type's smallest unit.
        static long Step(long size, long unit) => size / unit % 2 == 0 ? size / 2 : size;

        var (zero, unit) = (type == BaseType.Time ? 0 : QuietValues.FirstInstant, type == BaseType.Date ? Instants.Day : 1000);
        foreach (var size in FixedSizes.Where(size => size >= unit))
        {
            var low = x - (x - zero) % Step(size, unit);
            yield return (Series.Whole(low), Series.Whole(low + size));
        }

        foreach (var months in MonthSizes.Concat(Enumerable.Range(1, 20_000).Select(years => years * 12)))
        {
            var low = MonthOf(x) - MonthOf(x) % Step(months, 1);
            yield return (Series.Whole(StartOfMonth(low)), Series.Whole(StartOfMonth(low + months)));
        }
    }
}
