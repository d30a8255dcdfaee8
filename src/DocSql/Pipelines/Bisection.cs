namespace DocSql.Pipelines;

internal static class Bisection
{
    /// <summary>The least number of a range that passes a test which all greater ones pass too, or else its last.</summary>
    public static Int128 First(Int128 from, Int128 to, Func<Int128, bool> passes)
    {
        while (from < to)
        {
            var middle = from + (to - from) / 2;
            (from, to) = passes(middle) ? (from, middle) : (middle + 1, to);
        }

        return from;
    }
}
