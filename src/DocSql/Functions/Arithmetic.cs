using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>
/// The operators on numbers. On a server a DOUBLE may be held as an int, which <c>*</c> must not multiply exactly.
/// </summary>
internal static class Arithmetic
{
    public static Seq<BaseType> Types { get; } = [BaseType.Integer, BaseType.BigInt, BaseType.Double, BaseType.Decimal];

    public static IEnumerable<ScalarFunction> All => Types.SelectMany(type => new[]
    {
        Binary("+", type, (a, b) => a + b, (a, b) => a + b, (a, b) => a + b, a => Op("$add", a)),
        Subtract(type),
        Binary("*", type, (a, b) => a * b, (a, b) => a * b, (a, b) => a * b,
            a => Op("$multiply", type == BaseType.Double && !a.Any(x => x is Constant) ? [Op("$toDouble", a[0]), a[1]] : a)),
        Divide(type),
        Mod(type),
        Negate(type),
    }).Concat([Mod(BaseType.Integer) with { Name = "%" }, Mod(BaseType.BigInt) with { Name = "%" }]);

    public static ScalarFunction Negate(BaseType type) => new("-", [type], type)
    {
        CanFail = type.IsInteger,
        ServerKeepsNull = true,
        Evaluate = a => type switch
        {
            BaseType.Double => Value.Of(0 - a[0].AsDouble),
            BaseType.Decimal => Value.Of(-a[0].AsDecimal),
            _ => Checked.Integer(-(Int128)a[0].AsInteger, type),
        },
        Lower = a => type.IsInteger ? Checked.Integer(Op("$subtract", 0, a[0]), type) : Op("$subtract", 0, a[0]),
    };

    private static ScalarFunction Subtract(BaseType type) =>
        Binary("-", type, (a, b) => a - b, (a, b) => a - b, (a, b) => a - b, a => Op("$subtract", a));

    // A double has too few digits to divide two longs.
    private static ScalarFunction Divide(BaseType type) => NullForZero(Binary(
        "/", type, (a, b) => a / b, (a, b) => a / b, (a, b) => a / b,
        a => type == BaseType.BigInt ? Failing(Op("$toLong", Op("$divide", Op("$toDecimal", a[0]), a[1]))) : Op("$divide", a)));

    // DocumentDB takes the remainder of large longs as doubles.
    private static ScalarFunction Mod(BaseType type) => NullForZero(Remainder(type) with
    {
        CanFail = false,
        OverflowsToInfinity = false,
        Lower = a => type == BaseType.BigInt ? Op("$toLong", Op("$mod", Op("$toDecimal", a[0]), a[1])) : Op("$mod", a),
    });

    private static ScalarFunction Remainder(BaseType type) =>
        Binary("MOD", type, (a, b) => a % b, (a, b) => a % b, (a, b) => a % b, a => Op("$mod", a));

    private static ScalarFunction NullForZero(ScalarFunction division) => division with
    {
        CanGiveNull = known => known[1] is not { } divisor || IsZero(divisor),
        Evaluate = a => IsZero(a[1]) ? Value.Null : division.Evaluate!(a),
        Lower = a => a[1] is Constant { Value: { IsNumeric: true } constant }
            ? constant.ToDouble() == 0 ? Null : division.Lower!(a)
            : Let(a[1], divisor => If(Eq(divisor, 0), Null, division.Lower!([a[0], divisor]))),
    };

    private static bool IsZero(Value number) => number == Value.Of(0);

    private static ScalarFunction Binary(
        string name, BaseType type,
        Func<Int128, Int128, Int128> integer, Func<double, double, double> real, Func<Numeric, Numeric, Numeric> exact,
        Func<Seq<Expr>, Expr> lower) => new(name, [type, type], type)
        {
            CanFail = true,
            ServerKeepsNull = true,
            OverflowsToInfinity = !type.IsInteger,
            Evaluate = type switch
            {
                BaseType.Double => a => Checked.Real(real(a[0].AsDouble, a[1].AsDouble), a[0].AsDouble, a[1].AsDouble),
                BaseType.Decimal => a => Checked.Exact(exact(a[0].AsDecimal, a[1].AsDecimal), a[0].AsDecimal, a[1].AsDecimal),
                _ => a => Checked.Integer(integer(a[0].AsInteger, a[1].AsInteger), type),
            },
            Lower = type.IsInteger ? a => Checked.Integer(lower(a), type) : lower,
        };
}
