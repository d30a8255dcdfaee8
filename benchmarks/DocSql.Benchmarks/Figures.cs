using System.Diagnostics;

namespace DocSql.Benchmarks;

/// <summary>Takes, sums up and prints measurements.</summary>
internal static class Figures
{
    extension(IEnumerable<double> values)
    {
        public double Median => values.Order().ToList() is [_, ..] sorted
            ? (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2
            : double.NaN;
    }

    public static double Milliseconds(Action work)
    {
        var start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    public static void Print(FormattableString line) => Console.WriteLine(FormattableString.Invariant(line));
}
