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
    private readonly Evaluator[][] _orders =
        [.. aggregate.Calls.Select(call => call.Order.Select(key => compiler.Compile(key.Value)).ToArray())];
    private readonly bool[] _keepsValues = [.. aggregate.Calls.Select(call => call.Function.KeepsOrder)];
    private readonly int[] _keySlots = [.. aggregate.Keys.Select(key => compiler.Slot(key.Column.Ref))];
    private readonly int[] _resultSlots = [.. aggregate.Calls.Select(call => compiler.Slot(call.Column.Ref))];

    public IEnumerable<DocumentCursor?> Rows(Value[] row)
    {
        using var memory = compiler.NewAllowance();
        var groups = new Dictionary<Value[], Accumulator[]>(HeldRows.Comparer);
        var key = new Value[_keys.Length];
        if (_keys is [])
            groups[key] = Start(key, memory);

        foreach (var wait in _input(row))
        {
            if (wait is not null)
            {
                yield return wait;
                continue;
            }

            HeldRows.Evaluate(_keys, row, key);
            if (!groups.TryGetValue(key, out var group))
                groups[HeldRows.Copy(key)] = group = Start(key, memory);

            for (var i = 0; i < group.Length; i++)
            {
                if (_arguments[i](row) is not { IsNull: false } value)
                    continue;

                if (_keepsValues[i])
                    memory.Take(HeldRows.SizeOf(value));
                if (group[i] is InOrder ordered)
                {
                    var position = Array.ConvertAll(_orders[i], evaluate => evaluate(row).Detach());
                    memory.Take(HeldRows.SizeOf(position));
                    ordered.Add(value, position);
                }
                else
                {
                    group[i].Add(value);
                }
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

    private Accumulator[] Start(Value[] key, Allowance memory)
    {
        memory.Take(HeldRows.SizeOf(key) + AccumulatorSize * _arguments.Length);
        return
        [
            .. aggregate.Calls.Select(call =>
            {
                var total = call.Function.Start();
                if (call.IsDistinct)
                    total = new Distinct(total, value => memory.Take(HeldRows.SizeOf(value)));
                return call.Order is [] ? total : new InOrder(total, call.Order, compiler.Run.Watch);
            }),
        ];
    }

    /// <summary>Holds the values of a group, and passes them on in order when the result is asked for.</summary>
    private sealed class InOrder(Accumulator inner, Seq<OrderKey> order, Watch watch) : Accumulator
    {
        private readonly List<(Value Value, Value[] Key)> _values = [];

        public override Value Result
        {
            get
            {
                foreach (var (value, _) in watch.Sorted(_values, (a, b) => HeldRows.Compare(a.Key, b.Key, order)))
                    inner.Add(value);
                _values.Clear();
                return inner.Result;
            }
        }

        public override void Add(in Value value) => Add(value, new Value[order.Count]);

        public void Add(Value value, Value[] key) => _values.Add((value, key));
    }
}
