using System.Text;
using System.Text.RegularExpressions;
using DocSql.Types;

namespace DocSql.Functions;

/// <summary>REGEXP_REPLACE, which no server has.</summary>
internal static class RegexReplacement
{
    private const BaseType Text = BaseType.Text;

    public static IEnumerable<ScalarFunction> All => [WithFlags.Defaulting(""), WithFlags];

    private static ScalarFunction WithFlags => new("REGEXP_REPLACE", [Text, Text, Text, Text], Text)
    {
        CanFail = true,
        Checks = [(1, pattern => TextPattern.Of(pattern.AsText, PatternSyntax.Regex)), (3, flags => SyntaxOf(flags.AsText))],
        Evaluate = a =>
        {
            var (replacement, flags) = (a[2].AsText, a[3].AsText);
            return Value.Of(TextPattern.Of(a[1].AsText, SyntaxOf(flags))
                .Run(a[0].AsText, (regex, text) => Replace(regex, text, replacement, flags.Contains('g') ? -1 : 1)));
        },
    };

    // Of i and c, the later counts.
    private static PatternSyntax SyntaxOf(string flags) => flags.AsSpan().ContainsAnyExcept("gic")
        ? throw new DocSqlException(SqlStates.BadArgument, "The flags of REGEXP_REPLACE are g, i and c. Leave out any other.")
        : flags.LastIndexOf('i') > flags.LastIndexOf('c') ? PatternSyntax.RegexInAnyCase : PatternSyntax.Regex;

    // An empty match may lie between the halves of a surrogate pair, which is no place in the text.
    private static string Replace(Regex regex, string text, string replacement, int count)
    {
        long length = text.Length;
        return regex.Replace(text, Expand, count);

        string Expand(Match match)
        {
            if (match.Index < text.Length && char.IsLowSurrogate(text[match.Index]))
                return "";

            var result = new StringBuilder();
            length -= match.Length;
            for (var rest = replacement.AsSpan(); rest is not [];)
            {
                var width = rest is ['\\', _, ..] ? 2 : rest.IndexOf('\\') is > 0 and var plain ? plain : rest.Length;
                var piece = rest[..width] switch
                {
                    ['\\', >= '1' and <= '9' and var digit] => match.Groups[digit - '0'].ValueSpan,
                    @"\&" => match.ValueSpan,
                    @"\\" => @"\",
                    var itself => itself,
                };
                rest = rest[width..];
                TextLimit.Require(length += piece.Length);
                result.Append(piece);
            }

            return result.ToString();
        }
    }
}
