using DocSql.Tests.Sources;

namespace DocSql.Tests.Cli;

public sealed class ShellTests
{
    [Fact]
    public async Task A_script_runs_statement_by_statement_until_one_fails()
    {
        var run = await Tool.ShellAsync("""
            docsql shell schema-samples/shop <<'END'
            \format jsonl
            SELECT 'a;
            b' AS t; -- a comment
            DECLARE n integer; SET n := 1; IF n = 1 THEN
              SELECT n;
            END IF;
            \d orders
            SELECT nothing;
            SELECT 3;
            END
            """);

        Assert.StartsWith("{\"t\":\"a;\\nb\"}\n{\"n\":1}\n{\"name\":\"orders__id\"", run.Output);
        Assert.DoesNotContain("\"3\"", run.Output);
        Assert.Equal((1, "error 42703"), (run.ExitCode, run.Error[..11]));
    }

    [Fact]
    public async Task Csv_for_a_spreadsheet_has_a_mark_and_keeps_its_values()
    {
        using var folder = new ExportFolder();
        const string sql = "SELECT 'é' a, '007' b, '=1+1' c, 12345678901234567 d, TIMESTAMP '2024-01-02 03:04:05' e, 1.5 f";

        await Tool.ShellAsync(
            """
            query() { docsql query schema-samples/shop "$@"; }
            query "$2" --format csv >"$1/csv"; query "$2" --format csv --raw >"$1/raw"
            query "$2" --format excel | cat >"$1/excel"
            """,
            folder.Root,
            sql).CleanOutputAsync();

        string Read(string name) => System.Text.Encoding.UTF8.GetString(File.ReadAllBytes(Path.Combine(folder.Root, name)));
        Assert.Equal("\uFEFFa,b,c,d,e,f\r\né,007,'=1+1,12345678901234567,2024-01-02T03:04:05Z,1.5\r\n", Read("csv"));
        Assert.Equal("a,b,c,d,e,f\r\né,007,=1+1,12345678901234567,2024-01-02T03:04:05Z,1.5\r\n", Read("raw"));
        Assert.Equal("\uFEFFa,b,c,d,e,f\r\né,\"=\"\"007\"\"\",'=1+1,\"=\"\"12345678901234567\"\"\",2024-01-02 03:04:05,1.5\r\n",
            Read("excel"));
    }
}
