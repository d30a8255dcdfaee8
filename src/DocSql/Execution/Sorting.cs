using DocSql.Algebra;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>Runs a <see cref="Sort"/>. Rows that tie keep their order. Under a limit it holds only the best rows so far.</summary>
internal sealed class Sorting : IComparer<Sorting.Entry>
{
    private readonly Compiler _compiler;
    private readonly Operator _input;
    private readonly Evaluator[] _keys;
    private readonly int[] _signs;
    private readonly int[] _slots;
    private readonly int? _keep;

    public Sorting(Compiler compiler, Sort sort, IReadOnlySet<ColumnRef> needed, int? keep)
    {
        (_compiler, _keep) = (compiler, keep);
        _input = compiler.Compile(sort.Input, sort.Needs(needed));
        _keys = [.. sort.Keys.Select(key => compiler.Compile(key.Value))];
        _signs = [.. sort.Keys.Select(key => key.IsDescending ? -1 : 1)];
        _slots = compiler.Slots(sort, needed);
    }

    public IEnumerable<DocumentCursor?> Rows(Value[] row)
    {
        // The worst row is on top, to be pushed out by a better one. Without a limit the heap is only a list.
        var best = new PriorityQueue<Entry, Entry>(Comparer<Entry>.Create((a, b) => _keep is null ? 0 : Compare(b, a)));
        var (keys, position) = (new Value[_keys.Length], 0L);
        foreach (var wait in _input(row))
        {
            if (wait is not null)
            {
                yield return wait;
                continue;
            }

            HeldRows.Evaluate(_keys, row, keys);
            if (best.Count == _keep)
            {
                if (Compare(new(keys, [], position), best.Peek()) > 0)
                    continue;
                _compiler.Hold(-best.Dequeue().Size);
            }

            var entry = new Entry(HeldRows.Copy(keys), HeldRows.Save(_slots, row), position++);
            _compiler.Hold(entry.Size);
            best.Enqueue(entry, entry);
        }

        foreach (var entry in Sorted([.. best.UnorderedItems.Select(item => item.Element)]))
        {
            HeldRows.Restore(_slots, entry.Values, row);
            _compiler.Hold(-entry.Size);
            yield return null;
        }
    }

    public int Compare(Entry left, Entry right)
    {
        _compiler.Run.Watch.Step();
        for (var i = 0; i < _signs.Length; i++)
        {
            if (ValueOrder.Compare(left.Keys[i], right.Keys[i]) is not 0 and var order)
                return order * _signs[i];
        }

        return left.Position.CompareTo(right.Position);
    }

    private Entry[] Sorted(Entry[] entries)
    {
        try
        {
            Array.Sort(entries, this);
            return entries;
        }
        catch (InvalidOperationException wrapper) when (wrapper.InnerException is { } stopped)
        {
            throw stopped;
        }
    }

    internal readonly record struct Entry(Value[] Keys, Value[] Values, long Position)
    {
        public long Size => HeldRows.SizeOf(Keys) + HeldRows.SizeOf(Values);
    }
}
