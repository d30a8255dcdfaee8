using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>Logarithms and trigonometry. Outside its domain a function is NULL, where a server's operator would fail.</summary>
internal static class RealFunctions
{
    private const BaseType Real = BaseType.Double;
    private const double Degree = Math.PI / 180;
    private const double Largest = double.MaxValue;

    public static IEnumerable<ScalarFunction> All =>
    [
        Within("LN", double.Epsilon, double.PositiveInfinity, Math.Log, "$ln"),
        Within("LOG", double.Epsilon, double.PositiveInfinity, Math.Log10, "$log10"),
        Within("LOG10", double.Epsilon, double.PositiveInfinity, Math.Log10, "$log10"),
        Within("SIN", -Largest, Largest, Math.Sin, "$sin"),
        Within("COS", -Largest, Largest, Math.Cos, "$cos"),
        Within("TAN", -Largest, Largest, Math.Tan, "$tan"),
        Within("ASIN", -1, 1, Math.Asin, "$asin"),
        Within("ACOS", -1, 1, Math.Acos, "$acos"),
        Total("ATAN", Math.Atan, x => Op("$atan", x)),
        Total("RADIANS", x => x * Degree, x => Op("$multiply", x, Degree)),
        Growing("DEGREES", x => x / Degree, x => Op("$divide", x, Degree)),
        Growing("EXP", Math.Exp, x => Op("$exp", x)),
        new("CBRT", [Real], Real) { Evaluate = a => Value.Of(Math.Cbrt(a[0].AsDouble)) },
        new("PI", [], Real) { Evaluate = _ => Value.Of(Math.PI) },
        Cotangent, Angle, Logarithm,
    ];

    private static ScalarFunction Cotangent => new("COT", [Real], Real)
    {
        CanFail = true,
        CanGiveNull = _ => true,
        Evaluate = a => a[0].AsDouble is not 0 and var x && double.IsFinite(x) ? Checked.Real(1 / Math.Tan(x), x, x) : Value.Null,
        Lower = a => Let(a[0], x => If(
            Between(Op("$abs", x), double.Epsilon, Largest), Checked.Finite(Op("$divide", 1, Op("$tan", x))), Null)),
    };

    // Adding 0 drops the sign of a zero, which SQL does not show and so must not count.
    private static ScalarFunction Angle => new("ATAN2", [Real, Real], Real)
    {
        ServerKeepsNull = true,
        Evaluate = a => Value.Of(Math.Atan2(a[0].AsDouble + 0, a[1].AsDouble + 0)),
        Lower = a => Op("$atan2", a.Map(operand => Let(operand, x => If(Eq(x, 0), 0.0, x)))),
    };

    // A quotient of logarithms can just miss the whole number that is the answer.
    private static ScalarFunction Logarithm => new("LOG", [Real, Real], Real)
    {
        CanGiveNull = _ => true,
        Evaluate = a =>
        {
            if ((a[0].AsDouble, a[1].AsDouble) is not ( > 0 and <= Largest and not 1 and var b, > 0 and <= Largest and var x))
                return Value.Null;

            var quotient = Math.Log(x) / Math.Log(b);
            return Value.Of(Math.Floor(quotient + 0.5) is var whole && Math.Pow(b, whole) == x ? whole : quotient);
        },
        Lower = a => Let(a.Map(x => Op("$toDouble", x)), x => If(
            Ops.All(Between(x[0], double.Epsilon, Largest), Op("$ne", x[0], 1), Between(x[1], double.Epsilon, Largest)),
            Let(Op("$divide", Op("$ln", x[1]), Op("$ln", x[0])), quotient => Let(Op("$floor", Op("$add", quotient, 0.5)), whole =>
                If(Eq(Op("$pow", x[0], whole), x[1]), whole, quotient))),
            Null)),
    };

    private static ScalarFunction Total(string name, Func<double, double> compute, Func<Expr, Expr> lower) =>
        new(name, [Real], Real)
        {
            ServerKeepsNull = true,
            Evaluate = a => Value.Of(compute(a[0].AsDouble)),
            Lower = a => lower(a[0]),
        };

    private static ScalarFunction Growing(string name, Func<double, double> compute, Func<Expr, Expr> lower) =>
        Total(name, compute, x => Checked.Finite(lower(x))) with
        {
            CanFail = true,
            Evaluate = a => Checked.Real(compute(a[0].AsDouble), a[0].AsDouble, 0),
        };

    private static ScalarFunction Within(string name, double low, double high, Func<double, double> compute, string onServer) =>
        Total(name, compute, operand => Let(operand, x => If(Between(x, low, high), Op(onServer, x), Null))) with
        {
            CanGiveNull = known => known[0] is not { AsDouble: var x } || !(x >= low && x <= high),
            Evaluate = a => a[0].AsDouble is var x && x >= low && x <= high ? Value.Of(compute(x)) : Value.Null,
        };
}
