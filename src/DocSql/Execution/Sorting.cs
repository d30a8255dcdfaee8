using DocSql.Algebra;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>Runs a <see cref="Sort"/>. Ties keep their order. Under a limit it holds only the best rows so far.</summary>
internal sealed class Sorting
{
    private readonly Compiler _compiler;
    private readonly Operator _input;
    private readonly Evaluator[] _keys;
    private readonly Seq<OrderKey> _order;
    private readonly int[] _slots;
    private readonly int? _keep;

    public Sorting(Compiler compiler, Sort sort, IReadOnlySet<ColumnRef> needed, int? keep)
    {
        (_compiler, _order, _keep) = (compiler, sort.Keys, keep);
        _input = compiler.Compile(sort.Input, sort.Needs(needed));
        _keys = [.. sort.Keys.Select(key => compiler.Compile(key.Value))];
        _slots = compiler.Slots(sort, needed);
    }

    public IEnumerable<DocumentCursor?> Rows(Value[] row)
    {
        using var memory = _compiler.NewAllowance();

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
                memory.Take(-best.Dequeue().Size);
            }

            var entry = new Entry(HeldRows.Copy(keys), HeldRows.Save(_slots, row), position++);
            memory.Take(entry.Size);
            best.Enqueue(entry, entry);
        }

        foreach (var entry in _compiler.Run.Watch.Sorted(best.UnorderedItems.Select(item => item.Element), Compare))
        {
            _compiler.Run.Watch.Step();
            HeldRows.Restore(_slots, entry.Values, row);
            yield return null;
        }
    }

    private int Compare(Entry left, Entry right)
    {
        var sign = HeldRows.Compare(left.Keys, right.Keys, _order);
        return sign != 0 ? sign : left.Position.CompareTo(right.Position);
    }

    private readonly record struct Entry(Value[] Keys, Value[] Values, long Position)
    {
        public long Size => HeldRows.SizeOf(Keys) + HeldRows.SizeOf(Values);
    }
}
