using Irony.Parsing;

namespace DocSql.Syntax;

/// <summary>What one parse has met so far. The grammar is shared between threads, and keeps nothing.</summary>
internal sealed class ParseState(SourceText source)
{
    private int _positional;

    public SourceText Source => source;

    public List<Name> Tables { get; } = [];

    public List<ParameterExpression> Parameters { get; } = [];

    /// <summary>The token being looked at, or null at the end of the text.</summary>
    public Lexeme? Current { get; private set; }

    public Lexeme? Previous { get; private set; }

    public static ParseState Of(ParsingContext context) => ((SqlParser)context.Parser).State;

    public void Advance(Lexeme? next) => (Previous, Current) = (Current, next);

    public Name Table(Name name)
    {
        Tables.Add(name);
        return name;
    }

    public ParameterExpression Parameter(Lexeme token)
    {
        Parameters.Add(new(token.Value == "?" ? $"${++_positional}" : token.Value));
        return Parameters[^1];
    }
}
