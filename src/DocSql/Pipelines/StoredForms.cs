using System.Text;
using System.Text.Unicode;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Pipelines;

/// <summary>The stored values that might be read as a constant. An index can look each of them up.</summary>
internal static class StoredForms
{
    // The encrypted and the compressed subtypes are left out: servers refuse them in a query.
    private static readonly Seq<BsonBinarySubType> AnyLength = [.. new[] { 0, 1, 2, 5, 8, 9, 0x80 }.Cast<BsonBinarySubType>()];

    /// <summary>Null when they cannot be listed, as for the many spellings of a date or of JSON.</summary>
    public static IEnumerable<BsonValue>? Of(Value constant, BaseType type) => constant.Kind switch
    {
        ValueKind.Null => [],
        ValueKind.Text => OfText(constant.AsText),
        ValueKind.Binary => OfBytes(constant.AsBinary),
        _ when type.IsNumberOrBoolean => OfNumber(constant),
        _ => null,
    };

    public static BsonValue? ObjectIdShownAs(string text) =>
        text.Length == 24 && text.All(char.IsAsciiHexDigitLower) ? new BsonObjectId(new(text)) : null;

    /// <summary>The first ObjectId whose text is not below the given one, or else the last of all.</summary>
    public static BsonValue ObjectIdNear(string text)
    {
        var first = Bisection.First(0, (Int128.One << 96) - 1, number => ValueOrder.Compare($"{number:x24}", text) >= 0);
        return new BsonObjectId(new($"{first:x24}"));
    }

    public static BsonValue? UuidShownAs(string text) => Guid.TryParseExact(text, "D", out var uuid) && uuid.ToString() == text
        ? new BsonBinaryData(uuid, GuidRepresentation.Standard)
        : null;

    /// <summary>A fraction as a double and as a decimal, which look alike but are not equal.</summary>
    public static Seq<Value> Lookalikes(Value number) => number.Kind switch
    {
        _ when StoredValues.Narrow(number, BaseType.BigInt) is { IsNull: false } whole => [whole],
        ValueKind.Double => [number, Value.Of(Numeric.Of(number.AsDouble))],
        _ => [number, Value.Of(number.AsDecimal.ToDouble())],
    };

    public static BsonValue Number(Value number) => ((Mql.Constant)Mql.Ops.Const(number, BaseType.Double)).Value;

    private static IEnumerable<BsonValue>? OfText(string text) => text is ['[' or '{', ..]
        ? null
        : new[]
        {
            ObjectIdShownAs(text),
            UuidShownAs(text),
            text,
            text is "true" or "false" ? (BsonValue)(text == "true") : null,
            Instants.ParseTimestamp(text) is { } instant ? new BsonDateTime(instant) : null,
        }.OfType<BsonValue>().Concat(
            StoredValues.NumberShownAs(text) is { IsNull: false } number ? Lookalikes(number).Select(Number) : []);

    private static IEnumerable<BsonValue> OfNumber(Value number)
    {
        var forms = Lookalikes(number);
        var texts = forms.Select(form =>
            form.Kind == ValueKind.Decimal ? $"{form.AsDecimal.Trimmed()}" : ValueText.Format(form, BaseType.Double));
        IEnumerable<BsonValue> truths = forms[0] is { Kind: ValueKind.Integer, AsInteger: 0 or 1, IsTrue: var truth }
            ? [truth, truth ? "true" : "false"]
            : [];
        return [.. forms.Select(Number), .. truths, .. texts.Distinct().Select(text => (BsonValue)text)];
    }

    private static IEnumerable<BsonValue>? OfBytes(byte[] bytes)
    {
        Seq<BsonBinarySubType> uuids = bytes.Length == 16 ? [BsonBinarySubType.UuidLegacy, BsonBinarySubType.UuidStandard] : [];
        var binary = AnyLength.Concat(uuids).Select(subType => (BsonValue)new BsonBinaryData(bytes, subType));
        return !Utf8.IsValid(bytes) ? binary : OfText(Encoding.UTF8.GetString(bytes)) is { } shown ? binary.Concat(shown) : null;
    }
}
