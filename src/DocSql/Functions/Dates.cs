using System.Globalization;
using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

internal enum TimeUnit { Year, Quarter, Month, Week, Doy, Dow, Day, Hour, Minute, Second, Millisecond, Microsecond }

/// <summary>The parts of dates and times, all in UTC. A server holds a TIME as a number of milliseconds.</summary>
internal static class Dates
{
    private static readonly Seq<(string Name, TimeUnit Unit)> PartNames =
    [
        ("YEAR", TimeUnit.Year), ("QUARTER", TimeUnit.Quarter), ("MONTH", TimeUnit.Month), ("WEEK", TimeUnit.Week),
        ("DAYOFYEAR", TimeUnit.Doy), ("DAYOFWEEK", TimeUnit.Dow), ("DAYOFMONTH", TimeUnit.Day), ("DAY", TimeUnit.Day),
        ("HOUR", TimeUnit.Hour), ("MINUTE", TimeUnit.Minute), ("SECOND", TimeUnit.Second),
    ];

    public static IEnumerable<ScalarFunction> All =>
    [
        .. PartNames.SelectMany(part => Extract(part.Unit).Select(function => function with { Name = part.Name })),
        NameOf("DAYNAME", "$dayOfWeek", DateTimeFormatInfo.InvariantInfo.DayNames, date => (int)date.DayOfWeek),
        NameOf("MONTHNAME", "$month", DateTimeFormatInfo.InvariantInfo.MonthNames[..12], date => date.Month - 1),
    ];

    public static IEnumerable<ScalarFunction> Extract(TimeUnit unit) => unit < TimeUnit.Hour
        ? [Extract(unit, BaseType.Timestamp)]
        : [Extract(unit, BaseType.Timestamp), Extract(unit, BaseType.Time)];

    public static string Spell(string function, TimeUnit unit) => $"{function}_{unit.ToString().ToUpperInvariant()}";

    private static ScalarFunction Extract(TimeUnit unit, BaseType type) => new(Spell("EXTRACT", unit), [type], BaseType.Integer)
    {
        ServerKeepsNull = true,
        Evaluate = a => Value.Of(Part(unit, Instants.ToDateTime(a[0].AsInteger))),
        Lower = a => Part(unit, type == BaseType.Time ? Op("$add", Date(0), a[0]) : a[0]),
    };

    private static int Part(TimeUnit unit, DateTime date) => unit switch
    {
        TimeUnit.Year => date.Year,
        TimeUnit.Quarter => (date.Month + 2) / 3,
        TimeUnit.Month => date.Month,

        // Weeks start on Sunday, and the days before the year's first Sunday are week 0.
        TimeUnit.Week => (date.DayOfYear + 6 - (int)date.DayOfWeek) / 7,
        TimeUnit.Doy => date.DayOfYear,
        TimeUnit.Dow => (int)date.DayOfWeek + 1,
        TimeUnit.Day => date.Day,
        TimeUnit.Hour => date.Hour,
        TimeUnit.Minute => date.Minute,
        TimeUnit.Second => date.Second,
        TimeUnit.Millisecond => date.Second * 1000 + date.Millisecond,
        _ => (date.Second * 1000 + date.Millisecond) * 1000,
    };

    private static Expr Part(TimeUnit unit, Expr date) => unit switch
    {
        TimeUnit.Year => Op("$year", date),
        TimeUnit.Quarter => Op("$toInt", Op("$ceil", Op("$divide", Op("$month", date), 3))),
        TimeUnit.Month => Op("$month", date),
        TimeUnit.Week => Op("$week", date),
        TimeUnit.Doy => Op("$dayOfYear", date),
        TimeUnit.Dow => Op("$dayOfWeek", date),
        TimeUnit.Day => Op("$dayOfMonth", date),
        TimeUnit.Hour => Op("$hour", date),
        TimeUnit.Minute => Op("$minute", date),
        TimeUnit.Second => Op("$second", date),
        TimeUnit.Millisecond => Let(date, d => Op("$add", Op("$multiply", Op("$second", d), 1000), Op("$millisecond", d))),
        _ => Op("$multiply", Part(TimeUnit.Millisecond, date), 1000),
    };

    private static ScalarFunction NameOf(string name, string numberFromOne, string[] names, Func<DateTime, int> index) =>
        new(name, [BaseType.Timestamp], BaseType.Text)
        {
            ServerKeepsNull = true,
            Evaluate = a => Value.Of(names[index(Instants.ToDateTime(a[0].AsInteger))]),
            Lower = a => Op(
                "$arrayElemAt", List([.. names.Select(text => (Expr)text)]), Op("$subtract", Op(numberFromOne, a[0]), 1)),
        };
}
