using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>FLOOR … TO, TIMESTAMPADD and TIMESTAMPDIFF.</summary>
internal static class DateArithmetic
{
    private const BaseType Timestamp = BaseType.Timestamp;
    private const int MonthsInRange = 9999 * 12;

    public static IEnumerable<ScalarFunction> Floor(TimeUnit unit) =>
        [Floor(unit, Timestamp), .. unit < TimeUnit.Hour ? [] : new[] { Floor(unit, BaseType.Time) }];

    // Counting from the year 1, which began on a Monday, keeps remainders positive and starts weeks on Monday.
    public static ScalarFunction Floor(TimeUnit unit, BaseType type) => new(Dates.Spell("FLOOR", unit), [type], type)
    {
        ServerKeepsNull = true,
        Evaluate = a => Value.Of(Months(unit) is > 0 and var months
            ? StartOfMonth(MonthNumber(a[0].AsInteger) / months * months)
            : a[0].AsInteger - Instants.Into(a[0].AsInteger, Length(unit))),
        Lower = a => Let(a[0], t => Months(unit) is > 0 and var months
            ? StartOfMonths(t, months)
            : Op("$subtract", t, type == BaseType.Time ? Op("$mod", t, Length(unit)) : Into(t, Length(unit)))),
    };

    /// <summary>A month that is too short for the day gives its last day.</summary>
    public static ScalarFunction Add(TimeUnit unit) => new(
        Dates.Spell("TIMESTAMPADD", unit), [BaseType.BigInt, Timestamp], Timestamp)
    {
        CanFail = true,
        Evaluate = a =>
        {
            var (count, start) = ((Int128)a[0].AsInteger, a[1].AsInteger);
            if (Months(unit) is > 0 and var months)
            {
                return MonthNumber(start) + count * months is var month && month >= 0 && month < MonthsInRange
                    ? Value.Of(Instants.Of(Instants.ToDateTime(start).AddMonths((int)count * months)))
                    : throw Checked.Overflow(Timestamp);
            }

            var end = start + (unit == TimeUnit.Microsecond ? count / 1000 : count * Length(unit));
            return Instants.InRange(end) ? Value.Of((long)end) : throw Checked.Overflow(Timestamp);
        },
        Lower = a => Let(a[0], count =>
        {
            var months = Months(unit);
            var most = months > 0
                ? MonthsInRange
                : (Instants.Max - Instants.Min) / Length(unit) * (unit == TimeUnit.Microsecond ? 1000 : 1);
            var end = months > 0
                ? AddMonths(a[1], Op("$multiply", count, months))
                : Op("$add", a[1], unit == TimeUnit.Microsecond
                    ? Op("$toLong", Op("$divide", Op("$toDecimal", count), 1000))
                    : Op("$multiply", count, Length(unit)));
            var overflow = Raise(SqlStates.DateTimeOverflow);
            var inRange = Let(end, t => If(Between(t, Date(Instants.Min), Date(Instants.Max)), t, overflow));
            return If(Between(count, -most, most), inRange, overflow);
        }),
    };

    /// <summary>The whole units from the first timestamp to the second.</summary>
    public static ScalarFunction Difference(TimeUnit unit) => new(
        Dates.Spell("TIMESTAMPDIFF", unit), [Timestamp, Timestamp], BaseType.BigInt)
    {
        ServerKeepsNull = true,
        Evaluate = a => Value.Of(
            Months(unit) is > 0 and var months ? WholeMonths(a[0].AsInteger, a[1].AsInteger) / months
            : unit == TimeUnit.Microsecond ? (a[1].AsInteger - a[0].AsInteger) * 1000
            : (a[1].AsInteger - a[0].AsInteger) / Length(unit)),
        Lower = a =>
            Months(unit) is > 0 and var months ? Op("$toLong", Op("$divide", Let(a, t => WholeMonths(t[0], t[1])), months))
            : unit == TimeUnit.Microsecond ? Op("$multiply", Op("$subtract", a[1], a[0]), 1000)
            : Op("$toLong", Op("$divide", Op("$subtract", a[1], a[0]), Length(unit))),
    };

    public static Expr Into(Expr instant, long unit) => Op("$mod", Op("$subtract", instant, Date(Instants.Min)), unit);

    /// <summary>0 for a unit of fixed length.</summary>
    public static int Months(TimeUnit unit) =>
        unit switch { TimeUnit.Year => 12, TimeUnit.Quarter => 3, TimeUnit.Month => 1, _ => 0 };

    public static long Length(TimeUnit unit) => unit switch
    {
        TimeUnit.Week => 7 * Instants.Day,
        TimeUnit.Day or TimeUnit.Doy or TimeUnit.Dow => Instants.Day,
        TimeUnit.Hour => Instants.Hour,
        TimeUnit.Minute => Instants.Minute,
        TimeUnit.Second => Instants.Second,
        _ => 1,
    };

    // Before 1970 MongoDB loses a second from a start that has milliseconds.
    private static Expr AddMonths(Expr start, Expr months) => Let(start, t => Let(Into(t, Instants.Second), rest => Op(
        "$add", Named("$dateAdd", ("startDate", Op("$subtract", t, rest)), ("unit", "month"), ("amount", months)), rest)));

    private static int MonthNumber(long instant) =>
        Instants.ToDateTime(instant) is var date ? (date.Year - 1) * 12 + date.Month - 1 : 0;

    private static long StartOfMonth(int number) => Instants.Of(new DateTime(number / 12 + 1, number % 12 + 1, 1));

    // DocumentDB's $dateTrunc is wrong for quarters before 1970.
    private static Expr StartOfMonths(Expr t, int size) => Named("$dateFromParts", ("year", Op("$year", t)), ("month", size switch
    {
        1 => Op("$month", t),
        12 => 1,
        _ => Op("$subtract", Op("$month", t), Op("$mod", Op("$subtract", Op("$month", t), 1), size)),
    }));

    private static long WholeMonths(long from, long to)
    {
        var months = MonthNumber(to) - MonthNumber(from);
        var further = (to - StartOfMonth(MonthNumber(to))) - (from - StartOfMonth(MonthNumber(from)));
        return months * further < 0 ? months - Math.Sign(months) : months;
    }

    private static Expr WholeMonths(Expr from, Expr to)
    {
        static Expr Number(Expr t) => Op("$add", Op("$multiply", Op("$year", t), 12), Op("$month", t));
        static Expr IntoMonth(Expr t) => Op("$subtract", t, StartOfMonths(t, 1));

        return Let(Op("$subtract", Number(to), Number(from)), months => If(
            Op("$lt", Op("$multiply", months, Op("$subtract", IntoMonth(to), IntoMonth(from))), 0),
            Op("$subtract", months, Op("$cmp", months, 0)),
            months));
    }
}
