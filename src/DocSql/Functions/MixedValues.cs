using DocSql.Bson;
using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>The ways in which a field of several types is used: as its text, as one of its types, and as a group.</summary>
internal static class MixedValues
{
    // Up to 15 digits, which a double shows again exactly as they were.
    private const string ShortNumber = @"^(?=.{1,15}\z)(?!-0\z|-?0\.0000)-?(0|[1-9][0-9]*)(\.[0-9]*[1-9])?\z";
    private const string OtherShownForm =
        @"^([\[{]|(NaN|-?Infinity|-?([1-9][0-9]*|(0|[1-9][0-9]*)\.[0-9]*[1-9])|-?[0-9.]+e[+-][0-9]+"
        + @"|[0-9a-f]{8}(-[0-9a-f]{4}){4}[0-9a-f]{8})\z)";

    /// <summary>
    /// Equal for values that are shown alike. A server cannot print a fraction, so there numbers stand for their text.
    /// </summary>
    public static ScalarFunction GroupKey { get; } = new("SHOWN", [BaseType.Mixed], BaseType.Text)
    {
        ServerKeepsNull = true,
        Evaluate = a => Value.Of(StoredText.Show(a[0].AsStored)),
        Lower = a => Let(a[0], x => Switch(
            [
                (HasType(x, "string"), Switch(
                    [(Matches(x, ShortNumber), Op("$toDouble", x)), (Matches(x, OtherShownForm), Unshowable)], x)),
                (HasType(x, "bool", "objectId", "date"), Show(x)),
                (HasType(x, "decimal"), Let(Op("$toDouble", x), real => If(Eq(Op("$toDecimal", real), x), real, Unshowable))),
            ],
            OrNull(x))),
    };

    /// <summary>The value if it is a date, else NULL.</summary>
    public static ScalarFunction TimestampIn { get; } = new("TIMESTAMP", [BaseType.Mixed], BaseType.Timestamp)
    {
        ServerKeepsNull = true,
        CanGiveNull = _ => true,
        Evaluate = a =>
            a[0].AsStored.StoredType == StoredTypes.Date ? StoredValues.Read(a[0].AsStored, BaseType.Timestamp) : Value.Null,
        Lower = a => Let(a[0], x => If(Between(x, Date(Instants.Min), Date(Instants.Max)), x, Null)),
    };

    /// <summary>The value if it is a boolean, whether it is not 0 if it is a number, else NULL.</summary>
    public static ScalarFunction TruthIn { get; } = new("TRUTH", [BaseType.Mixed], BaseType.Boolean)
    {
        ServerKeepsNull = true,
        CanGiveNull = _ => true,
        Evaluate = a => a[0].AsStored.StoredType == StoredTypes.Bool ? Value.Of(a[0].AsStored.AsBoolean)
            : StoredValues.Number(a[0].AsStored) is { IsNull: false } number ? Value.Of(number != Value.Of(0))
            : Value.Null,
        Lower = a => Let(a[0], x => Switch(
            [(HasType(x, "bool"), x), (HasType(x, "int", "long", "double", "decimal"), Op("$ne", x, 0))], Null)),
    };

    private static Expr Unshowable => Raise(SqlStates.NotSupported);

    /// <summary>The value if it is a number, else NULL.</summary>
    public static ScalarFunction NumberIn(BaseType type) => new("NUMBER", [BaseType.Mixed], type)
    {
        ServerKeepsNull = true,
        CanGiveNull = _ => true,
        Evaluate = a => StoredValues.Number(a[0].AsStored) switch
        {
            { Kind: ValueKind.Integer } whole when type == BaseType.Double => Value.Of((double)whole.AsInteger),
            { Kind: ValueKind.Decimal } exact when type == BaseType.Double => Value.Of(exact.AsDecimal.ToDouble()),
            var number => StoredValues.Narrow(number, type),
        },
        Lower = a => Let(a[0], x => If(
            HasType(x, "int", "long", "double", "decimal"),
            type == BaseType.Double ? Op("$toDouble", x) : ExactDecimal(x),
            Null)),
    };

    /// <summary>A number as a mixed field would hold it.</summary>
    public static ScalarFunction OfNumber(BaseType type) => new("MIXED", [type], BaseType.Mixed)
    {
        ServerKeepsNull = true,
        Evaluate = a => Value.Of(RawValue.Of(((Constant)Const(a[0], type)).Value)),
        Lower = a => a[0],
    };

    /// <summary>A stored number as the decimal that it is shown as. A server keeps only 15 digits of a double.</summary>
    public static Expr ExactDecimal(Expr x) => If(
        HasType(x, "double"),
        Let(NumberCasts.DoubleToDecimal(x), exact => If(
            All(Eq(Op("$toDouble", exact), x), Op("$lt", Op("$abs", x), 1e15)), exact, Unshowable)),
        Op("$toDecimal", x));

    public static Expr Show(Expr value) => Let(value, x => Switch(
        [
            (HasType(x, "string"), x),
            (HasType(x, "int", "long", "bool", "objectId"), Op("$toString", x)),
            (Between(x, Date(Instants.Min), Date(Instants.Max)), TextCasts.Format(x, BaseType.Timestamp)),
            (All(Between(x, -1e18, 1e18), Eq(Op("$floor", x), x)), Op("$toString", Op("$toLong", x))),
            (All(HasType(x, "double"), Between(Op("$abs", x), 1e-4, 1e15)), Op("$toString", ExactDecimal(x))),
        ],
        Unshowable));
}
