using DocSql.Sources.Server;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;

namespace DocSql.Tests.Sources;

/// <summary>No real server sends such a batch, so the serializer is called as the driver would call it.</summary>
public sealed class PageTests
{
    [Theory]
    [InlineData("[{}, -3]")]
    [InlineData("[{}, 1000000]")]
    [InlineData("[{}, null]")]
    [InlineData("[7]")]
    public void A_batch_that_holds_no_documents_is_refused(string batch)
    {
        using var reader = new BsonBinaryReader(new MemoryStream(BsonDocument.Parse($"{{ batch: {batch} }}").ToBson()));
        reader.ReadStartDocument();
        reader.ReadName();
        reader.ReadStartArray();
        reader.ReadBsonType();

        Assert.Throws<FormatException>(() => new PageWriter().Deserialize(BsonDeserializationContext.CreateRoot(reader)));
    }
}
