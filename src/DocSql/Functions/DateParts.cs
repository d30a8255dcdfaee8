using System.Globalization;
using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>EXTRACT and DATE_TRUNC by the name of a unit: those of <see cref="TimeUnit"/>, and further ones.</summary>
internal static class DateParts
{
    // Centuries and millennia start in their year 1, and decades in their year 0.
    private static readonly Seq<(string Name, int Years, int First)> Ages =
        [("DECADE", 10, 0), ("CENTURY", 100, 1), ("MILLENNIUM", 1000, 1)];

    private static readonly Seq<(TimeUnit Unit, long Length, long Within)> OfInterval =
    [
        (TimeUnit.Day, Instants.Day, Intervals.Max + 1), (TimeUnit.Hour, Instants.Hour, Instants.Day),
        (TimeUnit.Minute, Instants.Minute, Instants.Hour), (TimeUnit.Second, Instants.Second, Instants.Minute),
        (TimeUnit.Millisecond, 1, Instants.Minute),
    ];

    public static Dictionary<string, TimeUnit> Units { get; } =
        Enum.GetValues<TimeUnit>().ToDictionary(unit => unit.ToString().ToUpperInvariant());

    public static Dictionary<string, Seq<ScalarFunction>> Extract { get; } = ByUnit(
    [
        .. Units.Values.SelectMany(Dates.Extract),
        .. OfInterval.Select(part => IntervalPart(part.Unit, part.Length, part.Within)),
        Epoch(BaseType.Timestamp), Epoch(BaseType.Interval),
        Part("ISODOW", date => ((int)date.DayOfWeek + 6) % 7 + 1, t => Op("$isoDayOfWeek", t)),
        Part("ISOWEEK", ISOWeek.GetWeekOfYear, t => Op("$isoWeek", t)),
        Part("ISOYEAR", ISOWeek.GetYear, t => Op("$toInt", Op("$isoWeekYear", t))),
        .. Ages.Select(age => Part(
            age.Name,
            date => (date.Year - age.First) / age.Years + age.First,
            t => Op("$add", Op("$toInt", Op("$divide", Op("$subtract", Op("$year", t), age.First), age.Years)), age.First))),
    ]);

    public static Dictionary<string, Seq<ScalarFunction>> Floor { get; } =
        ByUnit([.. Units.Values.SelectMany(DateArithmetic.Floor), .. Ages.Select(age => Start(age.Name, age.Years, age.First))]);

    /// <summary>HOUR, DAY and their like, for intervals.</summary>
    public static IEnumerable<ScalarFunction> All => OfInterval[..^1].Select(part =>
        IntervalPart(part.Unit, part.Length, part.Within) with { Name = part.Unit.ToString().ToUpperInvariant() });

    private static Dictionary<string, Seq<ScalarFunction>> ByUnit(Seq<ScalarFunction> functions) => functions
        .GroupBy(function => function.Name.Split('_')[1])
        .ToDictionary(group => group.Key, group => new Seq<ScalarFunction>([.. group]));

    private static ScalarFunction Part(string unit, Func<DateTime, int> part, Func<Expr, Expr> lower) =>
        new($"EXTRACT_{unit}", [BaseType.Timestamp], BaseType.Integer)
        {
            ServerKeepsNull = true,
            Evaluate = a => Value.Of(part(Instants.ToDateTime(a[0].AsInteger))),
            Lower = a => lower(a[0]),
        };

    private static ScalarFunction IntervalPart(TimeUnit unit, long length, long within) =>
        new(Dates.Spell("EXTRACT", unit), [BaseType.Interval], BaseType.Integer)
        {
            ServerKeepsNull = true,
            Evaluate = a => Value.Of(a[0].AsInteger % within / length),
            Lower = a => Op("$toInt", Op("$divide", Op("$mod", a[0], within), length)),
        };

    private static ScalarFunction Epoch(BaseType type) => new("EXTRACT_EPOCH", [type], BaseType.Double)
    {
        ServerKeepsNull = true,
        Evaluate = a => Value.Of(a[0].AsInteger / 1000.0),
        Lower = a => Op("$divide", type == BaseType.Timestamp ? Op("$subtract", a[0], Date(0)) : a[0], 1000),
    };

    private static ScalarFunction Start(string unit, int years, int first) =>
        new($"FLOOR_{unit}", [BaseType.Timestamp], BaseType.Timestamp)
        {
            Evaluate = a =>
            {
                var year = Instants.ToDateTime(a[0].AsInteger).Year;
                return Value.Of(Instants.Of(new DateTime(Math.Max(year - (year - first) % years, 1), 1, 1)));
            },
            Lower = a => Let(Op("$year", a[0]), year => Named(
                "$dateFromParts",
                ("year", Op("$max", Op("$subtract", year, Op("$mod", Op("$subtract", year, first), years)), 1)),
                ("month", 1))),
        };
}
