using System.Globalization;
using DocSql.Algebra;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Bridge.Sessions;

/// <summary>Splits a client's text into the statements about its session, and the runs of DocSql's own between them.</summary>
internal static class CommandParser
{
    public static Seq<Command> Read(string text)
    {
        List<List<Lexeme>> statements = [[]];
        foreach (var token in Lexer.ReadAll(new(text)))
        {
            if (token.Spelling == ";")
                statements.Add([]);
            else
                statements[^1].Add(token);
        }

        List<Command> commands = [];
        var (run, hasIf, counted, characters) = (default(Span?), false, 0, 0);
        Sql SqlOf(Span span)
        {
            characters += text[counted..span.Start].EnumerateRunes().Count();
            counted = span.Start;
            return new(span.Text, characters);
        }

        foreach (var tokens in statements.Where(tokens => tokens is not []))
        {
            // After an IF, an END is its own.
            hasIf |= tokens[0].Spelling == "IF";
            if (!(hasIf && tokens[0].Spelling == "END") && OfSession(tokens) is { } command)
            {
                commands.AddRange(run is { } before ? [SqlOf(before)] : []);
                commands.Add(command is DeclareCursor cursor ? cursor with { Query = SqlOf(QueryOf(tokens)) } : command);
                run = null;
            }
            else
            {
                run = (run ?? tokens[0].Span) with { End = tokens[^1].Span.End };
            }
        }

        return run is { } last ? [.. commands, SqlOf(last)] : commands is [] ? [new Done("")] : [.. commands];
    }

    private static string NameOf(Lexeme token) => token.Kind switch
    {
        LexemeKind.QuotedName => token.Value,
        LexemeKind.Word => token.Value.ToLowerInvariant(),
        _ => throw token.Span.Error(SqlStates.Syntax, "A name is needed here."),
    };

    private static Command? OfSession(List<Lexeme> tokens)
    {
        string Last() => NameOf(tokens[^1]);

        return tokens.ConvertAll(token => token.Spelling) switch
        {
            ["BEGIN"] or ["BEGIN", "WORK" or "TRANSACTION" or "ISOLATION" or "READ" or "DEFERRABLE" or "NOT", ..]
                or ["START", "TRANSACTION", ..] => new Begin(),
            ["COMMIT" or "END"] or ["COMMIT" or "END", "WORK" or "TRANSACTION"] => new Finish(Commits: true),
            ["ROLLBACK" or "ABORT"] or ["ROLLBACK" or "ABORT", "WORK" or "TRANSACTION"] => new Finish(Commits: false),
            ["ROLLBACK", .., "TO", _] or ["ROLLBACK", .., "TO", "SAVEPOINT", _] => new RollbackTo(Last()),
            ["SAVEPOINT", _] => new Savepoint(Last()),
            ["RELEASE", _] or ["RELEASE", "SAVEPOINT", _] => new Release(Last()),
            ["DISCARD", "ALL"] => new DiscardAll(),
            ["DISCARD", "PLANS" or "SEQUENCES" or "TEMP" or "TEMPORARY"] => new Done("DISCARD"),
            ["UNLISTEN", _] => new Done("UNLISTEN"),
            ["DEALLOCATE", .., "ALL"] => new Deallocate(null),
            ["DEALLOCATE", _] or ["DEALLOCATE", "PREPARE", _] => new Deallocate(Last()),
            ["CLOSE", var name] => new CloseCursor(name == "ALL" ? null : Last()),
            ["DECLARE", _, .. var rest] when rest.TakeWhile(word => word != "FOR").Contains("CURSOR") => Cursor(tokens),
            ["FETCH" or "MOVE", .. var how, _] => new Fetch(Last(), CountOf(how, tokens), IsMove: tokens[0].Spelling == "MOVE"),
            ["SHOW", "TABLES" or "COLUMNS", ..] => null,
            ["SHOW", _, ..] => new ShowSetting(SettingOf(tokens[1..])),
            ["RESET", "ROLE"] or ["RESET", "SESSION", "AUTHORIZATION"] => new Done("RESET"),
            ["RESET", _, ..] => new SetSetting(SettingOf(tokens[1..]), null, IsLocal: false, "RESET"),
            ["SET", _, .. var rest] when !rest.Contains(":=") => Set(tokens),
            _ => null,
        };
    }

    private static string? SettingOf(List<Lexeme> tokens) => tokens.ConvertAll(token => token.Spelling) switch
    {
        ["ALL"] => null,
        ["TIME", "ZONE"] => "TimeZone",
        ["TRANSACTION", "ISOLATION", "LEVEL"] => "transaction_isolation",
        _ => string.Concat(tokens.Select(token => token.Value)),
    };

    private static Command Set(List<Lexeme> all)
    {
        var isLocal = all[1].Spelling == "LOCAL";
        var tokens = all[(isLocal || all[1].Spelling == "SESSION" ? 2 : 1)..];
        SetSetting To(string name, List<Lexeme> value) => new(
            name,
            value is [{ Spelling: "DEFAULT" or "LOCAL" }]
                ? null
                : string.Concat(value.Select(token => token.Spelling == "," ? ", " : token.Value)),
            isLocal,
            "SET");

        return tokens.ConvertAll(token => token.Spelling) switch
        {
            ["TRANSACTION" or "CHARACTERISTICS", ..] or ["AUTHORIZATION", "DEFAULT"] or ["ROLE", "NONE"] => new Done("SET"),
            ["ROLE" or "AUTHORIZATION" or "SESSION_AUTHORIZATION" or "ACCESS", ..] or ["SESSION", "AUTHORIZATION", ..]
                or ["PRIVACY", ".", ..] =>
                throw all[0].Span.Error(
                    SqlStates.NotPermitted, "No statement changes what a login may see. Connect as another user."),
            ["TIME", "ZONE", _, ..] => To("TimeZone", tokens[2..]),
            ["NAMES", _] => To("client_encoding", tokens[1..]),
            ["SCHEMA", _] => To("search_path", tokens[1..]),
            [_, "=" or "TO", _, ..] => To(tokens[0].Value, tokens[2..]),
            _ => throw all[0].Span.Error(SqlStates.Syntax, "Write SET setting = value, or SET variable := value."),
        };
    }

    // Its query is filled in by the caller, who knows how far into the text that lies.
    private static DeclareCursor Cursor(List<Lexeme> tokens)
    {
        var words = tokens.Skip(2).Select(token => token.Spelling).TakeWhile(word => word != "FOR").ToList();
        return new(NameOf(tokens[1]), words.Contains("BINARY"), words is [.., "WITH", "HOLD"], new("", 0));
    }

    private static Span QueryOf(List<Lexeme> cursor) =>
        cursor.SkipWhile(token => token.Spelling != "FOR").ToList() is [_, var first, ..]
        ? first.Span with { End = cursor[^1].Span.End }
        : throw cursor[0].Span.Error(SqlStates.Syntax, "Write DECLARE name CURSOR FOR query.");

    private static long CountOf(List<string> how, List<Lexeme> tokens) =>
        (how is [.. var start, "IN" or "FROM"] ? start : how) switch
        {
            [] or ["NEXT" or "FORWARD"] => 1,
            ["ALL"] or ["FORWARD", "ALL"] => long.MaxValue,
            ([""] or ["FORWARD", ""]) and var words
                when long.TryParse(tokens[words.Count].Value, CultureInfo.InvariantCulture, out var count) && count > 0 => count,
            _ => throw tokens[0].Span.Error(
                SqlStates.NotSupported, "A cursor only goes forward: by NEXT, a number above 0, or ALL."),
        };
}
