using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>Powers, roots and rounding.</summary>
internal static class Maths
{
    // Further places change nothing in a DECIMAL of ordinary size, and nothing at all in an integer.
    private const int MaxPlaces = 400;

    public static IEnumerable<ScalarFunction> All => Arithmetic.Types.SelectMany(type => new[]
    {
        Abs(type),
        Whole("FLOOR", type, MidpointRounding.ToNegativeInfinity, x => Op("$floor", x)),
        Whole("CEIL", type, MidpointRounding.ToPositiveInfinity, x => Op("$ceil", x)),
        Whole("ROUND", type, MidpointRounding.AwayFromZero, x => Let(x, HalfAwayFromZero)),
        Whole("TRUNC", type, MidpointRounding.ToZero, x => Let(x, TowardsZero)),
        ToPlaces("ROUND", type, MidpointRounding.AwayFromZero, HalfAwayFromZero),
        ToPlaces("TRUNC", type, MidpointRounding.ToZero, TowardsZero),
        Sign(type),
    }).Concat([Power, Sqrt]);

    private static ScalarFunction Power { get; } = new("POWER", [BaseType.Double, BaseType.Double], BaseType.Double)
    {
        CanFail = true,
        CanGiveNull = known =>
            !(known[0] is { AsDouble: > 0 } || (known[1] is { AsDouble: >= 0 and var n } && double.IsInteger(n))),
        Evaluate = a => (a[0].AsDouble, a[1].AsDouble) switch
        {
            (0, < 0) => Value.Null,
            ( < 0, var exponent) when Math.Floor(exponent) < exponent => Value.Null,
            var (x, exponent) => Checked.Real(Math.Pow(x, exponent), x, exponent),
        },
        Lower = a => Let([Checked.Finite(a[0]), Checked.Finite(a[1])], x => If(
            Any(Ops.All(Eq(x[0], 0), Op("$lt", x[1], 0)), Ops.All(Op("$lt", x[0], 0), Op("$lt", Op("$floor", x[1]), x[1]))),
            Null,
            Checked.Finite(Op("$pow", Op("$toDouble", x[0]), x[1])))),
    };

    private static ScalarFunction Sqrt { get; } = new("SQRT", [BaseType.Double], BaseType.Double)
    {
        CanGiveNull = known => known[0] is not { AsDouble: >= 0 },
        Evaluate = a => a[0].AsDouble >= 0 ? Value.Of(Math.Sqrt(a[0].AsDouble)) : Value.Null,
        ServerKeepsNull = true,
        Lower = a => Let(a[0], x => If(Op("$gte", x, 0), Op("$sqrt", x), Null)),
    };

    /// <summary>Rounds a server's decimal to a constant number of places, which it then has.</summary>
    public static Expr RoundDecimal(Expr number, int places) => RoundDecimal(number, places, HalfAwayFromZero);

    // Adding 0 makes the decimal 2.5E+2 into 250.
    public static Expr TowardsZero(Expr x) => Op("$add", If(Op("$lt", x, 0), Op("$ceil", x), Op("$floor", x)), 0);

    // $round takes halves to the even neighbour, and adding a half first would itself round.
    public static Expr HalfAwayFromZero(Expr x) => Let(Op("$floor", Op("$abs", x)), whole => Op(
        "$multiply",
        If(Op("$lt", x, 0), -1, 1),
        Op("$add", whole, If(Op("$gte", Op("$subtract", Op("$abs", x), whole), 0.5), 1, 0))));

    /// <summary>A decimal with no room for a fraction is whole already. MongoDB's $floor and $ceil would make it NaN.</summary>
    public static Expr UnlessWhole(Expr exact, Func<Expr, Expr> whole) =>
        Let(exact, x => If(Op("$gte", Op("$abs", x), Dec($"1E{Numeric.Precision - 1:D}")), x, whole(x)));

    private static Expr RoundDecimal(Expr number, int places, Func<Expr, Expr> whole) =>
        Op("$multiply", UnlessWhole(Op("$multiply", number, Dec($"1E{places:D}")), whole), Dec($"1E{-places:D}"));

    // NaN is the lowest number, but has no sign.
    private static ScalarFunction Sign(BaseType type) => new("SIGN", [type], BaseType.Integer)
    {
        CanGiveNull = _ => !type.IsInteger,
        Evaluate = a => a[0] == Value.Of(double.NaN) ? Value.Null : Value.Of(Math.Sign(ValueOrder.Compare(a[0], Value.Of(0)))),
        Lower = a => Let(a[0], x => If(type.IsInteger ? false : Eq(x, double.NaN), Null, Op("$cmp", x, 0))),
    };

    private static ScalarFunction Abs(BaseType type) => new("ABS", [type], type)
    {
        CanFail = type.IsInteger,
        ServerKeepsNull = true,
        Evaluate = type switch
        {
            BaseType.Double => a => Value.Of(Math.Abs(a[0].AsDouble)),
            BaseType.Decimal => a => a[0].AsDecimal.IsNegative ? Value.Of(-a[0].AsDecimal) : a[0],
            _ => a => Checked.Integer(Int128.Abs(a[0].AsInteger), type),
        },
        Lower = a => type.IsInteger
            ? Let(a[0], x => If(Eq(x, type.Range.Min), Raise(SqlStates.Overflow), Op("$abs", x)))
            : Op("$abs", a[0]),
    };

    private static ScalarFunction Whole(
        string name, BaseType type, MidpointRounding mode, Func<Expr, Expr> lower) => new(name, [type], type)
        {
            ServerKeepsNull = true,
            Evaluate = type switch
            {
                BaseType.Double => a => Value.Of(Math.Round(a[0].AsDouble, mode) + 0),
                BaseType.Decimal => a => Value.Of(a[0].AsDecimal.Round(0, mode)),
                _ => a => a[0],
            },
            Lower = a => type.IsInteger ? a[0] : type == BaseType.Decimal ? UnlessWhole(a[0], lower) : lower(a[0]),
        };

    // A double is rounded as the decimal that it looks like: 2.675 is a little less in binary, yet becomes 2.68.
    private static ScalarFunction ToPlaces(string name, BaseType type, MidpointRounding mode, Func<Expr, Expr> whole) => new(
        name, [type, BaseType.BigInt], type)
    {
        CanFail = type.IsInteger,
        ServerKeepsNull = true,
        Evaluate = a =>
        {
            var places = (int)Math.Clamp(a[1].AsInteger, -MaxPlaces, MaxPlaces);
            Numeric Round(Numeric number) => number.Round(places, mode);
            return type switch
            {
                BaseType.Decimal => Value.Of(Round(a[0].AsDecimal)),
                BaseType.Double when places == 0 => Value.Of(Math.Round(a[0].AsDouble, mode) + 0),
                BaseType.Double when Math.Abs(a[0].AsDouble) >= AllDigitsKept(places) => a[0],
                BaseType.Double => Value.Of(Round(Numeric.Of(a[0].AsDouble, Doubles.SureDigits)).ToDouble()),
                _ => Checked.Integer(Round(Numeric.Of((Int128)a[0].AsInteger)).ToInt64() ?? Int128.MaxValue, type),
            };
        },
        Lower = a => a[1] is not Constant { Value: { IsInt32: true, AsInt32: >= -18 and <= 18 and var places } }
            ? Unsupported($"{name} to a number of places that is not a small constant")
            : type switch
            {
                BaseType.Decimal => RoundDecimal(a[0], places, whole),
                BaseType.Double when places == 0 => Let(a[0], whole),
                BaseType.Double => Let(a[0], x => If(
                    Op("$gte", Op("$abs", x), AllDigitsKept(places)),
                    x,
                    Op("$toDouble", RoundDecimal(Op("$toDecimal", x), places, whole)))),
                _ when places >= 0 => a[0],
                _ => Failing(Op(
                    type == BaseType.BigInt ? "$toLong" : "$toInt", RoundDecimal(Op("$toDecimal", a[0]), places, whole))),
            },
    };

    private static double AllDigitsKept(int places) => Math.Pow(10, Doubles.SureDigits - places);
}
