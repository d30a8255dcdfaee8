using System.Buffers.Binary;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;

namespace DocSql.Sources.Server;

/// <summary>Takes the place of a serializer, and lays the documents of a batch end to end.</summary>
internal sealed class PageWriter : SerializerBase<int>
{
    private byte[] _bytes = [];
    private int _length;

    /// <summary>Gives what was written, and goes on in the bytes of a page that has been used up.</summary>
    public ArraySegment<byte> Exchange(ArraySegment<byte> used)
    {
        var written = new ArraySegment<byte>(_bytes, 0, _length);
        (_bytes, _length) = (used.Array ?? [], 0);
        return written;
    }

    // The driver allocates for each call, so one call takes the rest of the batch's array, up to its closing byte.
    public override int Deserialize(BsonDeserializationContext context, BsonDeserializationArgs args)
    {
        var stream = ((BsonBinaryReader)context.Reader).BsonStream;
        var start = stream.Position;
        context.Reader.SkipValue();
        stream.Position = start;

        for (Copy(stream); stream.ReadByte() == (byte)BsonType.Document; Copy(stream))
            stream.SkipCString();
        stream.Position--;
        return _length;
    }

    private void Copy(BsonStream stream)
    {
        var size = stream.ReadInt32();
        if (_length + size > _bytes.Length)
            Array.Resize(ref _bytes, _length + size + (int)(stream.Length - stream.Position));

        BinaryPrimitives.WriteInt32LittleEndian(_bytes.AsSpan(_length), size);
        stream.ReadBytes(_bytes, _length + sizeof(int), size - sizeof(int));
        _length += size;
    }
}
