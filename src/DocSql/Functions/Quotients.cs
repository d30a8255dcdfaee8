using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

internal enum Alignment { Lower, Middle, Upper }

/// <summary>DIV and BUCKET. They divide doubles as written, so that 0.3 holds 0.1 three times.</summary>
internal static class Quotients
{
    private static readonly Numeric Zero = Numeric.Of(Int128.Zero);

    public static IEnumerable<ScalarFunction> All =>
    [
        .. Arithmetic.All.Where(function => function is { Name: "/", Returns.IsInteger: true })
            .Select(division => division with { Name = "DIV" }),
        ExactDiv,
        .. Bucket(Alignment.Lower),
    ];

    private static ScalarFunction ExactDiv => new("DIV", [BaseType.Decimal, BaseType.Decimal], BaseType.Decimal)
    {
        CanFail = true,
        CanGiveNull = known => known[1] is not { IsNull: false, AsDecimal.IsZero: false },
        Evaluate = a => (a[0].AsDecimal, a[1].AsDecimal) is (var x, { IsZero: false } y)
            ? Checked.Exact((x / y).Round(0, MidpointRounding.ToZero), x, y)
            : Value.Null,
        Lower = a => Let(a, x => If(Eq(x[1], 0), Null, Maths.UnlessWhole(Checked.Finite(Op("$divide", x)), Maths.TowardsZero))),
    };

    public static IEnumerable<ScalarFunction> Bucket(Alignment alignment) =>
        Arithmetic.Types.Select(type => Bucket(alignment, type, Returns(alignment, type)));

    private static BaseType Returns(Alignment alignment, BaseType type) =>
        !type.IsInteger ? type : alignment == Alignment.Middle ? BaseType.Double : BaseType.BigInt;

    private static ScalarFunction Bucket(Alignment alignment, BaseType type, BaseType returns)
    {
        var shift = alignment switch { Alignment.Lower => "0", Alignment.Middle => "0.5", _ => "1" };
        var (name, exactShift) = ($"BUCKET_{alignment}".ToUpperInvariant().Replace("_LOWER", ""), Numeric.Parse(shift)!);
        return new(name, [type, type], returns)
        {
            CanFail = type != BaseType.Integer,
            CanGiveNull = known => known[1] is not { IsNull: false } width || !IsWidth(Exact(width)),
            Evaluate = a =>
            {
                if (returns == BaseType.BigInt)
                    return WholeBucket(a[0].AsInteger, a[1].AsInteger, alignment);
                if ((Exact(a[0]), Exact(a[1])) is var (x, width) && !IsWidth(width))
                    return Value.Null;

                var edge = ((x / width).Round(0, MidpointRounding.ToNegativeInfinity) + exactShift) * width;
                return returns == BaseType.Double
                    ? Checked.Real(edge.ToDouble(), x.ToDouble(), 0)
                    : Checked.Exact(edge, x, width);
            },
            Lower = a => Let(a.Map(x => type is BaseType.BigInt or BaseType.Double ? Op("$toDecimal", x) : x), x => If(
                Ops.All(Op("$gt", x[1], 0), Op("$lt", x[1], double.PositiveInfinity)),
                Converted(
                    Op(
                        "$multiply",
                        Op("$add", Floor(Op("$divide", x), type), type == BaseType.Integer ? exactShift.ToDouble() : Dec(shift)),
                        x[1]),
                    returns),
                Null)),
        };
    }

    private static Expr Floor(Expr quotient, BaseType type) =>
        type.IsInteger ? Op("$floor", quotient) : Maths.UnlessWhole(quotient, x => Op("$floor", x));

    private static Value WholeBucket(Int128 x, long width, Alignment alignment) => width > 0
        ? Checked.Integer(x - (x % width + width) % width + (alignment == Alignment.Upper ? width : 0), BaseType.BigInt)
        : Value.Null;

    private static Expr Converted(Expr edge, BaseType type) =>
        type == BaseType.Decimal ? Checked.Finite(edge) : Failing(Op(type == BaseType.Double ? "$toDouble" : "$toLong", edge));

    private static bool IsWidth(Numeric width) => width.IsFinite && Numeric.Compare(width, Zero) > 0;

    private static Numeric Exact(Value number) => number.Kind switch
    {
        ValueKind.Integer => Numeric.Of((Int128)number.AsInteger),
        ValueKind.Double => Numeric.Of(number.AsDouble, Doubles.SureDigits),
        _ => number.AsDecimal,
    };
}
