using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>The operators that match a text against a pattern, LIKE aside.</summary>
internal static class Patterns
{
    public static IEnumerable<ScalarFunction> All =>
        [Test("GLOB", PatternSyntax.Glob), Test("REGEXP", PatternSyntax.Regex), Test("~*", PatternSyntax.RegexInAnyCase)];

    private static ScalarFunction Test(string name, PatternSyntax syntax) =>
        new(name, [BaseType.Text, BaseType.Text], BaseType.Boolean)
        {
            CanFail = true,
            Checks = [(1, pattern => TextPattern.Of(pattern.AsText, syntax))],
            Evaluate = a => Value.Of(TextPattern.Of(a[1].AsText, syntax).Run(a[0].AsText, (regex, text) => regex.IsMatch(text))),
            Lower = a => a[1].KnownText is { } pattern
                ? TextPattern.Of(pattern, syntax).MatchOnServer(a[0])
                : Unsupported($"{name} with a pattern that is not constant"),
        };
}
