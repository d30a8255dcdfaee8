using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>The operators on dates, times and intervals. A server holds an INTERVAL as a number of milliseconds.</summary>
internal static class IntervalArithmetic
{
    private const BaseType Interval = BaseType.Interval;
    private const BaseType Timestamp = BaseType.Timestamp;

    private static readonly ILookup<string, ScalarFunction> BySymbol = Operators().ToLookup(function => function.Name);

    public static ScalarFunction Abs { get; } = new("ABS", [Interval], Interval)
    {
        ServerKeepsNull = true,
        Evaluate = a => Value.Of(Math.Abs(a[0].AsInteger)),
        Lower = a => Op("$abs", a[0]),
    };

    /// <summary>They are not in the registry, where two texts would be taken for a timestamp and an interval.</summary>
    public static IEnumerable<ScalarFunction> Find(string symbol) => BySymbol[symbol];

    public static Value InRange(Int128 result, BaseType type) =>
        (type == Interval ? Interval.Holds(result) : Instants.InRange(result))
            ? Value.Of((long)result)
            : throw Checked.Overflow(type);

    public static Expr InRange(Expr result, BaseType type) => Let(result, x => If(
        type == Interval ? Between(x, -Intervals.Max, Intervals.Max) : Between(x, Date(Instants.Min), Date(Instants.Max)),
        type == Interval ? Op("$toLong", x) : x,
        Raise(SqlStates.DateTimeOverflow)));

    private static IEnumerable<ScalarFunction> Operators() =>
    [
        Difference(BaseType.Date, BaseType.Integer, Instants.Day),
        Difference(Timestamp, Interval, 1),
        Difference(BaseType.Time, Interval, 1),
        .. Both(sign => Move(BaseType.Date, BaseType.BigInt, Instants.Day, sign)),
        .. Both(sign => Move(Timestamp, Interval, 1, sign)),
        .. Both(sign => Move(Interval, Interval, 1, sign)),
        .. Both(AroundTheClock),
        Multiply(),
        Multiply().Swapped(),
        Divide(),
        new("-", [Interval], Interval)
        {
            ServerKeepsNull = true,
            Evaluate = a => Value.Of(-a[0].AsInteger),
            Lower = a => Op("$subtract", 0, a[0]),
        },
    ];

    private static Seq<ScalarFunction> Both(Func<int, ScalarFunction> ofSign) => [ofSign(1), ofSign(1).Swapped(), ofSign(-1)];

    private static ScalarFunction Difference(BaseType type, BaseType returns, long unit) => new("-", [type, type], returns)
    {
        ServerKeepsNull = true,
        Evaluate = a => Value.Of((a[0].AsInteger - a[1].AsInteger) / unit),
        Lower = a => unit == 1 ? Op("$subtract", a) : Op("$toInt", Op("$divide", Op("$subtract", a), unit)),
    };

    private static ScalarFunction Move(BaseType type, BaseType by, long unit, int sign) =>
        new(sign > 0 ? "+" : "-", [type, by], type)
        {
            CanFail = true,
            Evaluate = a => InRange(a[0].AsInteger + (Int128)a[1].AsInteger * unit * sign, type),
            Lower = a => InRange(
                Op(sign > 0 ? "$add" : "$subtract", a[0], unit == 1 ? a[1] : InRange(Op("$multiply", a[1], unit), Interval)),
                type),
        };

    private static ScalarFunction AroundTheClock(int sign) => new(sign > 0 ? "+" : "-", [BaseType.Time, Interval], BaseType.Time)
    {
        ServerKeepsNull = true,
        Evaluate = a => Value.Of((a[0].AsInteger + Instants.Day + sign * (a[1].AsInteger % Instants.Day)) % Instants.Day),
        Lower = a => Op(
            "$mod", Op("$add", a[0], Instants.Day, Op("$multiply", sign, Op("$mod", a[1], Instants.Day))), Instants.Day),
    };

    // A double holds every interval exactly.
    private static ScalarFunction Multiply() => new("*", [Interval, BaseType.Double], Interval)
    {
        CanFail = true,
        Evaluate = a => Rounded(a[0].AsInteger * a[1].AsDouble),
        Lower = a => Rounded(Op("$multiply", a)),
    };

    private static ScalarFunction Divide() => new("/", [Interval, BaseType.Double], Interval)
    {
        CanFail = true,
        CanGiveNull = known => known[1] is not { AsDouble: not 0 },
        Evaluate = a => a[1].AsDouble == 0 ? Value.Null : Rounded(a[0].AsInteger / a[1].AsDouble),
        Lower = a => a[1] is Constant { Value: { IsNumeric: true } known } && known.ToDouble() == 0
            ? Null
            : Let(a[1], divisor => If(Eq(divisor, 0), Null, Rounded(Op("$divide", a[0], divisor)))),
    };

    private static Value Rounded(double milliseconds) => double.IsFinite(milliseconds)
        ? InRange((Int128)Math.Round(milliseconds, MidpointRounding.AwayFromZero), Interval)
        : throw Checked.Overflow(Interval);

    private static Expr Rounded(Expr milliseconds) => InRange(Let(milliseconds, Maths.HalfAwayFromZero), Interval);
}
