using System.Globalization;
using System.Text.RegularExpressions;
using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>TO_CHAR, with PostgreSQL's common patterns. Its other patterns are refused, lest they be copied as text.</summary>
internal static partial class DateFormats
{
    private const int MostPiecesOnServer = 100;

    private static readonly DateTimeFormatInfo English = DateTimeFormatInfo.InvariantInfo;

    public static IEnumerable<ScalarFunction> All => [ToChar(BaseType.Timestamp), ToChar(BaseType.Time)];

    private static ScalarFunction ToChar(BaseType type)
    {
        // Rows mostly share one format.
        Tuple<string, Seq<Piece>>? last = null;
        Seq<Piece> Pieces(string format) =>
            (last is { } known && known.Item1 == format ? known : last = new(format, Parse(format, type))).Item2;

        return new("TO_CHAR", [type, BaseType.Text], BaseType.Text)
        {
            CanFail = true,
            Checks = [(1, format => Pieces(format.AsText))],
            Evaluate = a => Write(a[0], Pieces(a[1].AsText)),
            Lower = a => a[1].KnownText is { } format && Pieces(format) is { Count: <= MostPiecesOnServer } pieces
                ? Let(type == BaseType.Time ? Op("$add", Date(0), a[0]) : a[0], t =>
                    Op("$concat", ["", .. pieces.Select(piece => piece.Lower(t))]))
                : Unsupported("TO_CHAR with a format that is not a short constant"),
        };
    }

    private static Value Write(Value t, Seq<Piece> pieces) => Value.Of(string.Concat(pieces.Select(piece => piece.Text(t))));

    private static Seq<Piece> Parse(string format, BaseType type) =>
    [
        .. Token().Matches(format).Select(token => token.Groups switch
        {
            var parts when parts["clock"].Success => Field(parts["clock"].Value, isPadded: !parts["fm"].Success),
            var parts when parts["date"].Success && type != BaseType.Time => Field(parts["date"].Value, !parts["fm"].Success),
            var parts when parts["text"].Success || token.Value == "\"\"" => Fixed(string.Concat(parts["text"].Captures)),
            _ => throw new DocSqlException(
                SqlStates.NotSupported,
                $"TO_CHAR of a {type.SqlName} lacks one of these patterns. See docs/functions.md. Text goes in double quotes."),
        }),
    ];

    private static Piece Field(string pattern, bool isPadded) => pattern.ToUpperInvariant() switch
    {
        "YYYY" => Digits("YEAR", 4, isPadded),
        "IYYY" => Digits("ISOYEAR", 4, isPadded),
        "YY" => Digits("YEAR", 2, isPadded, cycle: 100),
        "Q" => Digits("QUARTER", 1, isPadded),
        "MM" => Digits("MONTH", 2, isPadded),
        "IW" => Digits("ISOWEEK", 2, isPadded),
        "DDD" => Digits("DOY", 3, isPadded),
        "DD" => Digits("DAY", 2, isPadded),
        "D" => Digits("DOW", 1, isPadded),
        "ID" => Digits("ISODOW", 1, isPadded),
        "HH24" => Digits("HOUR", 2, isPadded),
        "MI" => Digits("MINUTE", 2, isPadded),
        "SS" => Digits("SECOND", 2, isPadded),
        "MS" => Digits("MILLISECOND", 3, isPadded: true, cycle: 1000),
        "US" => Digits("MICROSECOND", 6, isPadded: true, cycle: 1_000_000),
        "HH" or "HH12" => Listed("HOUR", 0, Hours(hour => isPadded ? $"{(hour + 11) % 12 + 1:D2}" : $"{(hour + 11) % 12 + 1:D}")),
        "AM" or "PM" => Listed("HOUR", 0, Hours(hour => CasedAs(pattern, hour < 12 ? "AM" : "PM"))),
        "MONTH" => Listed("MONTH", 1, English.MonthNames[..12].Select(name => CasedAs(pattern, name).PadRight(isPadded ? 9 : 0))),
        "MON" => Listed("MONTH", 1, English.AbbreviatedMonthNames[..12].Select(name => CasedAs(pattern, name))),
        "DAY" => Listed("DOW", 1, English.DayNames.Select(name => CasedAs(pattern, name).PadRight(isPadded ? 9 : 0))),
        "DY" => Listed("DOW", 1, English.AbbreviatedDayNames.Select(name => CasedAs(pattern, name))),
        _ => Fixed(CasedAs(pattern, "UTC")),
    };

    private static IEnumerable<string> Hours(Func<int, string> text) => Enumerable.Range(0, 24).Select(text);

    private static string CasedAs(string pattern, string name) =>
        char.IsLower(pattern[0]) ? name.ToLowerInvariant() : char.IsUpper(pattern[1]) ? name.ToUpperInvariant() : name;

    private static Piece Fixed(string text) => new(_ => text, _ => text);

    private static Piece Digits(string unit, int width, bool isPadded, int? cycle = null)
    {
        var part = DateParts.Extract[unit][0];
        Expr Number(Expr t) => cycle is { } size ? Op("$mod", part.Lower!([t]), size) : part.Lower!([t]);

        return new(
            t => (part.Evaluate!([t]).AsInteger % (cycle ?? int.MaxValue)).ToString(CultureInfo.InvariantCulture)
                .PadLeft(isPadded ? width : 0, '0'),
            t => isPadded
                ? Op("$substrCP", Op("$toString", Op("$add", Number(t), (int)Math.Pow(10, width))), 1, width)
                : Op("$toString", Number(t)));
    }

    private static Piece Listed(string unit, int first, IEnumerable<string> texts)
    {
        var (part, all) = (DateParts.Extract[unit][0], texts.ToList());
        return new(
            t => all[(int)part.Evaluate!([t]).AsInteger - first],
            t => Op("$arrayElemAt", List([.. all.Select(text => (Expr)text)]), Op("$subtract", part.Lower!([t]), first)));
    }

    // First the patterns that are refused though they start as others do, and last the rest of them.
    [GeneratedRegex(
        """
        "(\\(?<text>[\s\S])|(?<text>[^"\\]))*"? | \\(?<text>") | (?i:SSSS|IDDD|TZ[HM])
        | (?<fm>FM|fm)?(
            (?<clock>HH24|hh24|HH12|hh12|HH|hh|MI|mi|SS|ss|MS|ms|US|us|[AP]M|[ap]m)
            | (?<date>YYYY|yyyy|IYYY|iyyy|(YY|yy)(?![Yy])|MONTH|[Mm]onth|MON|[Mm]on|MM|mm|DAY|[Dd]ay|DY|[Dd]y
                |D{1,3}|d{1,3}|I[WD]|i[wd]|[Qq]|TZ|tz)
          )(?!TH|th)
        | (?i:[YIWJDQ]|CC|RM|BC|AD|OF|F[FXM]|T[MH]|HH|M[IMS]|MON|SS|US|[AP]M|[ABP]\.[MCD]\.)
        | (?<text>[\s\S][\udc00-\udfff]?)
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant)]
    private static partial Regex Token();

    private sealed record Piece(Func<Value, string> Text, Func<Expr, Expr> Lower);
}
