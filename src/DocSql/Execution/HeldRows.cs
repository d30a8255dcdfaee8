using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>Copies of values that an operator keeps while its input moves on.</summary>
internal static class HeldRows
{
    private const int ArrayOverhead = 56;
    private const int ValueSize = 24;

    /// <summary>Equality as GROUP BY sees it.</summary>
    public static IEqualityComparer<Value[]> Comparer { get; } =
        EqualityComparer<Value[]>.Create((left, right) => left.AsSpan().SequenceEqual(right), values =>
        {
            var hash = new HashCode();
            foreach (var value in values)
                hash.Add(value);
            return hash.ToHashCode();
        });

    public static int Compare(Value[] left, Value[] right, Seq<OrderKey> order)
    {
        for (var i = 0; i < left.Length; i++)
        {
            if (ValueOrder.Compare(left[i], right[i]) is not 0 and var sign)
                return order[i].IsDescending ? -sign : sign;
        }

        return 0;
    }

    public static void Evaluate(Evaluator[] evaluators, Value[] row, Value[] into)
    {
        for (var i = 0; i < evaluators.Length; i++)
            into[i] = evaluators[i](row);
    }

    public static Value[] Save(int[] slots, Value[] row)
    {
        var saved = new Value[slots.Length];
        for (var i = 0; i < slots.Length; i++)
            saved[i] = row[slots[i]].Detach();
        return saved;
    }

    public static Value[] Copy(Value[] values) => Array.ConvertAll(values, value => value.Detach());

    /// <summary>Puts saved values back, or NULLs when there are none.</summary>
    public static void Restore(int[] slots, Value[]? saved, Value[] row)
    {
        for (var i = 0; i < slots.Length; i++)
            row[slots[i]] = saved is null ? Value.Null : saved[i];
    }

    /// <summary>About how many bytes they take.</summary>
    public static long SizeOf(params ReadOnlySpan<Value> values)
    {
        long size = ArrayOverhead;
        foreach (var value in values)
        {
            size += ValueSize + value.Kind switch
            {
                ValueKind.Text => ValueSize + 2 * value.AsText.Length,
                ValueKind.Binary => ValueSize + value.AsBinary.Length,
                ValueKind.Stored => ValueSize + value.AsStored.Length,
                ValueKind.Decimal => 4 * ValueSize,
                _ => 0,
            };
        }

        return size;
    }
}
