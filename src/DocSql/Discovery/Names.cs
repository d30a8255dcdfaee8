using DocSql.Catalog;
using DocSql.Types;

namespace DocSql.Discovery;

/// <summary>Makes the names of tables and columns, as the Amazon DocumentDB JDBC driver does but never twice the same.</summary>
internal static class Names
{
    private const int Longest = Mapping.MaxNameLength;

    /// <summary>Joins the parts with underscores. Too long a name loses whole parts from its middle.</summary>
    public static string Join(params IEnumerable<string> parts)
    {
        var segments = parts.SelectMany(part => part.Split('.')).ToList();
        var whole = string.Join('_', segments);
        if (whole.Length <= Longest || segments is [_])
            return Head(whole, Longest);

        var (first, end) = (segments[0].Length < Longest ? segments[0] : "", "");
        for (var at = segments.Count - 1; at > 0 && first.Length + 1 + segments[at].Length + end.Length < Longest; at--)
            end = $"_{segments[at]}{end}";
        return first + (end != "" ? end : Tail(whole, Longest - first.Length));
    }

    /// <summary>A field's own name, where SQL can spell it.</summary>
    public static string OfField(string name) => name == "" ? "_" : Head(name, Longest);

    /// <summary>Each name goes to the first that wants it. The others get a number that nothing else wants.</summary>
    /// <param name="claims">In order of precedence.</param>
    /// <param name="wanted">The name that a claim asks for.</param>
    public static Dictionary<T, string> Unique<T>(Seq<T> claims, Func<T, string> wanted)
        where T : notnull
    {
        var (given, taken) = (new Dictionary<T, string>(), new HashSet<string>());
        foreach (var claim in claims.Where(claim => taken.Add(wanted(claim))))
            given[claim] = wanted(claim);

        foreach (var claim in claims.Where(claim => !given.ContainsKey(claim)))
        {
            var name = wanted(claim);
            given[claim] = Enumerable.Range(1, int.MaxValue - 1)
                .Select(n => name.Length < Longest - 8 ? $"{name}_{n + 1:D}" : Head(name, name.Length - $"{n:D}".Length) + $"{n:D}")
                .First(taken.Add);
        }

        return given;
    }

    private static string Head(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)];

    private static string Tail(string text, int length) => text[^(char.IsLowSurrogate(text[^length]) ? length - 1 : length)..];
}
