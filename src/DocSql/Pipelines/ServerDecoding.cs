using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;
using static DocSql.Mql.Ops;

namespace DocSql.Pipelines;

/// <summary>
/// How a server reads a stored value as the type of its column. It takes only the types that the column is known to hold.
/// Any other stops the pipeline, and is converted or reported in process.
/// </summary>
/// <param name="IsExpected">Tests a stored value.</param>
/// <param name="Convert">Gives an expected value its SQL type. Null when it has it already.</param>
/// <param name="KeyTypes">Not none when expected values sort and group as they are, though they need converting.</param>
internal sealed record ServerDecoding(
    Func<Expr, Expr> IsExpected, Func<Expr, Expr>? Convert = null, StoredTypes KeyTypes = default)
{
    public const StoredTypes BinaryNumbers = StoredTypes.Int | StoredTypes.Long | StoredTypes.Double;

    public bool SortsAsStored => Convert is null || KeyTypes != StoredTypes.None;

    /// <summary>Null when the column holds a type that no server can convert.</summary>
    public static ServerDecoding? Of(ColumnMapping column)
    {
        var (type, stored) = (column.Type.Base, column.Stored);
        var numbers = type switch
        {
            BaseType.Integer => StoredTypes.Int,
            BaseType.BigInt => StoredTypes.Int | StoredTypes.Long,
            BaseType.Double => StoredTypes.Int | StoredTypes.Double,
            _ => StoredTypes.None,
        };

        return type switch
        {
            BaseType.Mixed => new(_ => true),
            BaseType.Boolean when stored.AreAll(StoredTypes.Bool) => new(Is(StoredTypes.Bool)),
            _ when numbers != StoredTypes.None && stored.AreAll(numbers) => new(Is(numbers)),
            _ when numbers != StoredTypes.None && stored.AreAll(numbers | StoredTypes.Bool) =>
                new(Is(numbers | StoredTypes.Bool), x => If(HasType(x, "bool"), Op("$toInt", x), x)),
            BaseType.Decimal when stored.AreAll(StoredTypes.Decimal) => new(Is(StoredTypes.Decimal)),
            BaseType.Decimal when stored.AreAll(BinaryNumbers) => new(Is(BinaryNumbers), MixedValues.ExactDecimal, BinaryNumbers),
            BaseType.Decimal when stored.AreAll(BinaryNumbers | StoredTypes.Decimal | StoredTypes.Bool) =>
                new(Is(stored | BinaryNumbers), MixedValues.ExactDecimal),
            BaseType.Text when stored == StoredTypes.ObjectId => new(Is(stored), x => Op("$toString", x), stored),
            BaseType.Text when stored == StoredTypes.Uuid => new(IsUuid, _ => Unsupported("a UUID as text"), stored),
            BaseType.Text when stored.AreAll(StoredTypes.String) => new(Is(StoredTypes.String)),
            BaseType.Timestamp when stored.AreAll(StoredTypes.Date) =>
                new(x => Between(x, Date(Instants.Min), Date(Instants.Max))),

            // The model has given these a type of its own.
            BaseType.Text => new(IsNotNull, MixedValues.Show),
            _ when numbers != StoredTypes.None => new(IsNotNull, x => Narrowed(x, numbers, column)),
            _ => null,
        };
    }

    public static Term Read(Decode decode, Expr stored, EngineProfile engine)
    {
        Term Unreadable() => new(Unsupported($"reading {string.Join(" and ", decode.Column.Stored.Names)} as {decode.Type}"));

        if (decode.Column.IsQuiet)
            return QuietDecoding.Read(decode.Column, stored) ?? Unreadable();

        if (Of(decode.Column) is not { } decoding)
            return Unreadable();
        if (decode.Type.Base == BaseType.Mixed)
        {
            var mayBeAbsent = decode.Type.IsNullable || decode.Column.KeyLevel == 0;
            return new(mayBeAbsent ? stored : Let(stored, x => If(IsAbsent(x), Raise(SqlStates.NullNotAllowed), x)));
        }

        // One operator that keeps text, makes a missing value null and fails on all else. The newer engine of MongoDB has it.
        if (decode.Type is { Base: BaseType.Text, IsNullable: true } && decoding.Convert is null && !engine.IsAmazon)
            return new(Failing(Op("$concat", stored)));

        Expr Checked(Func<Expr, Expr>? convert) => Let(stored, x => If(
            decoding.IsExpected(x),
            convert is null ? x : convert(x),
            If(decode.Type.IsNullable ? IsAbsent(x) : false, Null, Raise(SqlStates.TypeMismatch))));

        var value = Checked(decoding.Convert);
        return decoding.KeyTypes == StoredTypes.None
            ? new(value)
            : new(value) { Key = Checked(null), KeyTypes = decoding.KeyTypes };
    }

    /// <summary>The term of a key that has been kept in a field.</summary>
    public static Term FromKey(Expr key, StoredTypes keyTypes) => new(keyTypes switch
    {
        StoredTypes.None => key,
        StoredTypes.ObjectId => Op("$toString", key),
        StoredTypes.Uuid => Unsupported("a UUID as text"),
        _ => Let(key, MixedValues.ExactDecimal),
    })
    { Key = key, KeyTypes = keyTypes };

    /// <summary>A constant in the form of a key, or null when no key stands for it exactly.</summary>
    public static BsonValue? AsKey(Value constant, StoredTypes keyTypes) => (keyTypes, constant.Kind) switch
    {
        (StoredTypes.ObjectId, ValueKind.Text) => StoredForms.ObjectIdShownAs(constant.AsText),
        (StoredTypes.Uuid, ValueKind.Text) => StoredForms.UuidShownAs(constant.AsText),
        (BinaryNumbers, ValueKind.Integer or ValueKind.Decimal) =>
            StoredValues.Narrow(constant, BaseType.BigInt) is { IsNull: false } whole ? whole.AsInteger
            : StoredValues.Narrow(constant, BaseType.Double) is { IsNull: false } real ? (BsonValue)real.AsDouble
            : null,
        _ => null,
    };

    /// <summary>Stops the pipeline at a value that is not expected, and keeps every other document.</summary>
    public ExprMatch Check(PathExpr stored) =>
        new(If(IsExpected(stored), true, If(IsAbsent(stored), true, Raise(SqlStates.TypeMismatch))));

    // Binary values are ordered by length, then by subtype.
    public static Expr IsUuid(Expr x) => Between(
        x,
        new Constant(new BsonBinaryData(Guid.Empty, GuidRepresentation.Standard)),
        new Constant(new BsonBinaryData(Guid.AllBitsSet, GuidRepresentation.Standard)));

    // Text that is plainly no number is NULL. What is neither that nor plainly convertible is left to be decided in process.
    private static Expr Narrowed(Expr x, StoredTypes numbers, ColumnMapping column) => Switch(
        [
            (Is(numbers)(x), x),
            (All(Between(x, int.MinValue, int.MaxValue), Eq(Op("$floor", x), x)), Op("$toInt", x)),
            (If(HasType(x, "string"), Matches(x, @"^(0|-?[1-9][0-9]{0,8})\z"), false), Op("$toInt", x)),
            (IsTextReadAsNull(x, column), Null),
        ],
        Raise(SqlStates.TypeMismatch));

    private static Expr IsTextReadAsNull(Expr x, ColumnMapping column) => If(
        column.Type.IsNullable && column.Stored.HasAny(StoredTypes.String) ? HasType(x, "string") : false,
        Not(Matches(x, "^[-0-9NI]")),
        false);

    private static Func<Expr, Expr> Is(StoredTypes types) => x => HasType(x, [.. types.Names]);
}
