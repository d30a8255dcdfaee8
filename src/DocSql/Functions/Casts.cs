using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>What a conversion does with a value that does not convert.</summary>
/// <param name="Target">The type that was asked for.</param>
/// <param name="GivesNull">True for TRY_CAST.</param>
internal readonly record struct CastFailure(BaseType Target, bool GivesNull)
{
    public Value Overflow() => GivesNull
        ? Value.Null
        : throw new DocSqlException(
            SqlStates.Overflow,
            $"A value is out of range for its CAST to {Target.SqlName}. Use a wider type, or TRY_CAST to get NULL.");

    public Value Unreadable() => GivesNull
        ? Value.Null
        : throw new DocSqlException(
            SqlStates.BadCast, $"A value cannot be read as {Target.SqlName}. Use TRY_CAST to get NULL for such values.");

    public Expr OnServer(string sqlState) => GivesNull ? Null : Raise(sqlState);
}

/// <summary>The conversions between types.</summary>
internal static class Casts
{
    /// <summary>Null when there is no such conversion.</summary>
    public static ScalarFunction? Find(BaseType from, BaseType to, bool orNull = false)
    {
        var failure = new CastFailure(to, orNull);
        var cast = new ScalarFunction("CAST", [from], to);
        var found = (from, to) switch
        {
            _ when IsWidening(from, to) => cast with { ServerKeepsNull = true, Evaluate = a => a[0], Lower = a => a[0] },
            (BaseType.Interval, _) or (BaseType.Text, BaseType.Interval) => IntervalCasts.Convert(cast, failure),
            (BaseType.Text, _) => TextCasts.Parse(cast, failure),
            (_, BaseType.Text) => TextCasts.Format(cast, failure),
            _ when from.IsNumberOrBoolean && to.IsNumberOrBoolean => NumberCasts.Convert(cast, failure),
            (BaseType.Timestamp, BaseType.Date) =>
                DateArithmetic.Floor(TimeUnit.Day, from) with { Name = cast.Name, Returns = to },
            (BaseType.Timestamp or BaseType.Date, BaseType.Time) => cast with
            {
                ServerKeepsNull = true,
                Evaluate = a => Value.Of(Instants.Into(a[0].AsInteger, Instants.Day)),
                Lower = a => DateArithmetic.Into(a[0], Instants.Day),
            },
            _ => null,
        };
        return found is { CanFail: true } ? Tried(found, orNull) : found;
    }

    /// <summary>Whether every value stays as it is, here and on a server.</summary>
    public static bool IsWidening(BaseType from, BaseType to) => from == to
        || from == BaseType.Null
        || (from.IsInteger && to.IsInteger && from < to)
        || (from, to) is (BaseType.Date, BaseType.Timestamp) or (BaseType.Time, BaseType.Interval);

    /// <summary>The second step of a CAST to DECIMAL(precision, scale).</summary>
    public static ScalarFunction ToScale(int precision, int scale, bool orNull)
    {
        var failure = new CastFailure(BaseType.Decimal, orNull);
        var limit = Numeric.Parse($"1E{precision - scale:D}")!;
        var cast = new ScalarFunction($"CAST_DECIMAL_{precision}_{scale}", [BaseType.Decimal], BaseType.Decimal)
        {
            Evaluate = a => a[0].AsDecimal.Round(scale, MidpointRounding.AwayFromZero) is var rounded
                && Numeric.Compare(rounded, limit) < 0 && Numeric.Compare(rounded, -limit) > 0
                    ? Value.Of(rounded)
                    : failure.Overflow(),
            Lower = a => Let(Maths.RoundDecimal(a[0], scale), rounded => If(
                All(Op("$lt", rounded, Dec($"{limit}")), Op("$gt", rounded, Dec($"{-limit}"))),
                rounded,
                failure.OnServer(SqlStates.Overflow))),
        };
        return Tried(cast, orNull);
    }

    /// <summary>The second step of a CAST to VARBINARY(length).</summary>
    public static ScalarFunction FirstBytes { get; } = new("LEFT", [BaseType.Binary, BaseType.BigInt], BaseType.Binary)
    {
        Evaluate = a => Value.Of(a[0].AsBinary[..(int)Math.Min(a[0].AsBinary.Length, a[1].AsInteger)]),
    };

    private static ScalarFunction Tried(ScalarFunction cast, bool orNull) =>
        orNull ? cast with { Name = $"TRY_{cast.Name}", CanFail = false, CanGiveNull = _ => true } : cast with { CanFail = true };
}
