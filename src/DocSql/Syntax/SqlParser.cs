using Irony.Parsing;

namespace DocSql.Syntax;

/// <summary>Parses one text. The tables behind it are built once and shared between threads.</summary>
internal sealed class SqlParser : Parser
{
    private static readonly Lazy<LanguageData> Shared = new(() => new(new SqlGrammar()));

    private SqlParser(SourceText source)
        : base(Shared.Value) => State = new(source);

    public static LanguageData SharedLanguage => Shared.Value;

    public ParseState State { get; }

    public static Script Read(string sql)
    {
        var parser = new SqlParser(new(sql));
        if (Types.ValueText.LoneSurrogateIn(sql) is { } at)
            throw new Span(parser.State.Source, at, at + 1).Error(SqlStates.BadCharacter, "This is half of a surrogate pair, and no character.");

        // The extra space makes Irony ask the grammar for the end of the text too.
        var tree = parser.Parse($"{sql} ");
        return tree.Root?.Tag is Reduction { Value: Statement statement } && !tree.HasErrors()
            ? new(statement, [.. parser.State.Tables], [.. parser.State.Parameters])
            : throw SyntaxErrors.Explain(parser.State, tree.ParserMessages[0].ParserState, (SqlGrammar)Shared.Value.Grammar);
    }
}
