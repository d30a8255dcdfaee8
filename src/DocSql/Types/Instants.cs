using System.Globalization;
using System.Text.RegularExpressions;

namespace DocSql.Types;

/// <summary>Dates and timestamps as milliseconds since 1970 in UTC, and times as milliseconds since midnight.</summary>
internal static partial class Instants
{
    public const long Second = 1000;
    public const long Minute = 60 * Second;
    public const long Hour = 60 * Minute;
    public const long Day = 24 * Hour;

    /// <summary>The start of the year 1.</summary>
    public const long Min = -62_135_596_800_000;

    /// <summary>The end of the year 9999.</summary>
    public const long Max = 253_402_300_799_999;

    private const string Clock = @"(?<h>[0-9]{1,2}):(?<m>[0-9]{2})(:(?<s>[0-9]{2})(\.(?<f>[0-9]+))?)?";
    private const string Zone = @"( ?(Z|UTC|(?<sign>[+-])(?<zh>[01][0-9])(:?(?<zm>[0-5][0-9]))?))?";

    public static bool InRange(Int128 instant) => instant >= Min && instant <= Max;

    public static DateTime ToDateTime(long instant) => new((instant - Min) * TimeSpan.TicksPerMillisecond, DateTimeKind.Utc);

    public static long Of(DateTime utc) => utc.Ticks / TimeSpan.TicksPerMillisecond + Min;

    /// <summary>How far an instant lies into its day, hour or other unit of fixed length.</summary>
    public static long Into(long instant, long unit) => (instant - Min) % unit;

    public static string Format(long instant, BaseType type)
    {
        var clock = instant % Second == 0 ? "HH:mm:ss" : "HH:mm:ss.fff";
        var format = type switch { BaseType.Date => "yyyy-MM-dd", BaseType.Time => clock, _ => $"yyyy-MM-dd {clock}" };
        return ToDateTime(instant).ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// Reads ISO 8601 with a space or a T, in UTC unless it has an offset. Digits past the millisecond are cut.
    /// </summary>
    public static long? ParseTimestamp(string text)
    {
        if (TimestampSpelling().Match(text) is not { Success: true } match || TimeOfDay(match) is not { } time)
            return null;

        int year = Part(match, "y"), month = Part(match, "mo"), day = Part(match, "d");
        if (year < 1 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
            return null;

        var offset = (Part(match, "zh") * Hour + Part(match, "zm") * Minute) * (match.Groups["sign"].Value == "-" ? -1 : 1);
        var instant = Of(new DateTime(year, month, day)) + time - offset;
        return InRange(instant) ? instant : null;
    }

    public static long? ParseTime(string text) => TimeSpelling().Match(text) is { Success: true } match ? TimeOfDay(match) : null;

    private static long? TimeOfDay(Match match)
    {
        int hour = Part(match, "h"), minute = Part(match, "m"), second = Part(match, "s");
        var milliseconds = int.Parse(match.Groups["f"].Value.PadRight(3, '0').AsSpan(0, 3), CultureInfo.InvariantCulture);
        return hour < 24 && minute < 60 && second < 60 ? hour * Hour + minute * Minute + second * Second + milliseconds : null;
    }

    private static int Part(Match match, string name) =>
        match.Groups[name] is { Success: true } part ? int.Parse(part.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(@"\A *(?<y>[0-9]{4})-(?<mo>[0-9]{1,2})-(?<d>[0-9]{1,2})([ T]" + Clock + Zone + @")? *\z")]
    private static partial Regex TimestampSpelling();

    [GeneratedRegex(@"\A *" + Clock + @" *\z")]
    private static partial Regex TimeSpelling();
}
