using System.Globalization;
using System.Text.RegularExpressions;

namespace DocSql.Types;

/// <summary>An interval as it is written. Only the milliseconds can be a value, since a month has no fixed length.</summary>
internal readonly record struct IntervalParts(Int128 Months, Int128 Milliseconds);

/// <summary>Intervals as milliseconds, and their text: PostgreSQL's, and ISO 8601.</summary>
internal static partial class Intervals
{
    /// <summary>The longest that a TimeSpan holds.</summary>
    public const long Max = long.MaxValue / TimeSpan.TicksPerMillisecond;

    private const string Amount = @"[+-]?([0-9]{1,18}(\.[0-9]{1,9})?|\.[0-9]{1,9})";
    private const string Clock = @"(?<sign>[+-])?(?<h>[0-9]{1,12}):(?<m>[0-5][0-9])(:(?<s>[0-5][0-9](\.[0-9]{1,9})?))?";
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    private static readonly Dictionary<string, Unit> Units = new (string Names, Unit Unit)[]
    {
        ("millennium millennia millenniums", new(12_000, 0)), ("century centuries", new(1200, 0)),
        ("decade decades", new(120, 0)), ("y yr yrs year years", new(12, 0)), ("quarter quarters", new(3, 0)),
        ("mon mons month months", new(1, 0)), ("w week weeks", new(0, 7 * Instants.Day)), ("d day days", new(0, Instants.Day)),
        ("h hr hrs hour hours", new(0, Instants.Hour)), ("m min mins minute minutes", new(0, Instants.Minute)),
        ("s sec secs second seconds", new(0, Instants.Second)), ("ms msec msecs millisecond milliseconds", new(0, 1)),
        ("us usec usecs microsecond microseconds", new(0, 0.001m)),
    }.SelectMany(entry => entry.Names.Split(' ').Select(name => (name, entry.Unit)))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>As PostgreSQL writes it: <c>2 days 03:00:00</c>.</summary>
    public static string Format(long interval)
    {
        var (days, rest) = Math.DivRem(interval, Instants.Day);
        var clock = (rest < 0 ? "-" : "") + Instants.Format(Math.Abs(rest), BaseType.Time);
        var count = string.Create(CultureInfo.InvariantCulture, $"{days} {(days == 1 ? "day" : "days")}");
        return days == 0 ? clock : rest == 0 ? count : $"{count} {clock}";
    }

    /// <summary>Null when the text is no interval. The result may be out of range.</summary>
    public static IntervalParts? Parse(string text)
    {
        if (Iso().Match(text) is { Success: true } iso)
        {
            var date = Terms(iso, "date", "dateUnit").Select(term => term.Unit is "M" or "m" ? (term.Amount, "month") : term);
            return Total([.. date, .. Terms(iso, "n", "unit")], isNegated: iso.Groups["sign"].Value == "-");
        }

        if (Words().Match(text) is not { Success: true, Groups: var parts } words)
            return null;

        // A number with no unit is days before a clock, and seconds otherwise.
        var sign = parts["sign"].Value == "-" ? -1 : 1;
        Seq<string> clock = ["h", "m", "s"];
        return Total(
            [
                .. Terms(words, "n", "unit"),
                .. parts["bare"].Captures.Select(bare => (Number(bare), parts["h"].Success ? "d" : "s")),
                .. clock.SelectMany(unit => parts[unit].Captures.Select(part => (sign * Number(part), unit))),
            ],
            isNegated: parts["ago"].Success);
    }

    private static IEnumerable<(decimal Amount, string Unit)> Terms(Match match, string amounts, string units) =>
        match.Groups[amounts].Captures.Zip(match.Groups[units].Captures, (amount, unit) => (Number(amount), unit.Value));

    private static decimal Number(Capture digits) => decimal.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    // As in PostgreSQL, part of a year is rounded to months, and part of a month is part of 30 days.
    private static IntervalParts? Total(Seq<(decimal Amount, string Unit)> terms, bool isNegated)
    {
        HashSet<Unit> seen = [];
        decimal months = 0, milliseconds = 0;
        foreach (var (amount, name) in terms)
        {
            if (!Units.TryGetValue(name, out var unit) || !seen.Add(unit))
                return null;

            var count = unit.Months >= 12 ? Math.Round(amount * unit.Months) : amount * unit.Months;
            months += Math.Truncate(count);
            milliseconds += amount * unit.Milliseconds + count % 1 * 30 * Instants.Day;
        }

        var sign = isNegated ? -1 : 1;
        return terms is [] ? null : new(sign * (Int128)months, sign * (Int128)milliseconds);
    }

    [GeneratedRegex(
        $@"\A *(?<sign>[+-])?P((?<date>{Amount})(?<dateUnit>[YMWD])){{0,4}}(T((?<n>{Amount})(?<unit>[HMS])){{1,3}})? *\z",
        Options)]
    private static partial Regex Iso();

    [GeneratedRegex(
        $@"\A(?> *@? *)(?>(?<n>{Amount}) *(?<unit>[a-z]+) *){{0,13}}"
            + $@"((?<bare>{Amount})(?> +|\z))?({Clock}(?> *))?(?<ago>ago *)?\z",
        Options)]
    private static partial Regex Words();

    private readonly record struct Unit(int Months, decimal Milliseconds);
}
