using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace DocSql.Syntax;

/// <summary>An identifier as it was written.</summary>
internal sealed record Name(string Text, bool IsQuoted, Span Span)
{
    private const int MaxClientBytes = 127;

    /// <summary>The word in upper case, or null if quotes made it a plain name.</summary>
    public string? Word => IsQuoted ? null : Text.ToUpperInvariant();

    public bool IsPublicSchema => Word == "PUBLIC" || Text == "public";

    public static string Quote(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    /// <summary>The name that clients of the bridge know, which take 127 bytes at most. It stands for the whole one.</summary>
    public static string Shortened(string name)
    {
        if (Encoding.UTF8.GetByteCount(name) <= MaxClientBytes)
            return name;

        var (end, bytes) = ($"~{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)), 0, 4)}", 0);
        return string.Concat(
            name.EnumerateRunes().TakeWhile(rune => (bytes += rune.Utf8SequenceLength) <= MaxClientBytes - end.Length)) + end;
    }

    /// <summary>
    /// Those with exactly this name, else, if it is unquoted, those that differ only in case or in what is invisible.
    /// </summary>
    public List<T> Matches<T>(IEnumerable<T> candidates, Func<T, string> nameOf)
    {
        if (Text.Contains('~') && candidates.Where(candidate => Shortened(nameOf(candidate)) == Text).ToList() is [var whole])
            return [whole];

        var loose = candidates.Where(candidate => nameOf(candidate).Equals(Text, StringComparison.OrdinalIgnoreCase)).ToList();
        var exact = loose.FindAll(candidate => nameOf(candidate) == Text);
        return IsQuoted || exact is not [] ? exact
            : loose is not [] ? loose
            : [.. candidates.Where(candidate => Visible(nameOf(candidate)).Equals(Text, StringComparison.OrdinalIgnoreCase))];
    }

    public override string ToString() => Quote(Text);

    private static string Visible(string name) =>
        Ascii.IsValid(name)
            ? name
            : string.Concat(name.Where(letter => char.GetUnicodeCategory(letter) != UnicodeCategory.Format));
}
