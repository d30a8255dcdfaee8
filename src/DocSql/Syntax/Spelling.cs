using System.Globalization;

namespace DocSql.Syntax;

/// <summary>Finds the name that a mistyped one was meant to be.</summary>
internal static class Spelling
{
    /// <summary>A sentence to append to an error, or nothing when no name is near.</summary>
    public static string Suggest(string typed, IEnumerable<string> names, string otherwise = "") =>
        Nearest(typed, names) is { } name ? $" Did you mean {Name.Quote(name)}?{Invisible(name)}" : otherwise;

    public static string? Nearest(string typed, IEnumerable<string> names, int? mostEdits = null) => names
        .Select(name => (Name: name, Edits: Edits(typed.ToUpperInvariant(), name.ToUpperInvariant())))
        .Where(near => near.Edits <= (mostEdits ?? Math.Max(typed.Length / 3, Math.Min(2, typed.Length - 1)))
            || (mostEdits is null && typed.Length > 1 && IsPart(typed, near.Name)))
        .OrderBy(near => near.Edits > 1 && !IsPart(typed, near.Name))
        .ThenBy(near => near.Edits)
        .Select(near => near.Name)
        .FirstOrDefault();

    // A child table or a key without its collection, or the first word of a name that needs quotes.
    private static bool IsPart(string typed, string name) =>
        name.EndsWith($"_{typed}", StringComparison.OrdinalIgnoreCase)
        || name.StartsWith($"{typed} ", StringComparison.OrdinalIgnoreCase);

    private static string Invisible(string name)
    {
        var hidden = name.FirstOrDefault(IsInvisible);
        return hidden == '\0' ? "" : $" That name holds the invisible character U+{(int)hidden:X4}.";
    }

    private static bool IsInvisible(char unit) =>
        char.GetUnicodeCategory(unit) is UnicodeCategory.Format or UnicodeCategory.Control;

    // Insertions, deletions, replacements and swaps of neighbours.
    private static int Edits(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                var insertOrDelete = Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1;
                var keepOrReplace = edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(insertOrDelete, keepOrReplace);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[a.Length, b.Length];
    }
}
