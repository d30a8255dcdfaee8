using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Execution;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>The columns and the rows of one statement. The plan starts to run at the first read.</summary>
internal sealed class Result(Seq<ResultColumn> columns, Run run, Rel plan, Meter? meter = null, PlainRows? compiled = null)
{
    private RowStream _rows = compiled is null || meter is not null ? new(run, plan, meter) : new(run, plan, compiled);
    private long _count;
    private ulong _digest;

    public Seq<ResultColumn> Columns => columns;

    /// <summary>Gives the plan to go on with when a stored value has stopped the pipeline. Null when none can.</summary>
    public Func<DocSqlException, Rel>? Retreat { get; set; }

    public ref readonly Value this[int column] => ref _rows[column];

    public ValueTask<bool> ReadAsync(bool async) => Retreat is null ? _rows.ReadAsync(async) : ReadOrRetreatAsync(async);

    /// <summary>Reads to the end, and closes.</summary>
    public async ValueTask<List<Value[]>> ReadAllAsync(bool async)
    {
        try
        {
            var (rows, size) = (new List<Value[]>(), 0L);
            while (await ReadAsync(async).ConfigureAwait(false))
            {
                run.Watch.Step();
                rows.Add([.. Enumerable.Range(0, _rows.Width).Select(column => _rows[column].Detach())]);
                if ((size += HeldRows.SizeOf(rows[^1])) > run.MemoryLimit)
                    throw run.OutOfMemory();
            }

            return rows;
        }
        finally
        {
            await CloseAsync(async).ConfigureAwait(false);
        }
    }

    public ValueTask CloseAsync(bool async) => _rows.CloseAsync(async);

    private async ValueTask<bool> ReadOrRetreatAsync(bool async)
    {
        try
        {
            var hasRow = await _rows.ReadAsync(async).ConfigureAwait(false);
            if (hasRow)
                (_count, _digest) = (_count + 1, _digest + Digest());
            return hasRow;
        }
        catch (DocSqlException stop) when (stop.StoppedPipeline && Retreat is { } retreat)
        {
            Retreat = null;
            await _rows.CloseAsync(async).ConfigureAwait(false);
            _rows = new(run, retreat(stop), meter);
            await SkipReadRowsAsync(async).ConfigureAwait(false);
            return await _rows.ReadAsync(async).ConfigureAwait(false);
        }
    }

    // The second plan can take over only if it starts with the rows that have been handed out, in any order.
    private async ValueTask SkipReadRowsAsync(bool async)
    {
        for (; _count > 0 && await _rows.ReadAsync(async).ConfigureAwait(false); _count--)
            _digest -= Digest();

        if ((_count, _digest) is not (0, 0))
        {
            throw new DocSqlException(
                SqlStates.RunAgain,
                "A value that the server cannot handle stopped the query after some rows were read, and it could not be resumed. "
                + "Add an ORDER BY, or discover the collection with Scan Method=all, and run it again.");
        }
    }

    private uint Digest()
    {
        var hash = new HashCode();
        for (var i = 0; i < _rows.Width; i++)
            hash.Add(_rows[i]);
        return (uint)hash.ToHashCode();
    }
}
