using System.Buffers.Binary;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;

namespace DocSql.Sources.Server;

/// <summary>
/// Takes the place of a serializer, and copies the array of a batch as it is: from its first document to its closing byte.
/// </summary>
internal sealed class PageWriter : SerializerBase<int>
{
    private byte[] _bytes = [];
    private int _length;

    /// <summary>Where the next document of a page starts, given where one ends. Past the closing byte if there is none.</summary>
    public static int After(byte[] page, int end)
    {
        // Between two documents lie a type and a name, which ends with 0 as the array does.
        while (page[end++] != 0)
        {
        }

        return end;
    }

    /// <summary>Gives what was written, and goes on in the bytes of a page that has been used up.</summary>
    public ArraySegment<byte> Exchange(ArraySegment<byte> used)
    {
        var written = new ArraySegment<byte>(_bytes, 0, _length);
        (_bytes, _length) = (used.Array ?? [], 0);
        return written;
    }

    // The driver allocates for each call, so one call takes all of the batch.
    public override int Deserialize(BsonDeserializationContext context, BsonDeserializationArgs args)
    {
        var stream = ((BsonBinaryReader)context.Reader).BsonStream;
        var start = stream.Position;
        context.Reader.SkipValue();

        var size = (int)(stream.Length - start);
        if (size > _bytes.Length)
            _bytes = GC.AllocateUninitializedArray<byte>(size + size / 8);
        stream.Position = start;
        stream.ReadBytes(_bytes, 0, size);

        var end = EndOfDocument(0, size);
        while (_bytes[end] != 0)
        {
            var name = _bytes.AsSpan(end..size).IndexOf((byte)0);
            end = _bytes[end] == (byte)BsonType.Document && name > 0 ? EndOfDocument(end + name + 1, size) : throw NoDocument();
        }

        stream.Position = start + end;
        return _length = end;
    }

    private static FormatException NoDocument() => new("A batch holds something that is no document.");

    private int EndOfDocument(int start, int limit) =>
        BinaryPrimitives.TryReadInt32LittleEndian(_bytes.AsSpan(start..limit), out var size) && size > 4 && size < limit - start
            ? start + size
            : throw NoDocument();
}
