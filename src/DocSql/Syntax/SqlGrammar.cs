using Irony.Parsing;

namespace DocSql.Syntax;

/// <summary>The tokens of the grammar. A keyword is one only where the grammar can take it, so <c>date</c> and <c>order</c> are names too.</summary>
internal sealed partial class SqlGrammar : TypedGrammar
{
    // Taken as names, these would turn a slip into a baffling error further on.
    private static readonly HashSet<string> Reserved = new(StringComparer.OrdinalIgnoreCase)
    {
        "SELECT", "FROM", "WHERE", "HAVING", "JOIN", "ON", "AS", "AND", "OR", "NOT", "WHEN", "THEN", "ELSE",
        "UNION", "INTERSECT", "EXCEPT", "INTO",
    };

    private static readonly HashSet<string> KeywordsBeforeParenthesis = new(StringComparer.OrdinalIgnoreCase) { "CAST", "TRY_CAST", "POSITION" };

    private readonly Terminal _identifier = new("a name");
    private readonly Terminal _number = new("a number");
    private readonly Terminal _text = new("text");
    private readonly Terminal _blob = new("a blob");
    private readonly Terminal _parameter = new("a parameter");
    private readonly Terminal _unknown = new("unknown");

    private readonly Rule<Name> _name = new("name");
    private readonly Rule<Expression> _expression = new("expression");

    public SqlGrammar()
    {
        Add(_name, [_identifier], p => new Name(p.Token(0).Value, p.Token(0).Kind == LexemeKind.QuotedName, p.Token(0).Span));
        DefineExpressions();
        Root = DefineStatements();
    }

    public Terminal Identifier => _identifier;

    public Terminal Number => _number;

    public override void SkipWhitespace(ISourceStream source)
    {
    }

    /// <summary>Irony asks this when none of its terminals matches, and ours never do.</summary>
    public override Token TryMatch(ParsingContext context, ISourceStream source)
    {
        var state = ParseState.Of(context);
        var start = Lexer.Skip(state.Source, source.Position);
        state.Advance(start < state.Source.Text.Length ? Lexer.Read(state.Source, start) : null);
        source.PreviewPosition = state.Current?.Span.End ?? start;
        return source.CreateToken(state.Current is { } lexeme ? TerminalOf(lexeme, context) : Eof, state.Current);
    }

    private Terminal TerminalOf(Lexeme lexeme, ParsingContext context) => lexeme.Kind switch
    {
        LexemeKind.Word => KeywordOrName(lexeme, context),
        LexemeKind.QuotedName => _identifier,
        LexemeKind.Number => _number,
        LexemeKind.Text => _text,
        LexemeKind.Blob => _blob,
        LexemeKind.Parameter => _parameter,
        _ => Fixed(lexeme.Value) ?? _unknown,
    };

    private Terminal KeywordOrName(Lexeme word, ParsingContext context)
    {
        var source = word.Span.Source;
        if (KeywordsBeforeParenthesis.Contains(word.Value) && !source.Text.AsSpan(Lexer.Skip(source, word.Span.End)).StartsWith('('))
            return _identifier;
        if (Fixed(word.Value) is { } keyword && context.CurrentParserState.ExpectedTerminals.Contains(keyword))
            return keyword;

        var followsDotOrAs = ParseState.Of(context).Previous?.Span.Text.ToUpperInvariant() is "." or "AS";
        return Reserved.Contains(word.Value) && !followsDotOrAs ? _unknown : _identifier;
    }
}
