using DocSql.Types;
using Irony.Parsing;

namespace DocSql.Syntax;

/// <summary>The tokens of one text, and what its parse has met so far. Threads share the grammar, so it keeps nothing.</summary>
internal sealed class ParseState
{
    private const int MaxParentheses = 25_000;

    private readonly List<Lexeme> _tokens;
    private readonly Action? _step;
    private readonly HashSet<int> _queryOpeners = [];
    private int _at = -1;
    private int _positional;

    public ParseState(SourceText source, List<Lexeme> tokens, Action? step)
    {
        (Source, _tokens, _step) = (source, tokens, step);
        FindQueryOpeners();
    }

    public SourceText Source { get; }

    public List<Name> Tables { get; } = [];

    public List<ParameterExpression> Parameters { get; } = [];

    public bool ListsTables { get; set; }

    /// <summary>The token being looked at, or null at the end of the text.</summary>
    public Lexeme? Current => Peek(0);

    /// <summary>Whether the current token is a parenthesis that holds a query and nothing else.</summary>
    public bool OpensQuery => _queryOpeners.Contains(_at);

    public static ParseState Of(ParsingContext context) => ((SqlParser)context.Parser).State;

    public Lexeme? Peek(int ahead) => _tokens.ElementAtOrDefault(_at + ahead);

    public void Advance()
    {
        _step?.Invoke();
        _at = Math.Min(_at + 1, _tokens.Count);
    }

    /// <summary>Tools that know PostgreSQL put the schema <c>public</c> before a table, and some the database too.</summary>
    public Name Table(Seq<Name> parts)
    {
        if (parts is not ([_] or [{ IsPublicSchema: true }, _] or [_, { IsPublicSchema: true }, _]))
        {
            var underscored = Name.Quote(string.Join('_', parts.Select(part => part.Text)));
            throw parts[0].Span.Error(
                SqlStates.UnknownTable,
                $"The only schema is public. In the name of a table, dots become underscores: {underscored}.");
        }

        Tables.Add(parts[^1]);
        return parts[^1];
    }

    public ParameterExpression Parameter(Lexeme token)
    {
        // The grammar places only the node that a rule gives, and the target of SET is not one.
        Parameters.Add(new(token.Value == "?" ? $"${++_positional}" : token.Value) { Span = token.Span });
        return Parameters[^1];
    }

    // In ((SELECT 1) + 1) and ((SELECT 1) UNION SELECT 2) the first parenthesis differs only in what follows the second.
    private void FindQueryOpeners()
    {
        string Spelling(int at) => _tokens.ElementAtOrDefault(at)?.Spelling ?? "";

        var open = new Stack<int>();
        var values = new HashSet<int>();
        for (var at = 0; at < _tokens.Count; at++)
        {
            if (Spelling(at) == "(")
            {
                if (open.Count == MaxParentheses)
                    throw _tokens[at].Span.Error(
                        SqlStates.TooComplex, $"Parentheses can nest {MaxParentheses:D} deep. Leave some out.");
                open.Push(at);
                if (Spelling(at + 1) is "SELECT" or "WITH" || (Spelling(at + 1), Spelling(at + 2)) is ("VALUES", "("))
                    _queryOpeners.Add(at);
            }
            else if ((Spelling(at), Spelling(at + 1)) is ("IF", "NOTHING") && open.TryPeek(out var scalar))
            {
                values.Add(scalar);
            }
            else if (Spelling(at) == ")" && open.TryPop(out var start) && _queryOpeners.Contains(start) && !values.Contains(start)
                && Spelling(start - 1) == "("
                && Spelling(at + 1) is ")" or "UNION" or "INTERSECT" or "EXCEPT" or "ORDER" or "LIMIT" or "OFFSET" or "FETCH")
            {
                _queryOpeners.Add(start - 1);
            }
        }
    }
}
