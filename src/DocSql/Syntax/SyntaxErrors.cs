using Irony.Parsing;

namespace DocSql.Syntax;

/// <summary>Says why the parser stopped.</summary>
internal static class SyntaxErrors
{
    private static readonly string[] Writes =
    [
        "INSERT", "UPDATE", "DELETE", "MERGE", "UPSERT", "REPLACE", "TRUNCATE", "COPY",
        "CREATE", "ALTER", "DROP", "GRANT", "REVOKE",
    ];

    private static readonly string[] Clauses =
        ["SELECT", "FROM", "WHERE", "GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "JOIN", "DISTINCT"];

    private static readonly Dictionary<string, string> Unsupported = new()
    {
        ["LATERAL"] = "LATERAL is not supported. Use a subquery in the select list, or a window function.",
        ["EXCLUDE"] = "EXCLUDE is not supported in a frame. Subtract the current row's value instead.",
        ["TIES"] = "WITH TIES is not supported. Filter on RANK() instead.",
        ["WITHIN"] = "WITHIN GROUP is not supported. Put ORDER BY inside the parentheses of STRING_AGG.",
        ["MATCH"] = "MATCH is not supported. Use LIKE, GLOB or REGEXP.",
        ["COLLATE"] = "COLLATE is not supported: text compares by code point. Use LOWER to ignore case.",
    };

    public static DocSqlException Explain(ParseState state, ParsingContext context, SqlGrammar grammar)
    {
        var (current, previous) = (WordOf(state.Current), WordOf(state.Peek(-1)));
        var end = state.Peek(-1)?.Span.End ?? 0;
        var at = state.Current?.Span ?? new(state.Source, end, end);
        if (current == "INTO" || (Writes.Contains(current) && context.Accepts(grammar.Fixed("SELECT")!)))
        {
            return at.Error(
                SqlStates.ReadOnly, $"DocSql only reads, so {current} is refused. Write with the MongoDB driver or mongosh.");
        }

        string[] nearby =
            [current, previous, WordOf(state.Peek(1)), state.Peek(-1)?.Spelling == "(" ? WordOf(state.Peek(-2)) : ""];
        if (nearby.FirstOrDefault(Unsupported.ContainsKey) is { } feature)
            return at.Error(SqlStates.NotSupported, Unsupported[feature]);

        var problem = state.Current switch
        {
            null => "The statement ends too early.",
            { Kind: LexemeKind.Text or LexemeKind.Blob } => "Unexpected text.",
            _ => $"Unexpected '{at.Text}'.",
        };
        var isHyphenated = state.Current is { Spelling: "-" } && previous != "" && at.Start == end;
        var hint = isHyphenated ? " Put a name that holds a hyphen in double quotes."
            : state.Peek(-1)?.Spelling == "TOP" ? " Write LIMIT at the end in place of TOP."
            : Misspelt(current) ?? Misspelt(previous) ?? Expectation(current, context, grammar);
        return at.Error(SqlStates.Syntax, problem + hint, isUnfinished: state.Current is null);
    }

    private static string WordOf(Lexeme? token) => token is { Kind: LexemeKind.Word } ? token.Spelling : "";

    // A mistyped keyword passes for an alias, so the parser stops only at the token after it.
    private static string? Misspelt(string word) =>
        word.Length > 2 && Spelling.Nearest(word, Clauses, mostEdits: 1) is { } keyword && keyword != word
            ? $" Did you mean {keyword}?"
            : null;

    private static string Expectation(string word, ParsingContext context, SqlGrammar grammar)
    {
        var expected = context.CurrentParserState.ExpectedTerminals.Where(context.Accepts).ToList();
        var takesName = expected.Contains(grammar.Identifier);
        var quoting = word != "" && takesName ? $" To use {word} as a name, put it in double quotes." : "";
        if (takesName && expected.Contains(grammar.Number))
            return $" Expected a value.{quoting}";

        if (expected.Count > 8)
            return " Look for a missing comma, operator, parenthesis or semicolon.";

        var names = expected.Select(terminal => terminal == grammar.Eof ? "the end" : terminal.Name);
        return $" Expected {string.Join(" or ", names.Order(StringComparer.Ordinal))}.{quoting}";
    }
}
