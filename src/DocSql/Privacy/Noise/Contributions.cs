using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>What the people of a bucket add to one aggregate.</summary>
/// <param name="Count">How many add something.</param>
/// <param name="Total">Exact, so that an extreme value can be taken out again without a trace.</param>
/// <param name="Greatest">The first few, falling.</param>
/// <param name="Least">The first few, rising. None where all are positive.</param>
internal sealed record Contributions(long Count, Numeric Total, Seq<Numeric> Greatest, Seq<Numeric> Least)
{
    /// <summary>Two outliers, and the five values that they are flattened to.</summary>
    public const int Kept = 7;

    private static readonly Comparer<Numeric> Order = Comparer<Numeric>.Create(Numeric.Compare);

    public static Contributions Ones(long count) =>
        new(count, Series.Whole(count), [.. Enumerable.Repeat(Series.Whole(1), (int)Math.Min(count, Kept))], []);

    /// <summary>A 0 is no contribution: many of them would shrink the noise below what one person adds.</summary>
    public static Contributions Of(IEnumerable<Numeric> all)
    {
        var sorted = all.Where(value => !value.IsZero).Order(Order).ToList();
        return new(
            sorted.Count,
            sorted.Aggregate(Series.Zero, (sum, value) => sum + value),
            [.. sorted.TakeLast(Kept).Reverse()],
            [.. sorted.Take(Kept)]);
    }
}

/// <summary>Contributions whose one or two extremes at each end have been replaced by the mean of the next few.</summary>
/// <param name="Total">Their sum.</param>
/// <param name="Scale">The standard deviation of one layer of noise: about what one person adds.</param>
/// <param name="High">The group next to the greatest.</param>
/// <param name="Low">The group next to the least.</param>
internal readonly record struct Flattened(double Total, double Scale, Neighbours High, Neighbours Low)
{
    /// <param name="all">Of two people or more.</param>
    /// <param name="outliers">How many to replace at each end.</param>
    /// <param name="neighbours">How many to take the mean of.</param>
    public static Flattened Of(Contributions all, int outliers, int neighbours)
    {
        var k = (int)Math.Max(1, Math.Min(outliers, all.Count - 2));
        var t = (int)Math.Min(neighbours, all.Count - k);
        var (high, low) = (Neighbours.Of(all.Greatest.Skip(k).Take(t)), Neighbours.Of(all.Least.Skip(k).Take(t)));

        // Each end is taken one-sidedly: among few people the low group holds the greatest outlier, and the high one the least.
        var (top, bottom) = (Math.Max(high.Mean, 0), Math.Min(low.Mean, 0));
        Seq<Numeric> above = [.. all.Greatest.Take(k).Where(Series.Zero.IsBelow)];
        Seq<Numeric> below = [.. all.Least.Take(k).Where(value => value.IsNegative)];
        var total = above.Concat(below).Aggregate(all.Total, (rest, outlier) => rest - outlier).ToDouble()
            + above.Count * top + below.Count * bottom;
        return new(total, Math.Max(Math.Abs(total) / all.Count, Math.Max(top, -bottom) / 2), high, low);
    }

    /// <summary>Noise does not give a result a sign that the contributions lack.</summary>
    public double Signed(double value) => (Low.Mean >= 0 && value < 0) || (High.Mean <= 0 && value > 0) ? 0 : value;
}

internal readonly record struct Neighbours(double Mean, double Deviation)
{
    public static Neighbours Of(IEnumerable<Numeric> group)
    {
        var values = group.Select(value => value.ToDouble()).DefaultIfEmpty().ToList();
        var mean = values.Average();
        return new(mean, Math.Sqrt(values.Average(value => (value - mean) * (value - mean))));
    }
}
