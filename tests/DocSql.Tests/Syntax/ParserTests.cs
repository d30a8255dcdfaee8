using DocSql.Syntax;
using DocSql.Tests.Provider;
using Irony.Parsing;

namespace DocSql.Tests.Syntax;

public sealed class ParserTests(Shop shop) : IClassFixture<Shop>
{
    [Fact]
    public void The_grammar_has_no_conflicts()
    {
        var language = SqlParser.SharedLanguage;

        Assert.Empty(language.Errors.Select(error => $"{error.Level}: {error.Message}"));
        Assert.Equal(GrammarErrorLevel.NoError, language.ErrorLevel);
        Assert.NotEmpty(language.ParserData.States);
    }

    [Fact]
    public async Task Threads_that_parse_at_once_keep_their_own_text()
    {
        await Task.WhenAll(Enumerable.Range(0, 8).Select(thread => Task.Factory.StartNew(
            () =>
            {
                using var connection = shop.Open(SourceKind.Files);
                for (var i = 0; i < 150; i++)
                {
                    var lines = new string('\n', i);
                    Assert.Equal([$"{thread}|{i + 1}"], connection.Rows($"SELECT '{thread}',{lines} ? + {i}", 1));
                    Assert.Equal(i + 1, Shortcuts.Fails("42601", () => connection.Rows($"SELECT {thread} + {lines})")).Line);
                }
            },
            TaskCreationOptions.LongRunning)));
    }

    // The mark stands before the place of the fault.
    [Theory]
    [InlineData("▸SELEC 1", "42601", "Did you mean SELECT?")]
    [InlineData("SELECT * ▸FORM items", "42601", "Did you mean FROM?")]
    [InlineData("SELECT name FORM ▸items", "42601", "Did you mean FROM?")]
    [InlineData("SELECT name\r\nFROM items\r\n\tWHERE ▸= 1", "42601", "Expected a value")]
    [InlineData("SELECT '😀é', ▸, 1", "42601", "Unexpected ','")]
    [InlineData("SELECT /* a\nb */ (1 + 2▸", "42601", "ends too early")]
    [InlineData("SELECT 1, ▸'open", "42601", "")]
    [InlineData("SELECT 1, ▸\"open", "42601", "")]
    [InlineData("SELECT 1 ▸/* open", "42601", "")]
    [InlineData("SELECT 1 ▸# 2", "42601", "")]
    [InlineData("SELECT * FROM items WHERE ▸select", "42601", "double quotes")]
    [InlineData("SELECT *\nFROM ▸itmes", "42P01", "Did you mean \"items\"?")]
    [InlineData("SELECT * FROM ▸items_tag", "42P01", "Did you mean \"items_tags\"?")]
    [InlineData("SELECT * FROM ▸unheard_of", "42P01", "SHOW TABLES")]
    [InlineData("SELECT name,\n  ▸stok FROM items", "42703", "Did you mean \"stock\"?")]
    [InlineData("SELECT ▸_id FROM items", "42703", "Did you mean \"items__id\"?")]
    [InlineData("SELECT ▸\"NAME\" FROM items", "42703", "Did you mean \"name\"?")]
    [InlineData("SELECT ▸UPER(name) FROM items", "42883", "UPPER")]
    [InlineData("  ▸update items SET stock = 0", "25006", "only reads")]
    public void An_error_has_its_place_and_advice(string marked, string sqlState, string advice)
    {
        var before = marked[..marked.IndexOf('▸')].Split('\n');
        var (line, column) = (before.Length, before[^1].EnumerateRunes().Count() + 1);
        using var connection = shop.Open(SourceKind.Files);

        var error = Shortcuts.Fails(sqlState, () => connection.Rows(marked.Replace("▸", "")));

        Assert.Equal((line, column), (error.Line, error.Column));
        Assert.StartsWith($"Line {line}, column {column}: ", error.Message);
        Assert.Contains(advice, error.Message);
    }

    [Fact]
    public void Every_cut_of_a_query_runs_or_gives_a_SQLSTATE()
    {
        const string sql = """
            SELECT DISTINCT i.name, E'a\n' || "name", X'0a', 1.5e3, CAST(stock AS DECIMAL(5, 2)), ?::int /* c */ -- d
            FROM items i LEFT JOIN items_tags t USING (items__id) WHERE name LIKE 't%' ESCAPE '!' AND stock NOT IN (1, $1)
            ORDER BY 1 DESC NULLS LAST LIMIT 2;
            """;
        using var connection = shop.Open(SourceKind.Files);
        Assert.Single(connection.Rows(sql, 5));

        Assert.All(Enumerable.Range(1, sql.Length - 1).SelectMany(at => new[] { sql[..at], sql[at..], sql.Remove(at, 1) }), cut =>
        {
            var error = Record.Exception(() => connection.Rows(cut, 5));
            Assert.True(error is null or DocSqlException, $"{error}");
        });
    }
}
