using System.Diagnostics;
using DocSql.Algebra;
using DocSql.Sources;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Execution;

/// <summary>Runs a correlated subquery for one outer row. All it reads from a source is spooled, so it never waits.</summary>
internal static class Subqueries
{
    private const int MaxRememberedBytes = 8 << 20;

    public static Evaluator Compile(Compiler compiler, Subquery inner)
    {
        var output = inner.Kind == SubqueryKind.Exists ? [] : inner.Plan.Output.Select(column => column.Ref).ToHashSet();
        var (plan, argument) = (compiler.Compile(inner.Plan, output), compiler.Compile(inner.Argument));
        var slot = output.Select(compiler.Slot).FirstOrDefault();
        IEnumerable<Value> Values(Value[] row) =>
            plan(row).Select(wait => wait is null ? row[slot] : throw new UnreachableException());

        Evaluator evaluate = inner.Kind switch
        {
            SubqueryKind.Exists => row => Value.Of(plan(row).Any()),
            SubqueryKind.Single => row => Values(row).Take(2).Select(value => value.Detach()).ToList() switch
            {
                [] => argument(row),
                [var only] => only,
                _ => throw Subquery.TooManyRows(),
            },
            _ => row => Contains(Values(row), argument(row)),
        };
        var readsSpool = inner.Plan.Nodes.Any(node => node is Spool);
        return readsSpool ? Remembering(evaluate, [.. inner.References.Select(compiler.Compile)]) : evaluate;
    }

    public static Operator Spool(Compiler compiler, Spool spool, IEnumerable<ColumnRef> needed)
    {
        var held = new KeyedRows(compiler, spool.Input, spool.Keys, spool.Needs(needed));
        compiler.Preload(held.Load);
        return row => held.Matching(row).Select(DocumentCursor? (match) =>
        {
            held.Restore(match, row);
            return null;
        });
    }

    private static Value Contains(IEnumerable<Value> values, Value sought)
    {
        var isUnknown = false;
        foreach (var value in values)
        {
            if (!sought.IsNull && value == sought)
                return Value.Of(true);
            isUnknown |= sought.IsNull || value.IsNull;
        }

        return isUnknown ? Value.Null : Value.Of(false);
    }

    // Many outer rows share a key, and each would otherwise read all the rows that have it.
    private static Evaluator Remembering(Evaluator evaluate, Evaluator[] outer)
    {
        var (known, key) = (new Dictionary<Value[], Value>(HeldRows.Comparer), new Value[outer.Length]);
        var bytes = 0L;
        return row =>
        {
            HeldRows.Evaluate(outer, row, key);
            if (known.TryGetValue(key, out var result))
                return result;

            result = evaluate(row).Detach();
            if (bytes < MaxRememberedBytes && !Array.Exists(key, part => IsDocumentOrArray(part)))
            {
                known[HeldRows.Copy(key)] = result;
                bytes += HeldRows.SizeOf(key) + HeldRows.SizeOf(result);
            }

            return result;
        };
    }

    private static bool IsDocumentOrArray(Value value) =>
        value.Kind == ValueKind.Stored && value.AsStored.Type is BsonType.Document or BsonType.Array;
}
