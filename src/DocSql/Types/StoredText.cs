using System.Globalization;
using System.Text;
using DocSql.Bson;
using MongoDB.Bson;

namespace DocSql.Types;

/// <summary>
/// The text that a VARCHAR column shows for a stored value. Equal numbers look alike, and whatever has no plain form
/// is Extended JSON, so starts with a bracket or a brace. Filters rely on both to find a value from its text.
/// </summary>
internal static class StoredText
{
    public static string Show(RawValue value) => value.Type switch
    {
        BsonType.String or BsonType.Symbol => value.AsString,
        BsonType.ObjectId => Convert.ToHexStringLower(value.Bytes),
        BsonType.Boolean => value.AsBoolean ? "true" : "false",
        BsonType.Int32 => value.AsInt32.ToString(CultureInfo.InvariantCulture),
        BsonType.Int64 => value.AsInt64.ToString(CultureInfo.InvariantCulture),
        BsonType.Double => Doubles.Format(value.AsDouble),
        BsonType.Decimal128 => Numeric.Of(value.AsDecimal128).Trimmed().ToString(),
        BsonType.DateTime when Instants.InRange(value.AsInt64) => Instants.Format(value.AsInt64, BaseType.Timestamp),
        BsonType.Binary when value.IsUuid => new Guid(value.BinaryBytes, bigEndian: true).ToString(),
        _ => new StringBuilder().Json(value).ToString(),
    };

    private static StringBuilder Json(this StringBuilder json, RawValue value) => value.Type switch
    {
        BsonType.Document or BsonType.Array => json.Elements(value),
        BsonType.Null or BsonType.Undefined => json.Append("null"),
        BsonType.String or BsonType.Symbol => json.Quoted(value.AsString),
        BsonType.Double when !double.IsFinite(value.AsDouble) => json.Wrapped("$numberDouble", Show(value)),
        BsonType.Decimal128 when !Numeric.Of(value.AsDecimal128).IsFinite => json.Wrapped("$numberDouble", Show(value)),
        BsonType.Boolean or BsonType.Int32 or BsonType.Int64 or BsonType.Double or BsonType.Decimal128 =>
            json.Append(Show(value)),
        BsonType.ObjectId => json.Wrapped("$oid", Show(value)),
        BsonType.DateTime when Instants.InRange(value.AsInt64) => json.Wrapped("$date", $"{Show(value).Replace(' ', 'T')}Z"),
        BsonType.DateTime => json.Append(CultureInfo.InvariantCulture, $$$"""{"$date":{"$numberLong":"{{{value.AsInt64}}}"}}"""),
        BsonType.Binary when value.IsUuid => json.Wrapped("$uuid", Show(value)),
        BsonType.Binary => json.Append(
            CultureInfo.InvariantCulture,
            $$$"""{"$binary":{"base64":"{{{Base64(value)}}}","subType":"{{{(int)value.BinarySubType:x2}}}"}}"""),
        BsonType.Timestamp => json.Append(
            CultureInfo.InvariantCulture,
            $$$"""{"$timestamp":{"t":{{{value.TimestampSeconds}}},"i":{{{(uint)value.AsInt32}}}}}"""),
        BsonType.RegularExpression when Encoding.UTF8.GetString(value.Bytes).Split('\0') is var parts =>
            json.Append("""{"$regularExpression":{"pattern":""").Quoted(parts[0])
                .Append(""","options":""").Quoted(parts[1]).Append("}}"),
        BsonType.JavaScript => json.Wrapped("$code", value.AsString),
        BsonType.JavaScriptWithScope when TextAt(value, sizeof(int)) is var code => json
            .Append("""{"$code":""").Quoted(code.AsString)
            .Append(""","$scope":""").Json(RawValue.Document(value.Buffer, code.Offset + code.Length)).Append('}'),
        BsonTypes.DbPointer => json.Append("""{"$dbPointer":{"$ref":""").Quoted(TextAt(value, 0).AsString)
            .Append(""","$id":""").Wrapped("$oid", Convert.ToHexStringLower(value.Bytes[^12..])).Append("}}"),
        BsonType.MinKey => json.Append("""{"$minKey":1}"""),
        _ => json.Append("""{"$maxKey":1}"""),
    };

    private static string Base64(RawValue binary) => Convert.ToBase64String(binary.BinaryBytes);

    private static RawValue TextAt(RawValue value, int offset)
    {
        var length = new RawValue(BsonType.Int32, value.Buffer, value.Offset + offset, sizeof(int)).AsInt32;
        return new(BsonType.String, value.Buffer, value.Offset + offset, sizeof(int) + length);
    }

    private static StringBuilder Elements(this StringBuilder json, RawValue container)
    {
        var isDocument = container.Type == BsonType.Document;
        var separator = "";
        json.Append(isDocument ? '{' : '[');
        for (var elements = new RawElements(container); elements.MoveNext(); separator = ",")
        {
            json.Append(separator);
            if (isDocument)
                json.Quoted(Encoding.UTF8.GetString(elements.Name)).Append(':');
            json.Json(elements.Current);
        }

        return json.Append(isDocument ? '}' : ']');
    }

    private static StringBuilder Wrapped(this StringBuilder json, string key, string text) =>
        json.Append('{').Quoted(key).Append(':').Quoted(text).Append('}');

    // System.Text.Json would escape emoji and invisible letters, which LIKE could then not find.
    private static StringBuilder Quoted(this StringBuilder json, string text)
    {
        json.Append('"');
        foreach (var unit in text)
        {
            _ = unit switch
            {
                '"' or '\\' => json.Append('\\').Append(unit),
                '\n' => json.Append(@"\n"),
                '\r' => json.Append(@"\r"),
                '\t' => json.Append(@"\t"),
                < ' ' => json.Append(CultureInfo.InvariantCulture, $@"\u{(int)unit:x4}"),
                _ => json.Append(unit),
            };
        }

        return json.Append('"');
    }
}
