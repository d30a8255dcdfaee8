using DocSql.Algebra;

namespace DocSql.Privacy.Analysis;

/// <summary>Analyzes columns in the background, one at a time. It is shared between threads.</summary>
internal sealed class Backlog(Func<Probe, CancellationToken, ValueTask<ColumnFacts>> analyze) : IDisposable
{
    private const long MillisecondsBetweenTries = 60_000;

    private readonly Lock _gate = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly List<Probe> _waiting = [];
    private readonly Dictionary<string, long> _notBefore = [];
    private bool _isWorking;

    /// <summary>Those that were asked for last go first, since a query is likely to be waiting for them.</summary>
    public void Add(IEnumerable<Probe> probes)
    {
        lock (_gate)
        {
            var due = probes.Where(probe => Environment.TickCount64 >= _notBefore.GetValueOrDefault(probe.Name))
                .DistinctBy(probe => probe.Name).ToList();
            _waiting.RemoveAll(probe => due.Exists(other => other.Name == probe.Name));
            _waiting.InsertRange(0, due);
            if (!_isWorking && _waiting is not [] && !_stop.IsCancellationRequested)
                (_isWorking, _) = (true, Task.Run(WorkAsync));
        }
    }

    public void Dispose() => _stop.Cancel();

    private async Task WorkAsync()
    {
        while (Next() is { } probe)
        {
            // A column that fails stays pending, which is safe, and is tried again when a query needs it.
            await ((Task)analyze(probe, _stop.Token).AsTask()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            lock (_gate)
                _notBefore[probe.Name] = Environment.TickCount64 + MillisecondsBetweenTries;
        }
    }

    private Probe? Next()
    {
        lock (_gate)
        {
            if (!(_isWorking = _waiting is not [] && !_stop.IsCancellationRequested))
                return null;

            var next = _waiting[0];
            _waiting.RemoveAt(0);
            _notBefore[next.Name] = long.MaxValue;
            return next;
        }
    }
}
