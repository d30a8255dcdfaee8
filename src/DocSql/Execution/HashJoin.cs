using DocSql.Algebra;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>Runs a <see cref="Join"/>. It holds the right side and streams the left.</summary>
internal sealed class HashJoin
{
    private readonly JoinKind _kind;
    private readonly Operator _left;
    private readonly int[] _leftSlots;
    private readonly KeyedRows _right;
    private readonly Evaluator _condition;
    private readonly bool _isPreloaded;

    public HashJoin(Compiler compiler, Join join, IEnumerable<ColumnRef> needed)
    {
        var needs = join.Needs(needed);
        var (keys, others) = Equalities.Split(join.Condition, join.Left.OutputSet, join.Right.OutputSet);

        // A side that is the same in every run of a subquery is held once.
        _isPreloaded = join is { Kind: not JoinKind.Full, Right: Spool { Keys: [] } };
        _right = new(compiler, _isPreloaded ? join.Right.Inputs[0] : join.Right, keys, needs);
        if (_isPreloaded)
            compiler.Preload(_right.Load);

        (_left, _leftSlots) = (compiler.Compile(join.Left, needs), compiler.Slots(join.Left, needs));
        (_kind, _condition) = (join.Kind, compiler.Compile(Scalars.And(others)));
    }

    public IEnumerable<DocumentCursor?> Rows(Value[] row)
    {
        if (!_isPreloaded)
        {
            _right.Clear();
            foreach (var wait in _right.Load(row))
                yield return wait;
        }

        foreach (var wait in _left(row))
        {
            if (wait is not null)
            {
                yield return wait;
                continue;
            }

            var isMatched = false;
            foreach (var candidate in _right.Matching(row))
            {
                _right.Restore(candidate, row);
                if (_condition(row).IsTrue)
                {
                    isMatched = candidate.IsMatched = true;
                    yield return null;
                }
            }

            if (!isMatched && _kind != JoinKind.Inner)
            {
                _right.Restore(null, row);
                yield return null;
            }
        }

        foreach (var unmatched in _kind == JoinKind.Full ? _right.All.Where(held => !held.IsMatched) : [])
        {
            HeldRows.Restore(_leftSlots, null, row);
            _right.Restore(unmatched, row);
            yield return null;
        }
    }
}
