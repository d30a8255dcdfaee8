namespace DocSql.Types;

/// <summary>The order of SQL values: NULL first, NaN below every other number, text by code point.</summary>
internal static class ValueOrder
{
    public static Comparer<Value> Comparer { get; } = Comparer<Value>.Create((left, right) => Compare(left, right));

    public static int Compare(in Value left, in Value right) => (left.Kind, right.Kind) switch
    {
        (ValueKind.Integer, ValueKind.Integer) => left.AsInteger.CompareTo(right.AsInteger),
        (ValueKind.Double, ValueKind.Double) => left.AsDouble.CompareTo(right.AsDouble),
        (ValueKind.Text, ValueKind.Text) => Compare(left.AsText, right.AsText),
        (ValueKind.Integer, ValueKind.Double) => Compare(left.AsInteger, right.AsDouble),
        (ValueKind.Double, ValueKind.Integer) => -Compare(right.AsInteger, left.AsDouble),
        (ValueKind.Binary, ValueKind.Binary) => left.AsBinary.AsSpan().SequenceCompareTo(right.AsBinary),
        (ValueKind.Stored, ValueKind.Stored) => StoredOrder.Compare(left.AsStored, right.AsStored),
        ( >= ValueKind.Integer and <= ValueKind.Decimal, >= ValueKind.Integer and <= ValueKind.Decimal) =>
            Numeric.Compare(Exactly(left), Exactly(right)),
        _ => (int)left.Kind - (int)right.Kind,
    };

    public static int Compare(string left, string right)
    {
        var common = left.AsSpan().CommonPrefixLength(right);
        return common == left.Length || common == right.Length
            ? left.Length - right.Length
            : Weight(left[common]) - Weight(right[common]);

        // In UTF-16 the surrogates, which spell the highest code points, lie below U+E000.
        static int Weight(char unit) => char.IsSurrogate(unit) ? unit + 0x10000 : unit;
    }

    private static int Compare(long integer, double real)
    {
        var rough = ((double)integer).CompareTo(real);
        return rough != 0 ? rough : ((Int128)integer).CompareTo((Int128)real);
    }

    private static Numeric Exactly(in Value number) => number.Kind switch
    {
        ValueKind.Integer => Numeric.Of((Int128)number.AsInteger),
        ValueKind.Double => Numeric.Of(number.AsDouble, digits: Numeric.Precision),
        _ => number.AsDecimal,
    };
}
