using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>Conversions among booleans and numbers.</summary>
internal static class NumberCasts
{
    public static ScalarFunction Convert(ScalarFunction cast, CastFailure failure) => (cast.Parameters[0], cast.Returns) switch
    {
        (_, BaseType.Boolean) => cast with { Evaluate = a => Value.Of(a[0] != Value.Of(0)), Lower = a => Op("$ne", a[0], 0) },
        (BaseType.Boolean, { IsInteger: true }) => Total(cast, a => a[0], x => Op("$toInt", x)),
        (BaseType.Decimal, BaseType.Double) => cast with
        {
            CanFail = true,
            ServerKeepsNull = true,
            Evaluate = a => a[0].AsDecimal.ToDouble() is var real && double.IsInfinity(real) && a[0].AsDecimal.IsFinite
                ? failure.Overflow()
                : Value.Of(real),
            Lower = a => Failing(Op("$toDouble", a[0])),
        },
        (BaseType.TinyInt or BaseType.SmallInt or BaseType.Integer, BaseType.Double) =>
            Total(cast, a => Value.Of((double)a[0].AsInteger), x => x),
        (_, BaseType.Double) => Total(cast, a => Value.Of((double)a[0].AsInteger), x => Op("$toDouble", x)),
        (BaseType.Double, BaseType.Decimal) =>
            Total(cast, a => Value.Of(Numeric.Of(a[0].AsDouble, Doubles.SureDigits)), DoubleToDecimal),
        (_, BaseType.Decimal) => Total(cast, a => Value.Of(Numeric.Of((Int128)a[0].AsInteger)), x => Op("$toDecimal", x)),
        (_, var integer) => cast with
        {
            CanFail = true,
            Evaluate = a => Truncate(a[0]) is { } whole && integer.Holds(whole) ? Value.Of(whole) : failure.Overflow(),
            Lower = a => ToInteger(a[0], failure),
        },
    };

    public static Expr ToInteger(Expr number, CastFailure failure) => Let(number, x => If(
        All(
            Op("$gt", x, Dec($"{(Int128)failure.Target.Range.Min - 1:D}")),
            Op("$lt", x, Dec($"{(Int128)failure.Target.Range.Max + 1:D}"))),
        Op("$toLong", x),
        failure.OnServer(SqlStates.Overflow)));

    /// <summary>One form for equal decimals. Dividing by a one with 33 zeros drops the zeros that end a number.</summary>
    public static Expr Unpadded(Expr number) =>
        Op("$divide", Op("$toDecimal", number), Dec($"1.{new string('0', Numeric.Precision - 1)}"));

    /// <summary>A server pads to 15 digits. Adding 0 undoes 1E+2.</summary>
    public static Expr DoubleToDecimal(Expr real) => Op("$add", Unpadded(real), Dec("0"));

    private static long? Truncate(Value number) => number.Kind switch
    {
        ValueKind.Double => Math.Truncate(number.AsDouble) is var whole && Doubles.IsInt64(whole) ? (long)whole : null,
        ValueKind.Decimal => number.AsDecimal.Round(0, MidpointRounding.ToZero).ToInt64(),
        _ => number.AsInteger,
    };

    private static ScalarFunction Total(ScalarFunction cast, Evaluation evaluate, Func<Expr, Expr> lower) =>
        cast with { ServerKeepsNull = true, Evaluate = evaluate, Lower = a => lower(a[0]) };
}
