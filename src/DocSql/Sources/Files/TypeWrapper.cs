using System.Buffers;
using System.Buffers.Text;
using System.Text;
using DocSql.Bson;
using MongoDB.Bson;

namespace DocSql.Sources.Files;

/// <summary>An object by which Extended JSON, canonical, relaxed or legacy, stands for a value of some BSON type.</summary>
/// <remarks>
/// The object has been transcoded like any other by now. So it is whole, its keys can be had in any order,
/// and the wrappers inside it, like the $numberLong of a $date, are values already.
/// </remarks>
internal readonly struct TypeWrapper
{
    private const int LongestKey = 18;
    private const int ObjectIdSize = 12;
    private const int UuidSize = 16;
    private const int DashedUuidLength = 36;
    private const byte OldBinarySubType = 2;

    private readonly BsonBuffer _output;

    private TypeWrapper(BsonBuffer output) => _output = output;

    /// <summary>If the buffer's last object is a wrapper, puts its value in its place. Returns what is there.</summary>
    public static BsonType Unwrap(BsonBuffer output, int start)
    {
        var wrapper = output.DocumentAt(start);
        if (wrapper.Bytes is not [_, _, _, _, _, (byte)'$', ..])
            return BsonType.Document;

        var type = new TypeWrapper(output).AppendValueOf(wrapper);
        if (type != BsonType.Document)
            output.Remove(start, start + wrapper.Length);

        return type;
    }

    private static bool HasFields(RawValue value, int count)
    {
        if (value.Type != BsonType.Document)
            return false;

        for (var fields = new RawElements(value); fields.MoveNext();)
            count--;

        return count == 0;
    }

    private static bool IsString(RawValue value) => value.Type == BsonType.String;

    private static long? Integer(RawValue value) => value.Type switch
    {
        BsonType.Int32 => value.AsInt32,
        BsonType.Int64 => value.AsInt64,
        BsonType.Double when double.IsInteger(value.AsDouble) && Math.Abs(value.AsDouble) < long.MaxValue => (long)value.AsDouble,
        _ => null,
    };

    private static FileFaultException Malformed(string key, string expected) =>
        FileFaultException.Broken($"{key} needs {expected}, and no other field beside it");

    private BsonType AppendValueOf(RawValue wrapper)
    {
        Span<char> key = stackalloc char[LongestKey];
        var fields = new RawElements(wrapper);
        fields.MoveNext();
        if (Ascii.ToUtf16(fields.Name, key, out var keyLength) != OperationStatus.Done)
            return BsonType.Document;

        // Missing, which no wrapper accepts, when the key is not alone.
        var first = fields.Current;
        var value = fields.MoveNext() ? default : first;
        return key[..keyLength] switch
        {
            "$oid" => ObjectId(value) ?? throw Malformed("$oid", "24 hexadecimal digits"),
            "$date" => Date(value) ?? throw Malformed("$date", "milliseconds since 1970 or an ISO 8601 time with its zone"),
            "$numberInt" => Int32(value) ?? throw Malformed("$numberInt", "a 32-bit integer in quotes"),
            "$numberLong" => Int64(value) ?? throw Malformed("$numberLong", "a 64-bit integer in quotes"),
            "$numberDouble" => Double(value) ?? throw Malformed("$numberDouble", "a number in quotes"),
            "$numberDecimal" => Decimal(value) ?? throw Malformed("$numberDecimal", "a number of up to 34 digits in quotes"),
            "$uuid" => Uuid(value) ?? throw Malformed("$uuid", "hexadecimal digits in groups of 8-4-4-4-12"),
            "$timestamp" => Timestamp(value) ?? throw Malformed("$timestamp", "the unsigned 32-bit integers t and i"),
            "$symbol" => Text(value, BsonType.Symbol) ?? throw Malformed("$symbol", "a string"),
            "$dbPointer" => DbPointer(value) ?? throw Malformed("$dbPointer", "a $ref string and an $id ObjectId"),
            "$minKey" => Integer(value) == 1 ? BsonType.MinKey : throw Malformed("$minKey", "the value 1"),
            "$maxKey" => Integer(value) == 1 ? BsonType.MaxKey : throw Malformed("$maxKey", "the value 1"),
            "$undefined" => value is { Type: BsonType.Boolean, AsBoolean: true }
                ? BsonType.Undefined
                : throw Malformed("$undefined", "the value true"),
            "$binary" => Binary(value, "base64"u8, "subType"u8) ?? Binary(wrapper, "$binary"u8, "$type"u8)
                ?? throw Malformed("$binary", "base64 data with a hexadecimal subtype"),
            "$regularExpression" => Regex(value, "pattern"u8, "options"u8)
                ?? throw Malformed("$regularExpression", @"a pattern and options, as strings without \u0000"),
            "$code" => Text(value, BsonType.JavaScript) ?? CodeWithScope(wrapper)
                ?? throw Malformed("$code", "a string with or without a $scope document"),

            // In any other shape these are query operators, which profiles and logs store.
            "$regex" or "$options" => Regex(wrapper, "$regex"u8, "$options"u8) ?? BsonType.Document,
            "$type" => Binary(wrapper, "$binary"u8, "$type"u8) ?? BsonType.Document,
            "$scope" => CodeWithScope(wrapper) ?? BsonType.Document,
            _ => BsonType.Document,
        };
    }

    private BsonType? ObjectId(RawValue value) =>
        IsString(value) && value.Utf8.Length == 2 * ObjectIdSize
        && Convert.FromHexString(value.Utf8, _output.Append(ObjectIdSize), out _, out _) == OperationStatus.Done
            ? BsonType.ObjectId
            : null;

    private BsonType? Date(RawValue value)
    {
        var instant = IsString(value) && IsoInstant.TryParse(value.Utf8, out var parsed) ? parsed : Integer(value);
        if (instant is not { } milliseconds)
            return null;

        _output.WriteInt64(milliseconds);
        return BsonType.DateTime;
    }

    private BsonType? Int32(RawValue value)
    {
        if (!IsString(value) || !NumberText.TryParseInteger(value.Utf8, out var number) || number != (int)number)
            return null;

        _output.WriteInt32((int)number);
        return BsonType.Int32;
    }

    private BsonType? Int64(RawValue value)
    {
        if (!IsString(value) || !NumberText.TryParseInteger(value.Utf8, out var number))
            return null;

        _output.WriteInt64(number);
        return BsonType.Int64;
    }

    private BsonType? Double(RawValue value)
    {
        if (!IsString(value) || !NumberText.TryParseDouble(value.Utf8, out var number))
            return null;

        _output.WriteDouble(number);
        return BsonType.Double;
    }

    private BsonType? Decimal(RawValue value)
    {
        if (!IsString(value) || !NumberText.TryParseDecimal(value.Utf8, out var number))
            return null;

        _output.WriteInt64((long)number.GetIEEELowBits());
        _output.WriteInt64((long)number.GetIEEEHighBits());
        return BsonType.Decimal128;
    }

    private BsonType? Uuid(RawValue value)
    {
        if (!IsString(value) || value.Utf8.Length != DashedUuidLength || !Utf8Parser.TryParse(value.Utf8, out Guid uuid, out _))
            return null;

        _output.WriteInt32(UuidSize);
        _output.WriteByte((byte)BsonBinarySubType.UuidStandard);
        uuid.TryWriteBytes(_output.Append(UuidSize), bigEndian: true, out _);
        return BsonType.Binary;
    }

    private BsonType? Timestamp(RawValue value)
    {
        if (!HasFields(value, 2)
            || Integer(value.Field("t"u8)) is not (>= 0 and <= uint.MaxValue and long seconds)
            || Integer(value.Field("i"u8)) is not (>= 0 and <= uint.MaxValue and long increment))
        {
            return null;
        }

        _output.WriteInt64((seconds << 32) | increment);
        return BsonType.Timestamp;
    }

    private BsonType? Text(RawValue value, BsonType type)
    {
        if (!IsString(value))
            return null;

        _output.Write(value.Bytes);
        return type;
    }

    private BsonType? DbPointer(RawValue value)
    {
        var (collection, id) = (value.Field("$ref"u8), value.Field("$id"u8));
        if (!HasFields(value, 2) || !IsString(collection) || id.Type != BsonType.ObjectId)
            return null;

        _output.Write(collection.Bytes);
        _output.Write(id.Bytes);
        return BsonTypes.DbPointer;
    }

    private BsonType? Binary(RawValue pair, ReadOnlySpan<byte> dataKey, ReadOnlySpan<byte> subTypeKey)
    {
        var (data, hex) = (pair.Field(dataKey), pair.Field(subTypeKey));
        if (!HasFields(pair, 2) || !IsString(data) || !IsString(hex)
            || !Utf8Parser.TryParse(hex.Utf8, out byte subType, out var digits, 'x') || digits != hex.Utf8.Length
            || !Base64.IsValid(data.Utf8, out var size))
        {
            return null;
        }

        // The old subtype repeats the size inside the data.
        _output.WriteInt32(subType == OldBinarySubType ? size + sizeof(int) : size);
        _output.WriteByte(subType);
        if (subType == OldBinarySubType)
            _output.WriteInt32(size);

        return Base64.DecodeFromUtf8(data.Utf8, _output.Append(size), out _, out _) == OperationStatus.Done
            ? BsonType.Binary
            : throw Malformed("$binary", "base64 data with a hexadecimal subtype");
    }

    private BsonType? Regex(RawValue pair, ReadOnlySpan<byte> patternKey, ReadOnlySpan<byte> optionsKey)
    {
        var (pattern, options) = (pair.Field(patternKey), pair.Field(optionsKey));
        if (!HasFields(pair, 2) || !IsString(pattern) || !IsString(options)
            || pattern.Utf8.Contains((byte)0) || options.Utf8.ContainsAnyExceptInRange((byte)'A', (byte)'z'))
        {
            return null;
        }

        // BSON keeps the options in alphabetical order.
        _output.WriteCString(pattern.Utf8);
        var sorted = _output.Append(options.Utf8.Length);
        options.Utf8.CopyTo(sorted);
        sorted.Sort();
        _output.WriteByte(0);
        return BsonType.RegularExpression;
    }

    private BsonType? CodeWithScope(RawValue pair)
    {
        var (code, scope) = (pair.Field("$code"u8), pair.Field("$scope"u8));
        if (!HasFields(pair, 2) || !IsString(code) || scope.Type != BsonType.Document)
            return null;

        var start = _output.BeginSized();
        _output.Write(code.Bytes);
        _output.Write(scope.Bytes);
        _output.EndSized(start);
        return BsonType.JavaScriptWithScope;
    }
}
