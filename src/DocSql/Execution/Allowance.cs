namespace DocSql.Execution;

/// <summary>The memory that one operator holds. Disposing gives it back, after which it can be used again.</summary>
/// <param name="count">Told of each change, for the query as a whole. It throws when that is too much.</param>
internal sealed class Allowance(Action<long> count) : IDisposable
{
    private long _bytes;

    public void Take(long bytes)
    {
        _bytes += bytes;
        count(bytes);
    }

    public void Dispose() => Take(-_bytes);
}
