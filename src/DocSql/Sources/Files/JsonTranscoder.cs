using System.Buffers;
using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using DocSql.Bson;
using MongoDB.Bson;

namespace DocSql.Sources.Files;

/// <summary>Turns one JSON document at a time into BSON, in a buffer that the next one reuses.</summary>
/// <param name="fields">Null for all. The others are checked only for being JSON.</param>
internal sealed class JsonTranscoder(FieldChoice? fields)
{
    /// <summary>A type wrapper is up to three levels of JSON, and none of BSON.</summary>
    public const int MaxTextDepth = BsonTypes.MaxDepth + 3;

    private const BsonType Incomplete = RawValue.Missing;
    private const int MaxIndexDigits = 10;

    // The reader's own limit is out of reach, since its error could not be told from a syntax error.
    private static readonly JsonReaderState Start = new(new() { AllowTrailingCommas = true, MaxDepth = MaxTextDepth + 1 });

    private readonly BsonBuffer _output = new();
    private readonly ArrayBufferWriter<byte> _unescaped = new();
    private bool _mayBeTooDeep;

    /// <summary>Transcodes the document that the text starts with. False when the text stops before the document does.</summary>
    public bool TryTranscode(ReadOnlySpan<byte> text, out RawValue document, out int length)
    {
        try
        {
            if (!TryTranscodeChosen(text, out document, out length) && !TryTranscodeJson(text, out document, out length))
                return false;

            RequireUtf8(text[..length]);
        }
        catch (FileFaultException) when (fields is not null && IsCutShort(text))
        {
            // The fault may be in a field that is passed over once the whole document is there.
            (document, length) = (default, 0);
            return false;
        }
        catch (JsonException error)
        {
            var offset = OffsetOf(error, text);
            if (!ShellSyntax.CanExplain(text[offset..]))
                throw SyntaxFault(text[offset..]).At(offset);

            if (!ShellSyntax.TryMeasure(text, out length))
            {
                document = default;
                return false;
            }

            RequireUtf8(text[..length]);
            document = ShellTranscoder.Transcode(text[..length], offset);
        }

        return document.Length <= FileLimits.MaxDocumentSize ? true : throw FileFaultException.TooLarge();
    }

    private static bool IsCutShort(ReadOnlySpan<byte> text)
    {
        try
        {
            var reader = new Utf8JsonReader(text, isFinalBlock: false, Start);
            return !(reader.Read() && reader.TrySkip());
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static int OffsetOf(JsonException error, ReadOnlySpan<byte> text)
    {
        var lineStart = 0;
        for (var line = 0; line < error.LineNumber; line++)
            lineStart += text[lineStart..].IndexOf((byte)'\n') + 1;

        return (int)Math.Min(lineStart + error.BytePositionInLine.GetValueOrDefault(), text.Length);
    }

    private static FileFaultException SyntaxFault(ReadOnlySpan<byte> rejected) => rejected switch
    {
        [0, ..] =>
            FileFaultException.Broken("there is a zero byte, as in UTF-16 with no byte-order mark", "Save the file as UTF-8"),
        [(byte)'\r' or (byte)'\n', ..] => FileFaultException.CutLine(),
        [(byte)'{', ..] => FileFaultException.MisplacedDocument(),
        _ => FileFaultException.Broken("this is not valid JSON"),
    };

    // Neither parser checks this. Once for the whole document is faster than once for each string.
    private static void RequireUtf8(ReadOnlySpan<byte> text)
    {
        if (Utf8.IsValid(text))
            return;

        var length = 0;
        while (Rune.DecodeFromUtf8(text[length..], out _, out var size) == OperationStatus.Done)
            length += size;

        throw FileFaultException.NotUtf8().At(length);
    }

    /// <summary>False at anything unusual, which the transcoding of the whole document then reads or reports.</summary>
    private bool TryTranscodeChosen(ReadOnlySpan<byte> text, out RawValue document, out int length)
    {
        (document, length) = (default, 0);
        if (fields is null)
            return false;

        _output.Truncate(0);
        var (start, at) = (_output.BeginSized(), 0);
        do
        {
            var nameAt = JsonSkipper.Space(text, at + 1);
            var nameEnd = JsonSkipper.PlainString(text, nameAt);
            var valueAt = JsonSkipper.Colon(text, nameEnd);
            var valueEnd = JsonSkipper.Value(text, valueAt, depth: 1);
            if (valueEnd == JsonSkipper.Failed)
                return false;

            var name = text[(nameAt + 1)..(nameEnd - 1)];
            if (fields.Contains(name) && !TryWriteField(name, text[valueAt..valueEnd]))
                return false;
            at = JsonSkipper.Space(text, valueEnd);
        }
        while (JsonSkipper.At(text, at) == ',');

        _output.WriteByte(0);
        _output.EndSized(start);
        (document, length) = (_output.DocumentAt(start), at + 1);
        return JsonSkipper.At(text, at) == '}';
    }

    private bool TryWriteField(ReadOnlySpan<byte> name, ReadOnlySpan<byte> value)
    {
        var typeAt = _output.Length;
        _output.WriteByte((byte)BsonType.String);
        _output.WriteCString(name);
        if (value is [(byte)'"', .. var plain, _] && JsonSkipper.PlainString(value, 0) == value.Length)
        {
            _output.WriteString(plain);
            return true;
        }

        try
        {
            var type = char.IsAsciiDigit((char)value[0]) ? WriteNumber(value) : WriteValue(value);
            _output[typeAt] = (byte)type;
            return true;
        }
        catch (FileFaultException)
        {
            return false;
        }
    }

    private BsonType WriteValue(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json, isFinalBlock: true, Start);
        reader.Read();
        return WriteValue(ref reader, depth: 1);
    }

    private bool TryTranscodeJson(ReadOnlySpan<byte> text, out RawValue document, out int length)
    {
        var reader = new Utf8JsonReader(text, isFinalBlock: false, Start);
        _output.Truncate(0);
        _mayBeTooDeep = false;
        try
        {
            var isWhole = reader.Read() && TryWriteContainer(ref reader, depth: 1);
            (document, length) = isWhole ? (_output.DocumentAt(0), (int)reader.BytesConsumed) : default;
            if (isWhole && _mayBeTooDeep && Utf8.IsValid(text[..length]))
                BsonValidator.Validate(document.Bytes);

            return isWhole;
        }
        catch (FileFaultException fault)
        {
            throw fault.At((int)reader.TokenStartIndex);
        }
    }

    private bool TryWriteContainer(ref Utf8JsonReader reader, int depth)
    {
        if (depth > BsonTypes.MaxDepth)
            _mayBeTooDeep = depth <= MaxTextDepth ? true : throw FileFaultException.TooDeep();

        var start = _output.BeginSized();
        for (var index = 0; reader.Read(); index++)
        {
            // This zero ends the container, unless an element follows and its type replaces it.
            var typeAt = _output.Length;
            _output.WriteByte(0);
            switch (reader.TokenType)
            {
                case JsonTokenType.EndObject or JsonTokenType.EndArray:
                    _output.EndSized(start);
                    return true;
                case JsonTokenType.PropertyName:
                    _output.WriteCString(reader.ValueIsEscaped ? UnescapeName(ref reader) : reader.ValueSpan);
                    if (!reader.Read())
                        return false;

                    break;
                default:
                    WriteIndex(index);
                    break;
            }

            var type = WriteValue(ref reader, depth);
            if (type == Incomplete)
                return false;

            _output[typeAt] = (byte)type;
        }

        return false;
    }

    private BsonType WriteValue(ref Utf8JsonReader reader, int depth)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.String:
                _output.WriteString(reader.ValueIsEscaped ? Unescape(ref reader) : reader.ValueSpan);
                return BsonType.String;
            case JsonTokenType.Number:
                return WriteNumber(reader.ValueSpan);
            case JsonTokenType.StartObject:
                var start = _output.Length;
                return TryWriteContainer(ref reader, depth + 1) ? TypeWrapper.Unwrap(_output, start) : Incomplete;
            case JsonTokenType.StartArray:
                return TryWriteContainer(ref reader, depth + 1) ? BsonType.Array : Incomplete;
            case JsonTokenType.True or JsonTokenType.False:
                _output.WriteByte(reader.TokenType == JsonTokenType.True ? (byte)1 : (byte)0);
                return BsonType.Boolean;
            default:
                return BsonType.Null;
        }
    }

    private BsonType WriteNumber(ReadOnlySpan<byte> text)
    {
        if (!NumberText.TryParseInteger(text, out var integer))
        {
            _output.WriteDouble(NumberText.TryParseFinite(text, out var real)
                ? real
                : throw FileFaultException.Broken("a number is too large for a double"));
            return BsonType.Double;
        }

        if (integer is < int.MinValue or > int.MaxValue)
        {
            _output.WriteInt64(integer);
            return BsonType.Int64;
        }

        _output.WriteInt32((int)integer);
        return BsonType.Int32;
    }

    private void WriteIndex(int index)
    {
        var start = _output.Length;
        Utf8Formatter.TryFormat(index, _output.Append(MaxIndexDigits), out var digits);
        _output.Truncate(start + digits);
        _output.WriteByte(0);
    }

    private ReadOnlySpan<byte> UnescapeName(ref Utf8JsonReader reader)
    {
        var name = Unescape(ref reader);
        return name.Contains((byte)0) ? throw FileFaultException.Broken(@"a field name holds \u0000, which BSON forbids") : name;
    }

    private ReadOnlySpan<byte> Unescape(ref Utf8JsonReader reader)
    {
        var target = _unescaped.GetSpan(reader.ValueSpan.Length);
        try
        {
            return target[..reader.CopyString(target)];
        }
        catch (InvalidOperationException)
        {
            throw Utf8.IsValid(reader.ValueSpan)
                ? FileFaultException.Broken(@"a \u escape is half of a surrogate pair")
                : FileFaultException.NotUtf8();
        }
    }
}
