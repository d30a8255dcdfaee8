using System.Text;
using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>Trimming, padding and repeating.</summary>
internal static class TextPadding
{
    private const BaseType Text = BaseType.Text;

    // A server copies the text so far for each repetition.
    private const int MostOnServer = 4000;

    public static IEnumerable<ScalarFunction> All =>
    [
        .. new[]
        {
            Trim("BTRIM", "$trim", start: true, end: true),
            Trim("LTRIM", "$ltrim", start: true, end: false),
            Trim("RTRIM", "$rtrim", start: false, end: true),
            Pad("LPAD", atStart: true),
            Pad("RPAD", atStart: false),
        }.SelectMany(function => new[] { function.Defaulting(" "), function }),
        Repeat,
        Repeat.Swapped().Defaulting(" ") with { Name = "SPACE" },
    ];

    private static ScalarFunction Repeat => new("REPEAT", [Text, BaseType.BigInt], Text)
    {
        CanFail = true,
        Evaluate = a => Value.Of(Repeated(a[0].AsText, a[1].AsInteger)),
        Lower = a => Let(a, x => TextLimit.AtMost(
            Op("$multiply", Op("$max", Op("$strLenCP", x[0]), 1), x[1]), MostOnServer, Repeated(x[0], x[1]))),
    };

    private static ScalarFunction Trim(string name, string onServer, bool start, bool end) => new(name, [Text, Text], Text)
    {
        Evaluate = a =>
        {
            static int Width(char unit) => char.IsSurrogate(unit) ? 2 : 1;

            var text = a[0].AsText.AsSpan();
            while (start && text is [var first, ..] && a[1].AsText.AsSpan().IndexOf(text[..Width(first)]) >= 0)
                text = text[Width(first)..];
            while (end && text is [.., var last] && a[1].AsText.AsSpan().IndexOf(text[^Width(last)..]) >= 0)
                text = text[..^Width(last)];
            return Value.Of(text.Length == a[0].AsText.Length ? a[0].AsText : text.ToString());
        },
        Lower = a => Let(a, x => TextSearch.UnlessEmpty(x[1], Named(onServer, ("input", x[0]), ("chars", x[1])), x[0])),
    };

    // A text that is too long is cut at its end, whichever side would be padded.
    private static ScalarFunction Pad(string name, bool atStart) => new(name, [Text, BaseType.BigInt, Text], Text)
    {
        CanFail = true,
        Evaluate = a =>
        {
            var (wanted, fill) = (Math.Max(a[1].AsInteger, 0), a[2].AsText);
            var text = Texts.Slice(a[0].AsText, 0, wanted).AsText;
            if (fill == "")
                return Value.Of(text);

            var (whole, part) = Math.DivRem(wanted - Texts.Length(text), Texts.Length(fill));
            var padding = Repeated(fill, whole) + Texts.Slice(fill, 0, part).AsText;
            return Value.Of(atStart ? padding + text : text + padding);
        },
        Lower = a => Let(a, x => TextLimit.AtMost(
            Op("$multiply", Op("$max", Op("$strLenCP", x[2]), 1), x[1]),
            MostOnServer,
            Let(Count(Op("$subtract", x[1], Op("$strLenCP", x[0]))), missing =>
            {
                var text = Op("$substrCP", x[0], 0, Count(x[1]));
                var padding = Op("$substrCP", Repeated(x[2], missing), 0, missing);
                return atStart ? Op("$concat", padding, text) : Op("$concat", text, padding);
            }))),
    };

    private static string Repeated(string text, long count)
    {
        TextLimit.Require((Int128)count * text.Length);
        return count <= 0 || text == "" ? "" : new StringBuilder().Insert(0, text, (int)count).ToString();
    }

    private static Expr Repeated(Expr text, Expr count) =>
        Fold(Op("$range", 0, Count(count)), "", (done, _) => Op("$concat", done, text));

    // Clamped even where a guard stands before it, since a server computes constants while it plans.
    private static Expr Count(Expr number) => number.KnownInteger is { } known
        ? (int)Math.Clamp(known, 0, MostOnServer)
        : Op("$toInt", Op("$min", Op("$max", number, 0), MostOnServer));
}
