using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Bridge.Postgres;

/// <summary>Turns PostgreSQL's longer ways of naming things into tokens that the grammar knows. Each keeps its place.</summary>
internal sealed class Respelling(List<Lexeme> tokens)
{
    private readonly List<Lexeme> _result = [];
    private readonly Stack<bool> _opensInterval = [];
    private int _at;

    public List<Lexeme> Apply()
    {
        while (_at < tokens.Count)
            _at += Next();
        return _result;
    }

    private string Spelling(int ahead) => tokens.ElementAtOrDefault(_at + ahead) switch
    {
        { Kind: LexemeKind.QuotedName, Value: "pg_catalog" or "information_schema" or "default" or "C" or "POSIX" } name =>
            name.Value.ToUpperInvariant(),
        var token => token?.Spelling ?? "",
    };

    /// <returns>How many tokens it has dealt with.</returns>
    private int Next() => (Spelling(0), Spelling(1), Spelling(2), Spelling(3)) switch
    {
        (_, ".", "PG_CATALOG" or "INFORMATION_SCHEMA", ".") => 2,
        ("PG_CATALOG", ".", _, _) or ("INFORMATION_SCHEMA", ".", _, "(") => 2,
        ("INFORMATION_SCHEMA", ".", _, ".") => 2,
        ("INFORMATION_SCHEMA", ".", _, _) when _at + 2 < tokens.Count =>
            Emit(3, (LexemeKind.QuotedName, $"information_schema.{tokens[_at + 2].Value.ToLowerInvariant()}")),
        ("PG_GET_KEYWORDS", "(", ")", _) => Emit(3, (LexemeKind.QuotedName, PgCatalog.Keywords)),
        ("OPERATOR", "(", "PG_CATALOG", ".") when Spelling(5) == ")" => Emit(6, (LexemeKind.Symbol, Spelling(4))),

        // Text compares by code point, as it does under these.
        ("COLLATE", "PG_CATALOG", ".", "DEFAULT" or "C" or "POSIX") => 4,
        ("COLLATE", "DEFAULT" or "C" or "POSIX", _, _) => 2,
        (not "", "[", "]", _) => Emit(3, (LexemeKind.QuotedName, $"{Spelling(0)}[]")),

        // make_interval(days := n) is (INTERVAL '1 day' * (n)).
        ("MAKE_INTERVAL", "(", var unit, ":=") when UnitOf(unit) is { } known => Open(4, known),
        ("(", _, _, _) => Open(1, unit: null),
        (")", _, _, _) when _opensInterval.TryPop(out var isInterval) && isInterval =>
            Emit(1, (LexemeKind.Symbol, ")"), (LexemeKind.Symbol, ")")),
        _ => Keep(),
    };

    private static string? UnitOf(string argument) => argument switch
    {
        "YEARS" or "MONTHS" or "WEEKS" or "DAYS" or "HOURS" => argument,
        "MINS" => "MINUTES",
        "SECS" => "SECONDS",
        _ => null,
    };

    private int Open(int count, string? unit)
    {
        _opensInterval.Push(unit is not null);
        return unit is null ? Keep() : Emit(
            count,
            (LexemeKind.Symbol, "("),
            (LexemeKind.Word, "INTERVAL"),
            (LexemeKind.Text, $"1 {unit}"),
            (LexemeKind.Symbol, "*"),
            (LexemeKind.Symbol, "("));
    }

    private int Keep()
    {
        _result.Add(tokens[_at]);
        return 1;
    }

    private int Emit(int count, params Seq<(LexemeKind Kind, string Value)> instead)
    {
        var span = tokens[_at].Span with { End = tokens[_at + count - 1].Span.End };
        _result.AddRange(instead.Select(token => new Lexeme(token.Kind, token.Value, span)));
        return count;
    }
}
