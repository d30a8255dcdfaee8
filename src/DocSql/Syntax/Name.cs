namespace DocSql.Syntax;

/// <summary>An identifier as it was written.</summary>
internal sealed record Name(string Text, bool IsQuoted, Span Span)
{
    /// <summary>The word in upper case, or null if quotes made it a plain name.</summary>
    public string? Word => IsQuoted ? null : Text.ToUpperInvariant();

    public bool IsPublicSchema => Word == "PUBLIC" || Text == "public";

    public static string Quote(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    /// <summary>Those with exactly this name, else, if it is unquoted, those that differ only in case.</summary>
    public List<T> Matches<T>(IEnumerable<T> candidates, Func<T, string> nameOf)
    {
        var loose = candidates.Where(candidate => nameOf(candidate).Equals(Text, StringComparison.OrdinalIgnoreCase)).ToList();
        var exact = loose.FindAll(candidate => nameOf(candidate) == Text);
        return IsQuoted || exact is not [] ? exact : loose;
    }

    public override string ToString() => Quote(Text);
}
