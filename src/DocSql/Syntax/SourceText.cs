namespace DocSql.Syntax;

/// <summary>A stretch of SQL text, which can say where it is.</summary>
internal readonly record struct Span(SourceText Source, int Start, int End)
{
    private const int ExcerptLength = 80;

    public string Text => Source.Text[Start..End];

    /// <summary>Its start, on one line.</summary>
    public string Excerpt => string.Join(' ', Text.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)) is var line
        && line.EnumerateRunes().Skip(ExcerptLength).Any()
            ? $"{string.Concat(line.EnumerateRunes().Take(ExcerptLength))}…"
            : line;

    public DocSqlException Error(string sqlState, string message, bool isUnfinished = false)
    {
        var before = Source.Text.AsSpan(0, Start);
        var line = before.Count('\n') + 1;
        var column = 1;
        foreach (var _ in before[(before.LastIndexOf('\n') + 1)..].EnumerateRunes())
            column++;

        return new(sqlState, $"{(Source.File is null ? "Line" : $"'{Source.File}', line")} {line}, column {column}: {message}")
        {
            Line = line,
            Column = column,
            IsOfUnfinishedText = isUnfinished,
        };
    }
}

/// <param name="text">The SQL.</param>
/// <param name="file">Where it was read from, or null for the text of a command.</param>
internal sealed class SourceText(string text, string? file = null)
{
    public string Text => text;

    public string? File => file;
}
