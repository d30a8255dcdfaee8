using DocSql.Algebra;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>The rows of a running plan. A value stays valid until the next read.</summary>
internal sealed class RowStream
{
    private readonly Watch _watch;
    private readonly IEnumerator<DocumentCursor?> _steps;
    private readonly Value[] _row;
    private readonly int[] _slots;

    // A cursor holds nothing before its first fetch.
    private readonly HashSet<DocumentCursor> _cursors = [];

    public RowStream(Run run, Rel plan, Meter? meter = null)
    {
        var compiler = new Compiler(run, meter);
        _slots = [.. plan.Output.Select(column => compiler.Slot(column.Ref))];
        var rows = compiler.CompileRoot(plan);
        (_watch, _row) = (run.Watch, new Value[compiler.SlotCount]);
        _steps = rows(_row).GetEnumerator();
    }

    public RowStream(Run run, Rel plan, PlainRows compiled)
    {
        (_watch, _row, _slots) = (run.Watch, new Value[compiled.Slots.Length], compiled.Slots);
        _steps = compiled.Read(run, plan, _row).GetEnumerator();
    }

    public int Width => _slots.Length;

    public ref readonly Value this[int column] => ref _row[_slots[column]];

    public ValueTask<bool> ReadAsync(bool async) =>
        !_steps.MoveNext() ? new(false) : _steps.Current is { } cursor ? FetchAndReadAsync(cursor, async) : new(true);

    public async ValueTask CloseAsync(bool async)
    {
        _steps.Dispose();
        foreach (var cursor in _cursors)
            await cursor.CloseAsync(async).ConfigureAwait(false);
        _cursors.Clear();
    }

    private async ValueTask<bool> FetchAndReadAsync(DocumentCursor first, bool async)
    {
        for (var cursor = first; cursor is not null; cursor = _steps.Current)
        {
            _cursors.Add(cursor);
            await _watch.FetchAsync(cursor, async).ConfigureAwait(false);
            if (!_steps.MoveNext())
                return false;
        }

        return true;
    }
}
