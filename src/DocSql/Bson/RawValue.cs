using System.Buffers.Binary;
using System.Text;
using MongoDB.Bson;

namespace DocSql.Bson;

/// <summary>
/// One BSON value, read in place from a buffer that is known to be well formed.
/// The default value stands for a missing field.
/// </summary>
internal readonly struct RawValue(BsonType type, byte[] buffer, int offset, int length)
{
    public const BsonType Missing = BsonType.EndOfDocument;

    public BsonType Type => type;

    public byte[] Buffer => buffer;

    public int Offset => offset;

    public int Length => length;

    public ReadOnlySpan<byte> Bytes => buffer.AsSpan(offset, length);

    public bool IsNull => type is Missing or BsonType.Null or BsonType.Undefined;

    public bool AsBoolean => buffer[offset] != 0;

    public int AsInt32 => BinaryPrimitives.ReadInt32LittleEndian(Bytes);

    /// <summary>A long, or the milliseconds of a date.</summary>
    public long AsInt64 => BinaryPrimitives.ReadInt64LittleEndian(Bytes);

    public double AsDouble => BinaryPrimitives.ReadDoubleLittleEndian(Bytes);

    public Decimal128 AsDecimal128 => Decimal128.FromIEEEBits(
        BinaryPrimitives.ReadUInt64LittleEndian(Bytes[8..]), BinaryPrimitives.ReadUInt64LittleEndian(Bytes));

    public uint TimestampSeconds => BinaryPrimitives.ReadUInt32LittleEndian(Bytes[4..]);

    /// <summary>The characters of a string, a symbol or code.</summary>
    public ReadOnlySpan<byte> Utf8 => Bytes[4..^1];

    public string AsString => Encoding.UTF8.GetString(Utf8);

    public BsonBinarySubType BinarySubType => (BsonBinarySubType)buffer[offset + 4];

    public ReadOnlySpan<byte> BinaryBytes => Bytes[5..];

    public bool IsUuid => type == BsonType.Binary && BinarySubType == BsonBinarySubType.UuidStandard && length == 21;

    public static RawValue Document(byte[] buffer, int offset = 0) =>
        new(BsonType.Document, buffer, offset, BinaryPrimitives.ReadInt32LittleEndian(buffer.AsSpan(offset)));

    // The driver's writer is slow to start, and most parameters are texts and whole numbers.
    public static RawValue Of(BsonValue value) => value switch
    {
        BsonString { Value: var text } when Encoding.UTF8.GetBytes(text) is var utf8 =>
            Of(BsonType.String, [.. LittleEndian(utf8.Length + 1)[..4], .. utf8, 0]),
        BsonInt32 whole => Of(BsonType.Int32, LittleEndian(whole.Value)[..4]),
        BsonInt64 whole => Of(BsonType.Int64, LittleEndian(whole.Value)),
        _ => Document(new BsonDocument("v", value).ToBson()).Field("v"u8),
    };

    /// <summary>A copy that outlives the page or chunk this value was read from.</summary>
    public RawValue Detach() => type == Missing ? this : new(type, Bytes.ToArray(), 0, length);

    /// <summary>The first field of that name. Missing when there is none, or when this is no document.</summary>
    public RawValue Field(ReadOnlySpan<byte> utf8Name)
    {
        if (type != BsonType.Document)
            return default;

        for (var fields = new RawElements(this); fields.MoveNext();)
        {
            if (fields.Name.SequenceEqual(utf8Name))
                return fields.Current;
        }

        return default;
    }

    /// <summary>The fields of a document or the elements of an array.</summary>
    public RawElements GetEnumerator() => new(this);

    private static RawValue Of(BsonType type, byte[] bytes) => new(type, bytes, 0, bytes.Length);

    private static byte[] LittleEndian(long number)
    {
        var bytes = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, number);
        return bytes;
    }
}
