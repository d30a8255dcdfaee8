using DocSql.Binding;
using DocSql.Bridge.Protocol;
using DocSql.Execution;
using DocSql.Queries;
using DocSql.Types;

namespace DocSql.Bridge.Sessions;

/// <summary>
/// The results of a command that has started, one after the other. Disposing of it closes its cursors on the server.
/// </summary>
/// <param name="run">Its execution.</param>
/// <param name="batch">Null when there is only the one result.</param>
/// <param name="result">The first result. Null when there is none.</param>
internal sealed class RowSource(Run run, BatchRun? batch, Result? result) : IAsyncDisposable
{
    private bool _isAtEnd, _hasFailed;

    /// <summary>Null when there are no more results.</summary>
    public Seq<ResultColumn>? Columns => result?.Columns;

    /// <summary>Sends rows until there are no more, or so many. Gives how many it sent, or with no format passed over.</summary>
    public async ValueTask<long> SendAsync(
        MessageWriter writer, RowFormat? format, long most, CancellationToken statement, CancellationToken session)
    {
        if (_hasFailed)
            throw new DocSqlException(
                BridgeStates.FailedCursor, "This cursor has failed, so its rows are not all there. Open it again.");

        run.Watch.Start(statement);
        (_hasFailed, var count) = (true, 0L);
        for (; count < most && !_isAtEnd; count++)
        {
            if (_isAtEnd = !await result!.ReadAsync(async: true))
            {
                await result.CloseAsync(async: true);
                break;
            }

            run.Watch.Step();
            format?.Write(writer, result);
            if (writer.IsFull)
                await writer.SendAsync(session);
        }

        _hasFailed = false;
        return count;
    }

    public async ValueTask<bool> NextResultAsync(CancellationToken statement)
    {
        await DisposeAsync();
        run.Watch.Start(statement);
        (result, _isAtEnd) = (null, false);
        return batch is not null && (result = await batch.NextAsync(columnsOnly: false, async: true)) is not null;
    }

    public ValueTask DisposeAsync() => result?.CloseAsync(async: true) ?? ValueTask.CompletedTask;
}
