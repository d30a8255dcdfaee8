using DocSql.Algebra;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>Runs a <see cref="Join"/>. It holds the right side, by the values that must equal the left's, and streams the left.</summary>
internal sealed class HashJoin
{
    private readonly Compiler _compiler;
    private readonly JoinKind _kind;
    private readonly Side _left;
    private readonly Side _right;
    private readonly Evaluator _condition;

    public HashJoin(Compiler compiler, Join join, IEnumerable<ColumnRef> needed)
    {
        var (needs, left, right) = (join.Needs(needed), join.Left.OutputSet, join.Right.OutputSet);
        var (equalities, others) = join.Condition.Conjuncts.Partition(test => Equalities.Across(test, left, right) is not null);
        var keys = equalities.Map(test => Equalities.Across(test, left, right)!.Value);

        Side SideOf(Rel input, Seq<Scalar> values) =>
            new(compiler.Compile(input, needs), [.. values.Select(compiler.Compile)], compiler.Slots(input, needs));

        (_compiler, _kind, _condition) = (compiler, join.Kind, compiler.Compile(Scalars.And(others)));
        (_left, _right) = (SideOf(join.Left, keys.Map(key => key.Left)), SideOf(join.Right, keys.Map(key => key.Right)));
    }

    public IEnumerable<DocumentCursor?> Rows(Value[] row)
    {
        var table = new Dictionary<Value[], List<Held>>(HeldRows.Comparer);
        var key = new Value[_right.Keys.Length];
        foreach (var wait in _right.Rows(row))
        {
            if (wait is not null)
                yield return wait;
            else if (_right.TryKey(row, key) || _kind == JoinKind.Full)
                Add(table, key, HeldRows.Save(_right.Slots, row));
        }

        foreach (var wait in _left.Rows(row))
        {
            if (wait is not null)
            {
                yield return wait;
                continue;
            }

            var isMatched = false;
            var candidates = _left.TryKey(row, key) ? table.GetValueOrDefault(key) : null;
            for (var i = 0; i < candidates?.Count; i++)
            {
                _compiler.Run.Watch.Step();
                HeldRows.Restore(_right.Slots, candidates[i].Values, row);
                if (_condition(row).IsTrue)
                {
                    isMatched = candidates[i].IsMatched = true;
                    yield return null;
                }
            }

            if (!isMatched && _kind != JoinKind.Inner)
            {
                HeldRows.Restore(_right.Slots, null, row);
                yield return null;
            }
        }

        foreach (var unmatched in _kind == JoinKind.Full ? table.Values.SelectMany(rows => rows).Where(held => !held.IsMatched) : [])
        {
            HeldRows.Restore(_left.Slots, null, row);
            HeldRows.Restore(_right.Slots, unmatched.Values, row);
            yield return null;
        }
    }

    private void Add(Dictionary<Value[], List<Held>> table, Value[] key, Value[] values)
    {
        if (!table.TryGetValue(key, out var rows))
        {
            _compiler.Hold(HeldRows.SizeOf(key));
            table[HeldRows.Copy(key)] = rows = new(1);
        }

        _compiler.Hold(HeldRows.SizeOf(values));
        rows.Add(new(values));
    }

    private sealed record Held(Value[] Values)
    {
        public bool IsMatched { get; set; }
    }

    private sealed record Side(Operator Rows, Evaluator[] Keys, int[] Slots)
    {
        /// <summary>False when a part of the key is NULL, which joins nothing.</summary>
        public bool TryKey(Value[] row, Value[] key)
        {
            HeldRows.Evaluate(Keys, row, key);
            return !Array.Exists(key, value => value.IsNull);
        }
    }
}
