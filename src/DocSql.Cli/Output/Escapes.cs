using System.Buffers;
using System.Globalization;
using System.Text;

namespace DocSql.Cli.Output;

/// <summary>Keeps data from steering a terminal. Only what could is escaped, so every script and emoji stays readable.</summary>
internal static class Escapes
{
    // C0 and C1 controls, the Unicode line breaks, and the marks that reorder the text after them.
    private static readonly char[] Controls =
        [.. Range(0, 0x1F), .. Range(0x7F, 0x9F), .. Range(0x2028, 0x202E), .. Range(0x2066, 0x2069)];

    private static readonly SearchValues<char> InTerminal = SearchValues.Create([.. Controls, '\u200B', '\u2060', '\uFEFF']);
    private static readonly SearchValues<char> InJson = SearchValues.Create([.. Controls, '"', '\\']);

    public static string Visible(string text) => Escape(text, InTerminal);

    public static string JsonString(string text) => $"\"{Escape(text, InJson)}\"";

    private static string Escape(string text, SearchValues<char> special)
    {
        if (!text.AsSpan().ContainsAny(special))
            return text;

        var escaped = new StringBuilder();
        foreach (var unit in text)
        {
            _ = unit switch
            {
                _ when !special.Contains(unit) => escaped.Append(unit),
                '"' or '\\' => escaped.Append('\\').Append(unit),
                '\n' => escaped.Append(@"\n"),
                '\r' => escaped.Append(@"\r"),
                '\t' => escaped.Append(@"\t"),
                _ => escaped.Append(CultureInfo.InvariantCulture, $@"\u{(int)unit:x4}"),
            };
        }

        return escaped.ToString();
    }

    private static IEnumerable<char> Range(int first, int last) =>
        Enumerable.Range(first, last - first + 1).Select(unit => (char)unit);
}
