using Irony.Parsing;

namespace DocSql.Syntax;

/// <summary>The tokens of the grammar. A keyword is one only where the grammar can take it, so <c>date</c> is a name.</summary>
internal sealed partial class SqlGrammar : TypedGrammar
{
    // Taken as names, these would turn a slip into a baffling error further on.
    public static readonly HashSet<string> Reserved =
    [
        "SELECT", "FROM", "WHERE", "HAVING", "JOIN", "ON", "AS", "AND", "OR", "NOT", "WHEN", "THEN", "ELSE",
        "UNION", "INTERSECT", "EXCEPT", "INTO",
    ];

    private readonly Terminal _identifier = new("a name");
    private readonly Terminal _number = new("a number");
    private readonly Terminal _text = new("text");
    private readonly Terminal _blob = new("a blob");
    private readonly Terminal _parameter = new("a parameter");
    private readonly Terminal _queryOpener = new("a subquery");
    private readonly Terminal _elseBeforeIf = new("ELSE IF");
    private readonly Terminal _unknown = new("unknown");

    private readonly Rule<Name> _name = new("name");
    private readonly Rule<Expression> _expression = new("expression");

    public SqlGrammar()
    {
        Add(_name, [_identifier], p => new Name(p.Token(0).Value, p.Token(0).Kind == LexemeKind.QuotedName, p.Token(0).Span));
        DefineExpressions();
        DefineQueries();
        Root = DefineScript();
    }

    public Terminal Identifier => _identifier;

    public Terminal Number => _number;

    public override void SkipWhitespace(ISourceStream source)
    {
    }

    /// <summary>Stops at the first error, while the parser's stack still says what was expected.</summary>
    public override void ReportParseError(ParsingContext context) =>
        throw SyntaxErrors.Explain(ParseState.Of(context), context, this);

    /// <summary>Irony asks this when none of its terminals matches, and ours never do.</summary>
    public override Token TryMatch(ParsingContext context, ISourceStream source)
    {
        var state = ParseState.Of(context);
        state.Advance();
        source.PreviewPosition = state.Current?.Span.End ?? state.Source.Text.Length;
        return source.CreateToken(state.Current is { } lexeme ? TerminalOf(lexeme, state, context) : Eof, state.Current);
    }

    // These stand where a name could, so the token after them decides.
    private static bool LooksLikeKeyword(Lexeme word, ParseState state) => (word.Spelling, state.Peek(1)) switch
    {
        ("CAST" or "TRY_CAST" or "POSITION" or "TRIM" or "EXISTS" or "ANY" or "SOME" or "FILTER", var next) =>
            next?.Spelling == "(",
        ("INTERVAL", var next) => next is { Kind: LexemeKind.Text or LexemeKind.Number }
            || (next?.Spelling == "-" && IntervalUnits.Contains(state.Peek(3)?.Spelling)),
        ("ARRAY", var next) => next?.Spelling is "(" or "[",
        ("GROUPING", var next) => next?.Spelling == "SETS",
        ("UNBOUNDED", var next) => next?.Spelling is "PRECEDING" or "FOLLOWING",
        ("CURRENT", var next) => next?.Spelling == "ROW",
        ("WINDOW", _) => state.Peek(2)?.Spelling == "AS",
        ("THROW", var next) => next?.Spelling == ")",

        // A command must not seem to create anything.
        ("CREATE", _) => state.Source.File is not null,
        _ => true,
    };

    private Terminal TerminalOf(Lexeme lexeme, ParseState state, ParsingContext context) => lexeme.Kind switch
    {
        LexemeKind.Word => TerminalOfWord(lexeme, state, context),
        LexemeKind.QuotedName => _identifier,
        LexemeKind.Number => _number,
        LexemeKind.Text => _text,
        LexemeKind.Blob => _blob,
        LexemeKind.Parameter => _parameter,
        _ when state.OpensQuery && context.Accepts(_queryOpener) => _queryOpener,
        _ => Fixed(lexeme.Value) ?? _unknown,
    };

    private Terminal TerminalOfWord(Lexeme word, ParseState state, ParsingContext context)
    {
        if (word.Spelling == "ELSE" && state.Peek(1)?.Spelling == "IF" && context.Accepts(_elseBeforeIf))
            return _elseBeforeIf;

        if (Fixed(word.Value) is { } keyword && LooksLikeKeyword(word, state) && context.Accepts(keyword))
            return keyword;

        return Reserved.Contains(word.Spelling) && state.Peek(-1)?.Spelling is not ("." or "AS") ? _unknown : _identifier;
    }
}
