using System.Diagnostics;
using System.Text;
using DocSql.Tests.Catalog;
using DocSql.Tests.Engine;
using DocSql.Tests.Sources;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;

namespace DocSql.Tests.Cli;

public sealed class QueryCommandTests : IDisposable
{
    // 7 to the 14th rows, so it ends only by being stopped.
    private static readonly string Endless =
        $"SELECT o0.status FROM {string.Join(", ", Enumerable.Range(0, 14).Select(n => $"orders o{n}"))}";

    private readonly ExportFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Parameters_are_read_as_the_type_that_their_place_needs()
    {
        var output = await Tool.RunAsync(
            "query", Tool.Shop,
            "SELECT name, @note AS note FROM customers WHERE customers__id > @least AND joined < @before AND @on",
            "--param", "LEAST=1", "--param", "@before=2024-01-01", "--param", "on=true", "--param", "note=a='b",
            "--format", "csv").CleanOutputAsync();

        Assert.Equal("name,note\r\nBjörn Sample,a='b\r\n", output);
    }

    [Fact]
    public async Task A_parameter_that_spells_a_number_is_one_beside_a_mixed_column()
    {
        var file = _folder.Write("w.json", """{"depth":9.5} {"depth":100} {"depth":""} {"depth":"x"}"""u8.ToArray());

        var output = await Tool.RunAsync(
            "query", file, "SELECT depth FROM w WHERE depth > @d", "--param", "d=20", "--format", "csv").CleanOutputAsync();

        Assert.Equal("depth\r\n100\r\n", output);
    }

    [Theory]
    [InlineData("SELECT $1 - $2 AS n")]
    [InlineData("SELECT ? - ? AS n")]
    public async Task Numbered_parameters_go_by_their_number(string sql) => Assert.Equal(
        "{\"n\":7}\n",
        await Tool.RunAsync("query", Tool.Shop, sql, "--param", "2=3", "--param", "1=10", "--format", "jsonl")
            .CleanOutputAsync());

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public async Task A_dash_reads_the_SQL_from_standard_input(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        var file = _folder.Write("q.sql", [.. encoding.Preamble, .. encoding.GetBytes("-- mine\r\nSELECT 'é' AS s;\r\n")]);

        Assert.Equal(
            "s\r\né\r\n",
            await Tool.ShellAsync("""docsql query "$1" - --format csv < "$2" """, Tool.Shop, file).CleanOutputAsync());
    }

    [Fact]
    public async Task Notices_go_to_standard_error()
    {
        var data = _folder.Write("c.json", """{ "v": 1 } { "v": "one" }""");
        var mapping = _folder.Write("m.json",
            MappingText.Of(MappingText.Table("t", "$", MappingText.Column("n", "$.v", "INTEGER"))));

        var run = await Tool.RunAsync("query", data, "SELECT n FROM t", "--schema", mapping, "--format", "jsonl");

        Assert.Equal((0, "{\"n\":1}\n{\"n\":null}\n"), (run.ExitCode, run.Output));
        Assert.Matches(@"\Anotice: .*\$\.v.*\n\z", run.Error);
    }

    [Fact]
    public async Task The_pipeline_that_EXPLAIN_prints_can_be_copied_and_run()
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("t", "{ a: [{ s: 'x\\ty' }, { s: 'z' }, { s: 'x\\ty' }] }");

        var output = await Tool.RunAsync("query", db.ServerSource, "EXPLAIN SELECT s FROM t_a WHERE s = 'x\ty'")
            .CleanOutputAsync();

        var line = Assert.Single(output.Split('\n'), line => line.TrimStart().StartsWith('['));
        var pipeline = BsonSerializer.Deserialize<BsonDocument[]>(line);
        Assert.Equal(2, (await db.Server.GetCollection<BsonDocument>("t").Aggregate<BsonDocument>(pipeline).ToListAsync()).Count);
    }

    [Theory]
    [InlineData("table")]
    [InlineData("csv")]
    [InlineData("json")]
    public async Task Rows_stream_and_a_closed_pipe_ends_the_query_quietly(string format) => Assert.Contains(
        "shipped",
        await Tool.ShellAsync("""docsql query "$1" "$2" --format "$3" | head -n 3""", Tool.Shop, Endless, format)
            .CleanOutputAsync());

    [Fact]
    public async Task Output_to_a_file_follows_what_is_there()
    {
        const string script = """{ echo a; docsql query "$1" "SELECT 1 AS n" --format jsonl; echo b; } > "$2"; cat "$2" """;
        Assert.Equal("a\n{\"n\":1}\nb\n", await Tool.ShellAsync(script, Tool.Shop, _folder.Write("out.txt")).CleanOutputAsync());
    }

    [Fact]
    public async Task Ctrl_C_cancels_and_leaves_the_array_open()
    {
        // A test run that was started in the background ignores SIGINT, and its children would too.
        string[] arguments =
            ["-e", "$SIG{INT} = 'DEFAULT'; exec @ARGV", "dotnet", Tool.Program, "query", Tool.Shop, Endless, "--format", "json"];
        using var process = Process.Start(
            new ProcessStartInfo("perl", arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        using var patience = new CancellationTokenSource(Tool.Patience);
        using var stop = patience.Token.Register(process.Kill);

        Assert.Equal("[", await process.StandardOutput.ReadLineAsync());
        await Tool.ShellAsync("kill -INT $1", $"{process.Id}").CleanOutputAsync();
        var rest = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();

        Assert.Equal(
            (1, "error 57014: The command was cancelled.\n"),
            (process.ExitCode, await process.StandardError.ReadToEndAsync()));
        Assert.EndsWith("\"}", rest);
    }

    [Fact]
    public async Task A_timeout_stops_a_query_that_gives_no_row()
    {
        var run = await Tool.RunAsync("query", Tool.Shop, Endless.Replace("o0.status", "MAX(o0.status)"), "--timeout", "1");

        Assert.Equal((1, ""), (run.ExitCode, run.Output));
        Assert.StartsWith("error 57014: The command took more than 1 s.", run.Error);
    }
}
