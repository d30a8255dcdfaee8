using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>Conversions to and from INTERVAL.</summary>
internal static class IntervalCasts
{
    /// <summary>Null when there is no such conversion.</summary>
    public static ScalarFunction? Convert(ScalarFunction cast, CastFailure failure) => (cast.Parameters[0], cast.Returns) switch
    {
        (BaseType.Text, _) => cast with { CanFail = true, Evaluate = a => Read(a[0].AsText, failure) },
        (_, BaseType.Text) => cast with { Evaluate = a => Value.Of(Intervals.Format(a[0].AsInteger)) },
        (_, BaseType.Time) => cast with
        {
            CanFail = true,
            Evaluate = a => a[0].AsInteger is >= 0 and < Instants.Day ? a[0] : failure.Overflow(),
            Lower = a => Let(a[0], x => If(Between(x, 0, Instants.Day - 1), x, failure.OnServer(SqlStates.Overflow))),
        },
        _ => null,
    };

    private static Value Read(string text, CastFailure failure) => Intervals.Parse(text) switch
    {
        var (months, time) when months == 0 => BaseType.Interval.Holds(time) ? Value.Of((long)time) : failure.Overflow(),
        _ when failure.GivesNull => Value.Null,
        null => throw new DocSqlException(
            SqlStates.BadCast, "A value cannot be read as INTERVAL. Write one as '2 days 3 hours', '2 03:00:00' or 'P2DT3H'."),
        _ => throw new DocSqlException(
            SqlStates.NotSupported,
            "Months and years have no fixed length, so an interval with them must be a literal that is added to a date or "
            + "subtracted from one. Otherwise use days, TIMESTAMPADD or TIMESTAMPDIFF."),
    };
}
