using DocSql.Types;
using Irony.Parsing;

namespace DocSql.Syntax;

/// <summary>Parses one text. The tables behind it are built once and shared between threads.</summary>
internal sealed class SqlParser : Parser
{
    private static readonly Lazy<LanguageData> Shared = new(() => new(new SqlGrammar()));

    private SqlParser(SourceText source, List<Lexeme> tokens, Action? step)
        : base(Shared.Value) => State = new(source, tokens, step);

    public static LanguageData SharedLanguage => Shared.Value;

    public ParseState State { get; }

    /// <param name="sql">The text of a command or of a model.</param>
    /// <param name="modelFile">Where a model was read from. Null for a command.</param>
    /// <param name="respell">Changes the tokens first.</param>
    /// <param name="step">Is called for each token, and stops the work by throwing.</param>
    public static Script Read(
        string sql, string? modelFile = null, Func<List<Lexeme>, List<Lexeme>>? respell = null, Action? step = null)
    {
        var source = new SourceText(sql, modelFile);
        var tokens = Lexer.ReadAll(source, step);
        var parser = new SqlParser(source, respell?.Invoke(tokens) ?? tokens, step);

        // The extra space makes Irony ask the grammar for the end of the text too.
        var statements = (Seq<Statement>)((Reduction)parser.Parse($"{sql} ").Root.Tag).Value!;
        return new(statements, [.. parser.State.Tables], [.. parser.State.Parameters]) { ListsTables = parser.State.ListsTables };
    }
}
