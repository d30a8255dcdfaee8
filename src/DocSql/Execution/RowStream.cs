using DocSql.Algebra;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>The rows of a running plan. A value stays valid until the next read.</summary>
internal sealed class RowStream
{
    private readonly Compiler _compiler;
    private readonly IEnumerator<DocumentCursor?> _steps;
    private readonly Value[] _row;
    private readonly int[] _slots;

    public RowStream(Run run, Rel plan, Meter? meter = null)
    {
        _compiler = new(run, meter);
        _slots = [.. plan.Output.Select(column => _compiler.Slot(column.Ref))];
        var rows = _compiler.CompileRoot(plan);
        _row = new Value[_compiler.SlotCount];
        _steps = rows(_row).GetEnumerator();
    }

    public int Width => _slots.Length;

    public ref readonly Value this[int column] => ref _row[_slots[column]];

    public ValueTask<bool> ReadAsync(bool async) =>
        !_steps.MoveNext() ? new(false) : _steps.Current is { } cursor ? FetchAndReadAsync(cursor, async) : new(true);

    public ValueTask CloseAsync(bool async)
    {
        _steps.Dispose();
        return _compiler.CloseCursorsAsync(async);
    }

    private async ValueTask<bool> FetchAndReadAsync(DocumentCursor first, bool async)
    {
        for (var cursor = first; cursor is not null; cursor = _steps.Current)
        {
            await _compiler.Run.Watch.FetchAsync(cursor, async).ConfigureAwait(false);
            if (!_steps.MoveNext())
                return false;
        }

        return true;
    }
}
