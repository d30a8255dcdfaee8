using System.Buffers.Binary;
using MongoDB.Bson;

namespace DocSql.Bson;

/// <summary>Walks the fields of a document or the elements of an array, allocating nothing.</summary>
internal struct RawElements(RawValue container)
{
    private readonly byte[] _buffer = container.Buffer;
    private int _next = container.Offset + sizeof(int);
    private int _nameOffset;
    private int _nameLength;

    public RawValue Current { get; private set; }

    public readonly ReadOnlySpan<byte> Name => _buffer.AsSpan(_nameOffset, _nameLength);

    public bool MoveNext()
    {
        var type = (BsonType)_buffer[_next];
        if (type == BsonType.EndOfDocument)
            return false;

        _nameOffset = _next + 1;
        _nameLength = _buffer.AsSpan(_nameOffset).IndexOf((byte)0);
        var start = _nameOffset + _nameLength + 1;
        Current = new(type, _buffer, start, SizeOf(type, _buffer.AsSpan(start)));
        _next = start + Current.Length;
        return true;
    }

    private static int SizeOf(BsonType type, ReadOnlySpan<byte> value) => type switch
    {
        BsonType.Int32 => 4,
        BsonType.Double or BsonType.Int64 or BsonType.DateTime or BsonType.Timestamp => 8,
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
