using Irony.Parsing;

namespace DocSql.Syntax;

/// <summary>Says why the parser stopped.</summary>
internal static class SyntaxErrors
{
    private static readonly string[] Writes =
        ["INSERT", "UPDATE", "DELETE", "MERGE", "UPSERT", "REPLACE", "TRUNCATE", "CREATE", "ALTER", "DROP", "GRANT", "REVOKE", "COPY"];

    private static readonly string[] Clauses = ["SELECT", "FROM", "WHERE", "GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "JOIN", "DISTINCT"];

    private static readonly Dictionary<string, string> Unsupported = new()
    {
        ["SELECT"] = "A subquery, or a second statement,",
        ["UNION"] = "UNION",
        ["INTERSECT"] = "INTERSECT",
        ["EXCEPT"] = "EXCEPT",
        ["WITH"] = "WITH",
        ["VALUES"] = "VALUES",
        ["OVER"] = "A window function",
        ["FETCH"] = "FETCH",
    };

    public static DocSqlException Explain(ParseState state, ParserState parserState, SqlGrammar grammar)
    {
        var (current, previous) = (WordOf(state.Current), WordOf(state.Previous));
        var at = state.Current?.Span ?? new(state.Source, state.Previous?.Span.End ?? 0, state.Previous?.Span.End ?? 0);
        var startsStatement = state.Previous is null or { Span.Text: ";" } || previous == "EXPLAIN";

        if (current == "INTO" || (startsStatement && Writes.Contains(current)))
            return at.Error(SqlStates.ReadOnly, $"DocSql only reads, so {current} is refused. Write with the MongoDB driver or mongosh.");

        var feature = current == "SELECT" && state.Previous?.Span.Text is not ("(" or ";") ? null : Unsupported.GetValueOrDefault(current);
        if ((feature ?? (previous == "SELECT" ? null : Unsupported.GetValueOrDefault(previous))) is { } unsupported)
            return at.Error(SqlStates.NotSupported, $"{unsupported} is not supported. docs/sql.md lists what is.");

        if (state is { Current: null, Previous: null })
            return at.Error(SqlStates.Syntax, "There is no statement to run.");

        var problem = state.Current switch
        {
            null => "The statement ends too early.",
            { Kind: LexemeKind.Text or LexemeKind.Blob } => "Unexpected text.",
            _ => $"Unexpected '{at.Text}'.",
        };
        return at.Error(SqlStates.Syntax, problem + (Misspelt(current) ?? Misspelt(previous) ?? Expectation(current, parserState, grammar)));
    }

    private static string WordOf(Lexeme? token) => token is { Kind: LexemeKind.Word } ? token.Value.ToUpperInvariant() : "";

    // A mistyped keyword passes for an alias, so the parser stops only at the token after it.
    private static string? Misspelt(string word) =>
        word.Length > 2 && Spelling.Nearest(word, Clauses, mostEdits: 1) is { } keyword && keyword != word ? $" Did you mean {keyword}?" : null;

    private static string Expectation(string word, ParserState state, SqlGrammar grammar)
    {
        var expected = state.ExpectedTerminals;
        var quoting = word != "" && expected.Contains(grammar.Identifier) ? $" To use {word} as a name, put it in double quotes." : "";
        if (expected.Contains(grammar.Number) && expected.Contains(grammar.Identifier))
            return $" Expected a value.{quoting}";

        var names = expected.Select(terminal => terminal == grammar.Eof ? "the end" : terminal.Name).Order(StringComparer.Ordinal).ToList();
        return names.Count > 8 ? " Look for a missing comma, operator or parenthesis." : $" Expected {string.Join(" or ", names)}.{quoting}";
    }
}
