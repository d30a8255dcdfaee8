using System.Buffers.Binary;
using DocSql.Bson;
using MongoDB.Bson;

namespace DocSql.Sources.Files;

/// <summary>Gives a document that has no _id one made from its position, so that its rows have a key on every read.</summary>
internal sealed class PositionalIds
{
    private readonly BsonBuffer _output = new();

    public RawValue Ensure(RawValue document, long position)
    {
        if (document.Field("_id"u8).Type != RawValue.Missing)
            return document;

        _output.Truncate(0);
        var start = _output.BeginSized();
        _output.WriteByte((byte)BsonType.ObjectId);
        _output.WriteCString("_id"u8);
        _output.WriteInt32(0);
        BinaryPrimitives.WriteInt64BigEndian(_output.Append(sizeof(long)), position);
        _output.Write(document.Bytes[sizeof(int)..]);
        _output.EndSized(start);
        return _output.DocumentAt(start);
    }
}
