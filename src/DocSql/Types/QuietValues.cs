using System.Text.RegularExpressions;
using DocSql.Bson;

namespace DocSql.Types;

/// <summary>
/// Reads stored values for the anonymizer. Whatever is unusual is NULL, by rules that a pipeline can follow without stopping.
/// </summary>
internal static partial class QuietValues
{
    public const StoredTypes Numbers = StoredTypes.Int | StoredTypes.Long | StoredTypes.Double | StoredTypes.Decimal;

    /// <summary>The text that is read as a number.</summary>
    public const string PlainNumber = @"^-?(0|[1-9][0-9]{0,17})(\.[0-9]{0,14}[1-9])?\z";

    /// <summary>The start of 1900. An earlier date is NULL.</summary>
    public const long FirstInstant = -2_208_988_800_000;

    /// <summary>A larger number is NULL.</summary>
    public const double Largest = 1e300;

    /// <summary>The stored types that are not NULL in a column of that type, in which the others are usual.</summary>
    public static StoredTypes Readable(BaseType type, StoredTypes usual) => type switch
    {
        { IsNumber: true } => Numbers | (usual & (StoredTypes.String | StoredTypes.Bool)),
        { IsTemporal: true } => StoredTypes.Date | (usual & (StoredTypes.String | StoredTypes.Timestamp)),
        BaseType.Boolean => StoredTypes.Bool | (usual & (Numbers | StoredTypes.String)),
        _ when usual != StoredTypes.None => usual,
        BaseType.Binary => StoredTypes.BinData,
        _ => StoredTypes.String,
    };

    public static Value Read(RawValue stored, BaseType type, StoredTypes usual) => stored.StoredType switch
    {
        var found when !Readable(type, usual).HasAny(found) => Value.Null,
        _ when !type.IsNumber => Usual(StoredValues.Read(stored, type), type),
        StoredTypes.Bool => As(Value.Of(stored.AsBoolean), type),
        StoredTypes.String when Plain().IsMatch(stored.AsString) => As(Value.Of(Numeric.Parse(stored.AsString)!), type),
        _ => As(StoredValues.Number(stored), type),
    };

    /// <summary>NULL in place of NaN, an infinity, a huge number and a date before 1900.</summary>
    public static Value Usual(Value value, BaseType type) => value.Kind switch
    {
        ValueKind.Double when !(Math.Abs(value.AsDouble) <= Largest) => Value.Null,
        ValueKind.Decimal when !(Math.Abs(value.AsDecimal.ToDouble()) <= Largest) => Value.Null,
        ValueKind.Integer when type is BaseType.Date or BaseType.Timestamp && value.AsInteger < FirstInstant => Value.Null,
        _ => value,
    };

    private static Value As(Value number, BaseType type) => (Usual(number, type).Kind, type) switch
    {
        (ValueKind.Null, _) => Value.Null,
        (ValueKind.Integer, BaseType.Double) => Value.Of((double)number.AsInteger),
        (ValueKind.Decimal, BaseType.Double) => Value.Of(number.AsDecimal.ToDouble()),
        (ValueKind.Double, BaseType.Decimal) => Value.Of(Numeric.Of(number.AsDouble, Doubles.SureDigits)),
        _ => StoredValues.Narrow(number, type),
    };

    [GeneratedRegex(PlainNumber)]
    private static partial Regex Plain();
}
