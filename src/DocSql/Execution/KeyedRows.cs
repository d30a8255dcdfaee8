using DocSql.Algebra;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>The rows of the right side of a join, held by the values that must equal the left side's.</summary>
internal sealed class KeyedRows(Compiler compiler, Rel right, Seq<JoinKey> keys, IReadOnlySet<ColumnRef> needed)
{
    private static readonly List<Held> None = [];

    private readonly Operator _input = compiler.Compile(right, needed);
    private readonly Evaluator[] _leftKeys = [.. keys.Select(key => compiler.Compile(key.Left))];
    private readonly Evaluator[] _rightKeys = [.. keys.Select(key => compiler.Compile(key.Right))];
    private readonly int[] _slots = compiler.Slots(right, needed);
    private readonly Value[] _key = new Value[keys.Count];
    private readonly Dictionary<Value[], List<Held>> _table = new(HeldRows.Comparer);
    private readonly Allowance _memory = compiler.NewAllowance();

    public IEnumerable<Held> All => _table.Values.SelectMany(rows => rows);

    /// <summary>Reads the right side. It yields only cursors that must fetch.</summary>
    public IEnumerable<DocumentCursor?> Load(Value[] row)
    {
        foreach (var wait in _input(row))
        {
            if (wait is not null)
            {
                yield return wait;
                continue;
            }

            HeldRows.Evaluate(_rightKeys, row, _key);
            if (!_table.TryGetValue(_key, out var rows))
            {
                _memory.Take(HeldRows.SizeOf(_key));
                _table[HeldRows.Copy(_key)] = rows = new(1);
            }

            rows.Add(new(HeldRows.Save(_slots, row)));
            _memory.Take(HeldRows.SizeOf(rows[^1].Values));
        }
    }

    /// <summary>The rows whose keys equal those of the current left row. NULL equals nothing, unless the key says so.</summary>
    public List<Held> Matching(Value[] row)
    {
        HeldRows.Evaluate(_leftKeys, row, _key);
        for (var i = 0; i < _key.Length; i++)
        {
            if (_key[i].IsNull && !keys[i].NullsMatch)
                return None;
        }

        return _table.GetValueOrDefault(_key, None);
    }

    /// <summary>Makes a row current, or with none sets the side's values to NULL.</summary>
    public void Restore(Held? held, Value[] row)
    {
        compiler.Run.Watch.Step();
        HeldRows.Restore(_slots, held?.Values, row);
    }

    public void Clear()
    {
        _table.Clear();
        _memory.Dispose();
    }

    internal sealed record Held(Value[] Values)
    {
        public bool IsMatched { get; set; }
    }
}
