using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using MongoDB.Bson;

namespace DocSql.Bson;

/// <summary>Walks the fields of a document or the elements of an array, allocating nothing.</summary>
internal struct RawElements(RawValue container)
{
    private readonly byte[] _buffer = container.Buffer;
    private int _next = container.Offset + sizeof(int);
    private int _element;
    private int _value;

    public readonly RawValue Current => new((BsonType)_buffer[_element], _buffer, _value, _next - _value);

    public readonly ReadOnlySpan<byte> Name => _buffer.AsSpan(_element + 1, _value - _element - 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (_buffer[_next] == 0)
            return false;

        // Names are too short for a vectorized search to pay.
        var value = _next + 1;
        while (_buffer[value++] != 0)
        {
        }

        Take(value);
        return true;
    }

    /// <summary>Moves only if the next field has that name.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveTo(ReadOnlySpan<byte> name)
    {
        var end = _next + 1 + name.Length;
        if (_buffer[_next] == 0 || end >= _buffer.Length || _buffer[end] != 0
            || !_buffer.AsSpan(_next + 1, name.Length).SequenceEqual(name))
        {
            return false;
        }

        Take(end + 1);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(int value)
    {
        (_element, _value) = (_next, value);
        _next = value + (BsonType)_buffer[_element] switch
        {
            BsonType.Int32 => 4,
            BsonType.Double or BsonType.DateTime => 8,
            var type => SizeOf(type, _buffer.AsSpan(value)),
        };
    }

    private static int SizeOf(BsonType type, ReadOnlySpan<byte> value) => type switch
    {
        BsonType.Int64 or BsonType.Timestamp => 8,
        BsonType.String or BsonType.JavaScript or BsonType.Symbol => 4 + LengthPrefix(value),
        BsonType.Document or BsonType.Array or BsonType.JavaScriptWithScope => LengthPrefix(value),
        BsonType.ObjectId => 12,
        BsonType.Boolean => 1,
        BsonType.Decimal128 => 16,
        BsonType.Binary => 5 + LengthPrefix(value),
        BsonType.RegularExpression => SizeOfTwoCStrings(value),
        BsonTypes.DbPointer => 4 + LengthPrefix(value) + 12,
        _ => 0,
    };

    private static int LengthPrefix(ReadOnlySpan<byte> value) => BinaryPrimitives.ReadInt32LittleEndian(value);

    private static int SizeOfTwoCStrings(ReadOnlySpan<byte> value)
    {
        var first = value.IndexOf((byte)0) + 1;
        return first + value[first..].IndexOf((byte)0) + 1;
    }
}
