using DocSql.Sources;

namespace DocSql.Execution;

/// <summary>
/// Stops a command that is cancelled or takes too long. The time limit applies to each call that the user makes,
/// so the time that a program spends between rows does not count.
/// </summary>
/// <param name="timeoutSeconds">0 for no limit.</param>
/// <param name="cancelled">Set by <c>DbCommand.Cancel</c>.</param>
internal sealed class Watch(int timeoutSeconds, CancellationToken cancelled)
{
    private CancellationToken _caller;
    private long _deadline;

    public bool IsCancelled => _caller.IsCancellationRequested || cancelled.IsCancellationRequested;

    /// <summary>Starts the clock for one call.</summary>
    public Watch Start(CancellationToken caller)
    {
        (_caller, _deadline) = (caller, timeoutSeconds == 0 ? long.MaxValue : Environment.TickCount64 + timeoutSeconds * 1000L);
        return IsCancelled ? throw Stopped() : this;
    }

    /// <summary>For loops that do not wait. It looks each time, since one step may take long.</summary>
    public void Step()
    {
        if (IsOver())
            throw Stopped();
    }

    /// <summary>Ties keep their order.</summary>
    public T[] Sorted<T>(IEnumerable<T> items, Comparison<T> compare)
    {
        int Watched(T left, T right)
        {
            Step();
            return compare(left, right);
        }

        try
        {
            return [.. items.Order(Comparer<T>.Create(Watched))];
        }
        catch (InvalidOperationException wrapper) when (wrapper.InnerException is { } stopped)
        {
            throw stopped;
        }
    }

    public async ValueTask<T> WaitAsync<T>(Func<CancellationToken, ValueTask<T>> work)
    {
        Step();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(_caller, cancelled);
        if (timeoutSeconds != 0)
            stop.CancelAfter((int)Math.Clamp(_deadline - Environment.TickCount64, 0, int.MaxValue));

        try
        {
            return await work(stop.Token).ConfigureAwait(false);
        }
        catch (Exception error) when (stop.IsCancellationRequested && error is OperationCanceledException or DocSqlException)
        {
            throw Stopped();
        }
    }

    public async ValueTask WaitAsync(Func<CancellationToken, ValueTask> work) => await WaitAsync(async stop =>
    {
        await work(stop).ConfigureAwait(false);
        return true;
    }).ConfigureAwait(false);

    public ValueTask FetchAsync(DocumentCursor cursor, bool async) => WaitAsync(stop => cursor.FetchAsync(async, stop));

    private bool IsOver() => IsCancelled || Environment.TickCount64 >= _deadline;

    private Exception Stopped()
    {
        var error = IsCancelled ? new DocSqlException(SqlStates.Cancelled, "The command was cancelled.") : new(
            SqlStates.Cancelled,
            $"The command took more than {timeoutSeconds:D} s. Raise CommandTimeout, or set it to 0 for no limit.",
            new TimeoutException());
        return _caller.IsCancellationRequested ? new OperationCanceledException(error.Message, error, _caller) : error;
    }
}
