using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using DocSql.Bson;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;

namespace DocSql.Sources.Files;

/// <summary>Turns a document in the mongo shell's syntax into BSON, with the driver's parser.</summary>
internal static partial class ShellTranscoder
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
            using var reader = new JsonReader(Mongosh().Replace(Encoding.UTF8.GetString(text), InOlderWords));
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

    // The driver's parser would read a date with no zone as local time, and let too large an int wrap around.
    private static string InOlderWords(Match found) => (found.Groups["name"].Value, found.Groups["value"].Value) switch
    {
        ("", _) => found.Value,
        ("Long", var number) => $"NumberLong('{number}')",
        ("Decimal128", var number) => $"NumberDecimal('{number}')",
        ("Double", var number) => $"{{ $numberDouble: '{number}' }}",
        ("Int32" or "NumberInt", var number) => $"NumberInt({int.Parse(number, CultureInfo.InvariantCulture):D})",
        ("Date", var date) => date.Contains('-') && date[0] != '-' ? $"ISODate('{date}')" : found.Value,
        ("Timestamp", _) => $"Timestamp({found.Groups["t"]}, {found.Groups["i"]})",
        (_, var bytes) => $"BinData({found.Groups["i"]}, '{bytes}')",
    };

    // Text and regular expressions match too, so that nothing inside them does.
    [GeneratedRegex("""
        "(?>[^"\\]+|\\.)*" | '(?>[^'\\]+|\\.)*' | /(?>[^/\\]+|\\.)*/
        | \b(new\s+)?(?<name>Long|Decimal128|Double|Int32|NumberInt|Date)\(\s*["']?(?<value>[-+.:\w]+)["']?\s*\)
        | \b(?<name>Timestamp)\(\s*\{\s*t:\s*(?<t>\d+),\s*i:\s*(?<i>\d+)\s*\}\s*\)
        | \b(?<name>Binary)\.createFromBase64\(\s*["'](?<value>[\w+/=]*)["'],\s*(?<i>\d+)\s*\)
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Mongosh();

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
