using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>An aggregate with its noise.</summary>
/// <param name="Value">For a date or a time, in milliseconds.</param>
/// <param name="Noise">The standard deviation of what was added. Null where that is withheld.</param>
/// <param name="Divisor">The count that a sum and its noise have been divided by.</param>
internal readonly record struct Estimate(double Value, double? Noise, double Divisor = 1)
{
    /// <summary>
    /// Too coarse to tell of one person: the noise of the sum is a multiple of the 1-2-5 number nearest its fifth.
    /// </summary>
    public double? ReportedNoise => Noise * Divisor is > 0 and { } noise
        ? Numeric.Of(noise).ToMultipleOf(Series.Nearest(Numeric.Of(noise / 5)), MidpointRounding.AwayFromZero)
            .ToDouble() / Divisor
        : Noise;
}

/// <summary>How one aggregate is estimated in a bucket.</summary>
/// <param name="Layers">Those that it has besides the bucket's.</param>
/// <param name="In">Gives null where too few people contribute.</param>
internal sealed record Measure(LayerSource Layers, Func<Draw, Estimate?> In)
{
    public bool IsCount { get; init; }
}

internal static class Measures
{
    private const double LeastCount = 2;
    private const double Largest = 1e18;

    public static Measure Count(Levels levels, Scalar value, LayerSource own) => Count(levels.Counts(value), own);

    public static Measure Users(LayerSource own) => Count(bucket => Contributions.Ones(bucket.Users.Count), own);

    /// <summary>1 if those who pass a test would be shown as a bucket of their own, else 0.</summary>
    public static Measure AreEnough(Levels levels, Scalar test)
    {
        var read = levels.UsersWhere(test);
        return new(LayerSource.None, draw => new Estimate(read(draw.Bucket).Pass(draw.Salt) ? 1 : 0, 0));
    }

    public static Measure Sum(Levels levels, Scalar value, LayerSource own)
    {
        var read = levels.Sums(value);
        return new(own, draw => Sum(draw, read(draw.Bucket), own));
    }

    public static Measure Ratio(Measure total, Measure count) => new(LayerSource.All(total.Layers, count.Layers), draw =>
        total.In(draw) is { } sum && count.In(draw) is { Value: var n }
            ? new(sum.Value / n, sum.Noise / n, n)
            : null);

    /// <summary>The sum of the squared distances from the bucket's mean, which only the provider knows.</summary>
    public static Measure Squares(Levels levels, Scalar value, LayerSource own)
    {
        var totals = new Totals();
        totals.Count(value);
        totals.Sum(value);
        totals.SumOfSquares(value);
        var plan = levels.Detail([], totals.Calls, (perUser, _) => perUser);
        return new(own, draw =>
        {
            // A starred bucket has a row for each of a person's parts.
            var people = draw.Bucket.RowsOf(plan).Where(row => row[1].AsInteger > 0).GroupBy(row => row[0])
                .Select(rows => (Count: Add(rows, 1), Sum: Add(rows, 2), Squares: Add(rows, 3))).ToList();
            if (!draw.Bucket.Users.Support(draw.Salt, people.Count))
                return null;

            double Flat(IEnumerable<Numeric> all) => Contributions.Of(all) is { Count: >= 2 } some ? draw.Flatten(some).Total : 0;
            var mean = Numeric.Of(Flat(people.Select(each => each.Sum)) / Flat(people.Select(each => each.Count)));
            var squares = people.Select(each => each.Squares - mean * (each.Sum + each.Sum - each.Count * mean));
            return Sum(draw, Contributions.Of(Summable([.. squares.Where(Series.Zero.IsBelow)])), own);
        });

        static Numeric Add(IEnumerable<Value[]> rows, int at) => rows.Aggregate(Series.Zero, (sum, row) => sum + row[at].AsExact);
    }

    public static Measure Extreme(Levels levels, Scalar value, LayerSource ofLeast, LayerSource ofGreatest, bool isGreatest)
    {
        var (read, isNumber) = (levels.Ends(value), value.Type.Base.IsNumber);
        return new(isGreatest ? ofGreatest : ofLeast, draw =>
        {
            var all = read(draw.Bucket);
            if (!draw.Bucket.Users.Support(draw.Salt, all.Count))
                return null;

            var flat = draw.Flatten(all with { Greatest = all.Greatest.Map(Limited), Least = all.Least.Map(Limited) });
            Estimate Near(Neighbours group, LayerSource own)
            {
                var (sum, deviation) = draw.Noise(own);
                var noisy = group.Mean + sum * group.Deviation / 4;
                return new(isNumber ? flat.Signed(noisy) : noisy, deviation * group.Deviation / 4);
            }

            var (least, greatest) = (Near(flat.Low, ofLeast), Near(flat.High, ofGreatest));
            return least.Value > greatest.Value ? new((least.Value + greatest.Value) / 2, (least.Noise + greatest.Noise) / 2)
                : isGreatest ? greatest
                : least;
        });

        static Numeric Limited(Numeric value) =>
            Math.Abs(value.ToDouble()) > Largest ? Numeric.Of(Math.CopySign(Largest, value.ToDouble())) : value;
    }

    public static Estimate Noisy(Draw draw, Flattened flat, LayerSource own) =>
        draw.Noise(own) is var (sum, deviation) ? new(flat.Total + flat.Scale * sum, flat.Scale * deviation) : default;

    private static Measure Count(Func<Bucket, Contributions> read, LayerSource own) => new(own, draw =>
    {
        var all = read(draw.Bucket);
        if (!draw.Bucket.Users.Pass(draw.Salt, all.Count))
            return new Estimate(LeastCount, null);

        var noisy = Noisy(draw, draw.Flatten(all), own);
        return noisy with { Value = Math.Max(Math.Round(noisy.Value, MidpointRounding.AwayFromZero), LeastCount) };
    })
    { IsCount = true };

    // The square of an extreme value would leave no digits for the others in a sum, and so show after it is flattened.
    private static Seq<Numeric> Summable(Seq<Numeric> squares)
    {
        var most = Contributions.Of(squares).Greatest is [_, _, var third, ..] ? third * Series.PowerOfTen(12) : null;
        return squares.Map(square => most?.IsBelow(square) == true ? most : square);
    }

    private static Estimate? Sum(Draw draw, Contributions all, LayerSource own)
    {
        if (!draw.Bucket.Users.Support(draw.Salt, all.Count))
            return null;

        var flat = draw.Flatten(all);
        var noisy = Noisy(draw, flat, own);
        return noisy with { Value = flat.Signed(noisy.Value) };
    }
}
