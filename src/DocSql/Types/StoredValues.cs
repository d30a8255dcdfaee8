using System.Runtime.CompilerServices;
using System.Text;
using DocSql.Bson;
using MongoDB.Bson;

namespace DocSql.Types;

/// <summary>Reads a stored value as a SQL type, if nothing is lost by that.</summary>
internal static class StoredValues
{
    /// <summary>NULL for a null, and for a value that the type cannot hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Value Read(RawValue stored, BaseType type) => stored.Type switch
    {
        BsonType.Int32 when type is BaseType.Integer or BaseType.BigInt => Value.Of(stored.AsInt32),
        BsonType.Int64 when type is BaseType.BigInt => Value.Of(stored.AsInt64),
        BsonType.Double when type is BaseType.Double => Value.Of(stored.AsDouble),
        BsonType.DateTime when type is BaseType.Timestamp && Instants.InRange(stored.AsInt64) => Value.Of(stored.AsInt64),
        _ => Convert(stored, type),
    };

    private static Value Convert(RawValue stored, BaseType type) => (stored.Type, type) switch
    {
        (RawValue.Missing or BsonType.Null or BsonType.Undefined, _) => Value.Null,
        (_, BaseType.Text) => Value.Of(StoredText.Show(stored)),
        (_, BaseType.Mixed or BaseType.Stored) => Value.Of(stored),
        (_, BaseType.Binary) => Value.Of(Bytes(stored)),
        (_, BaseType.Timestamp) => Instant(stored),
        (_, BaseType.Date) => Instant(stored) is var day && Instants.Into(day.AsInteger, Instants.Day) == 0 ? day : Value.Null,
        (BsonType.Boolean, _) => Narrow(Value.Of(stored.AsBoolean), type),
        (BsonType.String, BaseType.Boolean) when stored.AsString is "true" or "false" => Value.Of(stored.AsString == "true"),
        (BsonType.String, _) => Narrow(NumberShownAs(stored.AsString), type),
        _ => Narrow(Number(stored), type),
    };

    /// <summary>NULL unless the value is a number.</summary>
    public static Value Number(RawValue stored) => stored.Type switch
    {
        BsonType.Int32 => Value.Of(stored.AsInt32),
        BsonType.Int64 => Value.Of(stored.AsInt64),
        BsonType.Double => Value.Of(stored.AsDouble),
        BsonType.Decimal128 => Value.Of(Numeric.Of(stored.AsDecimal128)),
        _ => Value.Null,
    };

    /// <summary>The number that is shown as exactly this text, or NULL. Reading "007" as 7 would lose the zeros.</summary>
    public static Value NumberShownAs(string text)
    {
        if (Doubles.Parse(text) is not { } real)
            return Value.Null;
        if (Doubles.Format(real) == text)
            return Value.Of(real);
        return Numeric.Parse(text)?.Trimmed() is { } exact && exact.ToString() == text ? Value.Of(exact) : Value.Null;
    }

    /// <summary>The same number in a numeric type, or NULL when that type cannot show it.</summary>
    public static Value Narrow(Value number, BaseType type)
    {
        long? whole = number.Kind switch
        {
            ValueKind.Integer => number.AsInteger,
            ValueKind.Double when Doubles.IsInt64(number.AsDouble) => (long)number.AsDouble,
            ValueKind.Decimal when type != BaseType.Decimal => number.AsDecimal.ToInt64(),
            _ => null,
        };

        return (type, number.Kind) switch
        {
            (_, ValueKind.Null) or (BaseType.Double, ValueKind.Double) or (BaseType.Decimal, ValueKind.Decimal) => number,
            (BaseType.Decimal, ValueKind.Double) => Value.Of(Numeric.Of(number.AsDouble)),
            (BaseType.Decimal, _) => Value.Of(Numeric.Of((Int128)number.AsInteger)),
            (BaseType.Double, _) when whole is { } integer =>
                (Int128)(double)integer == integer ? Value.Of((double)integer) : Value.Null,
            (BaseType.Double, _) when number.AsDecimal.ToDouble() is var real =>
                Numeric.Compare(Numeric.Of(real), number.AsDecimal) == 0 ? Value.Of(real) : Value.Null,
            _ => whole is { } integer && type.Holds(integer) ? Value.Of(integer) : Value.Null,
        };
    }

    private static byte[] Bytes(RawValue stored) => stored.StoredType is StoredTypes.BinData or StoredTypes.Uuid
        ? stored.BinaryBytes[(stored.BinarySubType == (BsonBinarySubType)2 && stored.BinaryBytes.Length >= 4 ? 4 : 0)..].ToArray()
        : Encoding.UTF8.GetBytes(StoredText.Show(stored));

    private static Value Instant(RawValue stored) => stored.Type switch
    {
        BsonType.DateTime when Instants.InRange(stored.AsInt64) => Value.Of(stored.AsInt64),
        BsonType.Timestamp => Value.Of(stored.TimestampSeconds * Instants.Second),
        BsonType.String when Instants.ParseTimestamp(stored.AsString) is { } instant => Value.Of(instant),
        _ => Value.Null,
    };
}
