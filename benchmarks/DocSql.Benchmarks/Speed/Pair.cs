namespace DocSql.Benchmarks.Speed;

/// <summary>One piece of work, done by DocSql and by its peer. Each side gives a digest of its answer.</summary>
internal sealed record Pair(Func<long> Peer, Func<long> Ours)
{
    /// <summary>The share by which the answers may differ, for those with noise.</summary>
    public double Tolerance { get; init; }

    /// <summary>Of work that is long enough for the clock of the process, the rows that it reads.</summary>
    public int? Rows { get; init; }

    /// <summary>Whether so much of it is the client's that the JIT takes seconds to get it up to speed.</summary>
    public bool IsShort { get; init; }

    public void Check()
    {
        var (peer, ours) = (Peer(), Ours());
        if (peer == 0 || Math.Abs(peer - ours) > Tolerance * Math.Abs(peer))
            throw new InvalidOperationException($"The peer's answer is {peer:D}, and ours {ours:D}.");
    }
}
