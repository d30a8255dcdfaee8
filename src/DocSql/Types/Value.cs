using DocSql.Bson;
using MongoDB.Bson;

namespace DocSql.Types;

/// <summary>How a value is held. Booleans are the integers 0 and 1; dates and times are integers of milliseconds.</summary>
internal enum ValueKind : byte { Null, Integer, Double, Decimal, Text, Binary, Stored }

/// <summary>One SQL value, unboxed. Its <see cref="SqlType"/> is known from the plan. The default is NULL.</summary>
internal readonly struct Value : IEquatable<Value>
{
    private readonly object? _reference;
    private readonly long _bits;

    // The kind, and above it the stored type. A processor is slow to copy as a word what it has just written as bytes.
    private readonly long _tag;

    private Value(ValueKind kind, long bits, object? reference = null, BsonType storedType = default) =>
        (_reference, _bits, _tag) = (reference, bits, (long)kind | ((long)storedType << 8));

    public static Value Null => default;

    public ValueKind Kind => (ValueKind)_tag;

    public bool IsNull => Kind == ValueKind.Null;

    public bool IsTrue => Kind == ValueKind.Integer && _bits != 0;

    public bool IsFalse => Kind == ValueKind.Integer && _bits == 0;

    public long AsInteger => _bits;

    public double AsDouble => BitConverter.Int64BitsToDouble(_bits);

    public Numeric AsDecimal => (Numeric)_reference!;

    public string AsText => (string)_reference!;

    public byte[] AsBinary => (byte[])_reference!;

    /// <summary>Missing when the value is NULL.</summary>
    public RawValue AsStored => new((BsonType)(_tag >> 8), (byte[])_reference!, (int)(_bits >> 32), (int)_bits);

    public static Value Of(bool value) => new(ValueKind.Integer, value ? 1 : 0);

    public static Value Of(long value) => new(ValueKind.Integer, value);

    public static Value Of(double value) => new(ValueKind.Double, BitConverter.DoubleToInt64Bits(value));

    public static Value Of(Numeric value) => new(ValueKind.Decimal, 0, value);

    public static Value Of(string value) => new(ValueKind.Text, 0, value);

    public static Value Of(byte[] value) => new(ValueKind.Binary, 0, value);

    public static Value Of(RawValue value) =>
        value.IsNull ? Null : new(ValueKind.Stored, ((long)value.Offset << 32) | (uint)value.Length, value.Buffer, value.Type);

    /// <summary>A value that may be kept after its source has moved on to the next document.</summary>
    public Value Detach() => Kind == ValueKind.Stored ? Of(AsStored.Detach()) : this;

    /// <summary>Equality as GROUP BY sees it: NULL equals NULL, and 1 equals 1.0.</summary>
    public bool Equals(Value other) => Kind == ValueKind.Text && other.Kind == ValueKind.Text
        ? AsText == other.AsText
        : ValueOrder.Compare(this, other) == 0;

    public override bool Equals(object? obj) => obj is Value other && Equals(other);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        switch (Kind)
        {
            case ValueKind.Integer: hash.Add(_bits); break;
            case ValueKind.Double when Doubles.IsInt64(AsDouble): hash.Add((long)AsDouble); break;
            case ValueKind.Double: hash.Add(AsDouble); break;
            case ValueKind.Decimal when AsDecimal.ToInt64() is { } whole: hash.Add(whole); break;
            case ValueKind.Decimal: hash.Add(AsDecimal.ToDouble()); break;
            case ValueKind.Text: return AsText.GetHashCode();
            case ValueKind.Binary: hash.AddBytes(AsBinary); break;
            case ValueKind.Stored: return StoredOrder.HashOf(AsStored);
        }

        return hash.ToHashCode();
    }

    public static bool operator ==(Value left, Value right) => left.Equals(right);

    public static bool operator !=(Value left, Value right) => !left.Equals(right);
}
