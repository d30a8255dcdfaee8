using DocSql.Algebra;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>Runs a <see cref="Window"/>. It holds all rows, and then orders and computes one partition at a time.</summary>
internal sealed class Windowing(Compiler compiler, Window window, IReadOnlySet<ColumnRef> needed)
{
    private readonly Operator _input = compiler.Compile(window.Input, window.Needs(needed));
    private readonly Evaluator[] _partition = [.. window.Partition.Select(compiler.Compile)];
    private readonly Evaluator[] _order = [.. window.Order.Select(key => compiler.Compile(key.Value))];
    private readonly int[] _slots = compiler.Slots(window.Input, needed);
    private readonly int[] _resultSlots = [.. window.Calls.Select(call => compiler.Slot(call.Column.Ref))];
    private readonly Evaluator[][] _operands =
        [.. window.Calls.Select(call => OperandsOf(call).Select(compiler.Compile).ToArray())];

    public IEnumerable<DocumentCursor?> Rows(Value[] row)
    {
        using var memory = compiler.NewAllowance();
        var partitions = new Dictionary<Value[], List<WindowRow>>(HeldRows.Comparer);
        foreach (var wait in _input(row))
        {
            if (wait is not null)
            {
                yield return wait;
                continue;
            }

            Value[] Evaluate(Evaluator[] evaluators) => Array.ConvertAll(evaluators, evaluate => evaluate(row).Detach());

            var key = Evaluate(_partition);
            var held = new WindowRow(Evaluate(_order), Array.ConvertAll(_operands, Evaluate), HeldRows.Save(_slots, row));
            memory.Take(SizeOf(held));
            if (!partitions.TryGetValue(key, out var rows))
            {
                memory.Take(HeldRows.SizeOf(key));
                partitions[key] = rows = [];
            }

            rows.Add(held);
        }

        foreach (var rows in partitions.Values)
        {
            var partition = new WindowPartition(rows, window.Order, compiler.Run.Watch);
            var results = window.Calls.Select(partition.Compute).ToList();
            foreach (var (at, held) in partition.Rows.Index())
            {
                compiler.Run.Watch.Step();
                HeldRows.Restore(_slots, held.Values, row);
                for (var call = 0; call < results.Count; call++)
                    row[_resultSlots[call]] = results[call][at];
                yield return null;
            }
        }
    }

    // Its two edges, then its arguments.
    private static Seq<Scalar> OperandsOf(WindowCall call) =>
        [call.Frame.Start.Reach ?? Literal.True, call.Frame.End.Reach ?? Literal.True, .. call.Arguments];

    private static long SizeOf(WindowRow held) =>
        HeldRows.SizeOf(held.Order) + HeldRows.SizeOf(held.Values) + held.Operands.Sum(values => HeldRows.SizeOf(values));
}
