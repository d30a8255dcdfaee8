using System.Text;
using DocSql.Bson;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;

namespace DocSql.Sources.Files;

/// <summary>Turns a document in the mongo shell's syntax into BSON, with the driver's parser.</summary>
internal static class ShellTranscoder
{
    private static readonly BsonBinaryWriterSettings Settings = new()
    {
        FixOldBinarySubTypeOnOutput = false,
        MaxDocumentSize = int.MaxValue,
        MaxSerializationDepth = int.MaxValue,
    };

    /// <summary>The driver does not say where it failed, so faults are placed where the text stopped being JSON.</summary>
    public static RawValue Transcode(ReadOnlySpan<byte> text, int faultOffset)
    {
        try
        {
            var output = new MemoryStream();
            using var reader = new JsonReader(Encoding.UTF8.GetString(text));
            using var writer = new BsonBinaryWriter(output, Settings);
            CopyDocument(reader, writer);
            if (!reader.IsAtEndOfFile())
                throw new FormatException();

            var document = RawValue.Document(output.GetBuffer());
            BsonValidator.Validate(document.Bytes);
            return document;
        }
        catch (FileFaultException fault)
        {
            throw fault.At(faultOffset);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The parser reports bad input with many types of exception.
            throw FileFaultException.Broken(
                "the document is not valid JSON from here on, nor shell syntax that can be read",
                "Correct it, or export the file with mongoexport").At(faultOffset);
        }
    }

    private static void CopyDocument(JsonReader reader, BsonBinaryWriter writer)
    {
        reader.ReadStartDocument();
        writer.WriteStartDocument();
        while (reader.ReadBsonType() != BsonType.EndOfDocument)
        {
            writer.WriteName(reader.ReadName());
            CopyValue(reader, writer);
        }

        reader.ReadEndDocument();
        writer.WriteEndDocument();
    }

    private static void CopyArray(JsonReader reader, BsonBinaryWriter writer)
    {
        reader.ReadStartArray();
        writer.WriteStartArray();
        while (reader.ReadBsonType() != BsonType.EndOfDocument)
            CopyValue(reader, writer);

        reader.ReadEndArray();
        writer.WriteEndArray();
    }

    // Value by value, since a BsonDocument would refuse a repeated name and could outgrow memory before its size is known.
    private static void CopyValue(JsonReader reader, BsonBinaryWriter writer)
    {
        if (writer.Position > FileLimits.MaxDocumentSize)
            throw FileFaultException.TooLarge();

        switch (reader.CurrentBsonType)
        {
            case BsonType.Document:
                CopyDocument(reader, writer);
                break;
            case BsonType.Array:
                CopyArray(reader, writer);
                break;
            default:
                var value = BsonValueSerializer.Instance.Deserialize(BsonDeserializationContext.CreateRoot(reader));
                BsonValueSerializer.Instance.Serialize(BsonSerializationContext.CreateRoot(writer), value);
                break;
        }
    }
}
