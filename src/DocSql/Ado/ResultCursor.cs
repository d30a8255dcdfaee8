using System.Data;
using DocSql.Binding;
using DocSql.Execution;
using DocSql.Queries;
using DocSql.Types;

namespace DocSql.Ado;

/// <summary>Where a reader stands among the results of a batch, and among the rows of one.</summary>
internal sealed class ResultCursor(Queue<BatchRun> batches, Watch watch, CommandBehavior behavior, CommandTrace? trace)
{
    private Result? _result;
    private Position _position = Position.AtEnd;
    private bool _hasRows;

    private enum Position { BeforeFirstRow, OnRow, AtEnd, Failed, Closed }

    public CommandBehavior Behavior => behavior;

    public bool IsClosed => _position == Position.Closed;

    public bool HasRows => !IsClosed ? _hasRows : throw Closed();

    /// <summary>None when the batch has no more results.</summary>
    public Seq<ResultColumn> Columns => !IsClosed ? _result?.Columns ?? [] : throw Closed();

    public ref readonly Value this[int ordinal]
    {
        get
        {
            if (_position != Position.OnRow)
                throw IsClosed ? Closed() : new InvalidOperationException("The reader is not on a row. Call Read first.");
            return ref _result![ordinal];
        }
    }

    /// <summary>Goes to the next result and reads ahead, for <see cref="HasRows"/> and so that errors come early.</summary>
    public async ValueTask<bool> StartAsync(bool async)
    {
        await LeaveResultAsync(async).ConfigureAwait(false);
        _position = Position.Failed;
        _result = await NextAsync(behavior.HasFlag(CommandBehavior.SchemaOnly), async).ConfigureAwait(false);
        _hasRows = _result is not null && !behavior.HasFlag(CommandBehavior.SchemaOnly)
            && await AdvanceAsync(async).ConfigureAwait(false);
        _position = _hasRows ? Position.BeforeFirstRow : Position.AtEnd;
        return _result is not null;
    }

    public ValueTask<bool> ReadAsync(bool async, CancellationToken cancellation)
    {
        RequireUsable();
        if (cancellation.IsCancellationRequested)
            return ValueTask.FromCanceled<bool>(cancellation);
        if (_position == Position.OnRow && !behavior.HasFlag(CommandBehavior.SingleRow))
            return AdvanceAsync(async, cancellation);

        _position = _position == Position.BeforeFirstRow ? Position.OnRow : Position.AtEnd;
        return new(_position == Position.OnRow);
    }

    public async ValueTask<bool> NextResultAsync(bool async, CancellationToken cancellation)
    {
        RequireUsable();
        if (behavior.HasFlag(CommandBehavior.SingleResult))
        {
            await LeaveResultAsync(async).ConfigureAwait(false);
            return false;
        }

        watch.Start(cancellation);
        return await StartAsync(async).ConfigureAwait(false);
    }

    public async ValueTask CloseAsync(bool async)
    {
        var finishes = batches.Any(batch => batch.HasOutputs) && _position != Position.Failed && !watch.IsCancelled;
        try
        {
            await LeaveResultAsync(async).ConfigureAwait(false);
            if (finishes)
                watch.Start(CancellationToken.None);
            while (finishes && await NextAsync(columnsOnly: true, async).ConfigureAwait(false) is { } skipped)
                await skipped.CloseAsync(async).ConfigureAwait(false);
        }
        finally
        {
            _position = Position.Closed;
            trace?.End(error: null);
        }
    }

    private static InvalidOperationException Closed() => new("The reader is closed.");

    private async ValueTask<Result?> NextAsync(bool columnsOnly, bool async)
    {
        try
        {
            for (; batches.TryPeek(out var batch); batches.Dequeue())
            {
                if (await batch.NextAsync(columnsOnly, async).ConfigureAwait(false) is { } result)
                    return result;
            }

            return null;
        }
        catch (Exception error)
        {
            trace?.End(error);
            throw;
        }
    }

    private void RequireUsable()
    {
        if (_position is Position.Failed or Position.Closed)
        {
            throw IsClosed
                ? Closed()
                : new InvalidOperationException("The command has failed, so the rest of it cannot be read.");
        }
    }

    private async ValueTask LeaveResultAsync(bool async)
    {
        (var left, _result, _hasRows, _position) = (_result, null, false, Position.AtEnd);
        if (left is not null)
            await left.CloseAsync(async).ConfigureAwait(false);
    }

    // A row that is already in memory is served without an async method.
    private ValueTask<bool> AdvanceAsync(bool async, CancellationToken? newCall = null)
    {
        ValueTask<bool> read;
        try
        {
            if (newCall is { } cancellation)
                watch.Start(cancellation);
            read = _result!.ReadAsync(async);
        }
        catch (Exception error)
        {
            read = ValueTask.FromException<bool>(error);
        }

        if (read is not { IsCompletedSuccessfully: true, Result: true })
            return FinishAdvanceAsync(read, async);

        trace?.Rows += 1;
        return new(true);
    }

    private async ValueTask<bool> FinishAdvanceAsync(ValueTask<bool> read, bool async)
    {
        _position = Position.Failed;
        try
        {
            _position = await read.ConfigureAwait(false) ? Position.OnRow : Position.AtEnd;
            trace?.Rows += _position == Position.OnRow ? 1 : 0;
            return _position == Position.OnRow;
        }
        catch (Exception error)
        {
            trace?.End(error);
            throw;
        }
        finally
        {
            if (_position != Position.OnRow)
                await _result!.CloseAsync(async).ConfigureAwait(false);
        }
    }
}
