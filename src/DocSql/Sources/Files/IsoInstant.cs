namespace DocSql.Sources.Files;

/// <summary>Parses an instant as in RFC 3339, or with the +hhmm offset of old exports. With no zone it is no instant.</summary>
internal static class IsoInstant
{
    // The calendar repeats every 400 years. That lets DateOnly, which has no year 0, count the days of one.
    private const int YearsInCycle = 400;
    private const int DaysInCycle = 146_097;

    private static readonly int EpochDay = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    /// <summary>Gives milliseconds since 1970. Finer digits are dropped.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out long milliseconds)
    {
        milliseconds = 0;
        if (text.Length < 20 || text[10] is not ((byte)'T' or (byte)'t' or (byte)' '))
            return false;

        var rest = text[19..];
        if (Days(text[..10]) is not { } days
            || Seconds(text[11..19]) is not { } seconds
            || TakeFraction(ref rest) is not { } fraction
            || OffsetMinutes(rest) is not { } offset)
        {
            return false;
        }

        milliseconds = (days * TimeSpan.MillisecondsPerDay) + (seconds * TimeSpan.MillisecondsPerSecond) + fraction
            - (offset * TimeSpan.MillisecondsPerMinute);
        return true;
    }

    private static int? Days(ReadOnlySpan<byte> date)
    {
        if (date[4] != '-' || date[7] != '-' || (Number(date[..4]), Number(date[5..7]), Number(date[8..]))
            is not ( >= 0 and var year, >= 1 and <= 12 and var month, >= 1 and var day))
        {
            return null;
        }

        var cycles = year == 0 ? 1 : 0;
        year += cycles * YearsInCycle;
        return day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day).DayNumber - (cycles * DaysInCycle) - EpochDay
            : null;
    }

    private static int? Seconds(ReadOnlySpan<byte> time) =>
        time[2] == ':' && time[5] == ':' && Number(time[6..]) is >= 0 and < 60 and var seconds
            ? (Minutes(time[..2], time[3..5]) * 60) + seconds
            : null;

    private static int? TakeFraction(ref ReadOnlySpan<byte> text)
    {
        if (text[0] != '.')
            return 0;

        var count = text[1..].IndexOfAnyExceptInRange((byte)'0', (byte)'9');
        if (count < 1)
            return null;

        var milliseconds = Number(text.Slice(1, Math.Min(count, 3))) * (count switch { 1 => 100, 2 => 10, _ => 1 });
        text = text[(1 + count)..];
        return milliseconds;
    }

    private static int? OffsetMinutes(ReadOnlySpan<byte> zone) => zone switch
    {
        [(byte)'Z' or (byte)'z'] => 0,
        [(byte)'+', .. var size] => OffsetSize(size),
        [(byte)'-', .. var size] => -OffsetSize(size),
        _ => null,
    };

    private static int? OffsetSize(ReadOnlySpan<byte> size) => size switch
    {
        [_, _] => Minutes(size, "00"u8),
        [_, _, _, _] or [_, _, (byte)':', _, _] => Minutes(size[..2], size[^2..]),
        _ => null,
    };

    private static int? Minutes(ReadOnlySpan<byte> hours, ReadOnlySpan<byte> minutes) =>
        (Number(hours), Number(minutes)) is ( >= 0 and < 24 and var h, >= 0 and < 60 and var m) ? (h * 60) + m : null;

    /// <summary>Negative unless all are digits.</summary>
    private static int Number(ReadOnlySpan<byte> digits)
    {
        var value = 0;
        foreach (var digit in digits)
        {
            if (!char.IsAsciiDigit((char)digit))
                return -1;

            value = (value * 10) + digit - '0';
        }

        return value;
    }
}
