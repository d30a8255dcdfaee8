using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>Runs an <see cref="Aggregate"/>.</summary>
internal sealed class HashAggregate(Compiler compiler, Aggregate aggregate)
{
    private const int AccumulatorSize = 64;

    private readonly Operator _input = compiler.Compile(aggregate.Input, aggregate.Needs([]));
    private readonly Evaluator[] _keys = [.. aggregate.Keys.Select(key => compiler.Compile(key.Value))];
    private readonly Evaluator[] _arguments = [.. aggregate.Calls.Select(call => compiler.Compile(call.Argument))];
    private readonly int[] _keySlots = [.. aggregate.Keys.Select(key => compiler.Slot(key.Column.Ref))];
    private readonly int[] _resultSlots = [.. aggregate.Calls.Select(call => compiler.Slot(call.Column.Ref))];

    public IEnumerable<DocumentCursor?> Rows(Value[] row)
    {
        var groups = new Dictionary<Value[], Accumulator[]>(HeldRows.Comparer);
        var key = new Value[_keys.Length];
        if (_keys is [])
            groups[key] = Start(key);

        foreach (var wait in _input(row))
        {
            if (wait is not null)
            {
                yield return wait;
                continue;
            }

            HeldRows.Evaluate(_keys, row, key);
            if (!groups.TryGetValue(key, out var group))
                groups[HeldRows.Copy(key)] = group = Start(key);

            for (var i = 0; i < group.Length; i++)
            {
                if (_arguments[i](row) is { IsNull: false } value)
                    group[i].Add(value);
            }
        }

        foreach (var (values, group) in groups)
        {
            compiler.Run.Watch.Step();
            HeldRows.Restore(_keySlots, values, row);
            for (var i = 0; i < group.Length; i++)
                row[_resultSlots[i]] = group[i].Result;
            yield return null;
        }
    }

    private Accumulator[] Start(Value[] key)
    {
        compiler.Hold(HeldRows.SizeOf(key) + AccumulatorSize * _arguments.Length);
        return
        [
            .. aggregate.Calls.Select(call => call.IsDistinct
                ? new Distinct(call.Function.Start(), value => compiler.Hold(HeldRows.SizeOf(value)))
                : call.Function.Start()),
        ];
    }
}
