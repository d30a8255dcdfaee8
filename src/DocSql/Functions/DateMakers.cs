using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>Dates and times made from numbers. Parts that name no date or time give NULL.</summary>
internal static class DateMakers
{
    private const BaseType Whole = BaseType.BigInt;

    public static IEnumerable<ScalarFunction> All => [MakeDate, MakeTime, MakeTimestamp, FromEpoch];

    private static ScalarFunction MakeDate { get; } = new("MAKE_DATE", [Whole, Whole, Whole], BaseType.Date)
    {
        CanGiveNull = _ => true,
        Evaluate = a => (a[0].AsInteger, a[1].AsInteger, a[2].AsInteger) is ( >= 1 and <= 9999, >= 1 and <= 12, >= 1) parts
            && parts is var (year, month, day) && day <= DateTime.DaysInMonth((int)year, (int)month)
                ? Value.Of(Instants.Of(new DateTime((int)year, (int)month, (int)day)))
                : Value.Null,

        // A day that its month lacks runs into the next month.
        Lower = a => Let(a, n => If(
            Ops.All(Between(n[0], 1, 9999), Between(n[1], 1, 12), Between(n[2], 1, 31)),
            Let(
                Op(
                    "$add",
                    Named("$dateFromParts", ("year", n[0]), ("month", n[1])),
                    Op("$multiply", Op("$subtract", n[2], 1), Instants.Day)),
                date => If(Eq(Op("$dayOfMonth", date), n[2]), date, Null)),
            Null)),
    };

    private static ScalarFunction MakeTime { get; } = new("MAKE_TIME", [Whole, Whole, BaseType.Double], BaseType.Time)
    {
        CanGiveNull = _ => true,
        Evaluate = a => (a[0].AsInteger, a[1].AsInteger, a[2].AsDouble) is ( >= 0 and < 24, >= 0 and < 60, >= 0 and < 60)
            ? Value.Of(a[0].AsInteger * Instants.Hour + a[1].AsInteger * Instants.Minute
                + Math.Min((long)Milliseconds(a[2].AsDouble), Instants.Minute - 1))
            : Value.Null,
        Lower = a => Let(a, n => If(
            Ops.All(Between(n[0], 0, 23), Between(n[1], 0, 59), Between(n[2], 0, Math.BitDecrement(60.0))),
            Op("$toLong", Op(
                "$add",
                Op("$multiply", n[0], Instants.Hour),
                Op("$multiply", n[1], Instants.Minute),
                Op("$min", Milliseconds(n[2]), Instants.Minute - 1))),
            Null)),
    };

    private static ScalarFunction MakeTimestamp { get; } =
        new("MAKE_TIMESTAMP", [.. MakeDate.Parameters, .. MakeTime.Parameters], BaseType.Timestamp)
        {
            CanGiveNull = _ => true,
            Evaluate = a =>
                (MakeDate.Evaluate!(a[..3]), MakeTime.Evaluate!(a[3..])) is ({ IsNull: false } date, { IsNull: false } time)
                    ? Value.Of(date.AsInteger + time.AsInteger)
                    : Value.Null,
            Lower = a => Op("$add", MakeDate.Lower!(a[..3]), MakeTime.Lower!(a[3..])),
        };

    private static ScalarFunction FromEpoch { get; } = new("TO_TIMESTAMP", [BaseType.Double], BaseType.Timestamp)
    {
        CanFail = true,
        Evaluate = a => Milliseconds(a[0].AsDouble) is >= Instants.Min and <= Instants.Max and var instant
            ? Value.Of((long)instant)
            : throw Checked.Overflow(BaseType.Timestamp),
        Lower = a => Let(Milliseconds(a[0]), instant => If(
            Between(instant, Instants.Min, Instants.Max),
            Op("$add", Date(0), Op("$toLong", instant)),
            Raise(SqlStates.DateTimeOverflow))),
    };

    private static double Milliseconds(double seconds) => Math.Floor(seconds * 1000 + 0.5);

    private static Expr Milliseconds(Expr seconds) => Op("$floor", Op("$add", Op("$multiply", seconds, 1000), 0.5));
}
