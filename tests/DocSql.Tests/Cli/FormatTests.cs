using System.Text.Json;
using DocSql.Tests.Sources;

namespace DocSql.Tests.Cli;

public sealed class FormatTests : IDisposable
{
    private const string EveryType = """
        { "_id": 1, "b": true, "l": 9007199254740993, "d": 0.1, "m": { "$numberDecimal": "1234567890123456789012345678901.230" },
          "t": { "$date": "2024-05-01T12:00:00.250+02:00" }, "x": { "$binary": { "base64": "AP8=", "subType": "00" } }, "s": "" }
        { "_id": 2, "l": -1, "d": { "$numberDouble": "-Infinity" }, "m": { "$numberDecimal": "NaN" } }
        """;

    private readonly ExportFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Json_keeps_every_value_exact()
    {
        const string first = """{"t__id":1,"b":true,"l":9007199254740993,"d":0.1,"m":1234567890123456789012345678901.230,"""
            + "\"t\":\"2024-05-01T10:00:00.250Z\",\"x\":\"\\\\x00ff\",\"s\":\"\"}";
        const string second = """{"t__id":2,"b":null,"l":-1,"d":"-Infinity","m":"NaN","t":null,"x":null,"s":null}""";

        Assert.Equal($"[\n  {first},\n  {second}\n]\n", await QueryAsync(EveryType, "SELECT * FROM t", "--format", "json"));
        Assert.Equal($"{first}\n{second}\n", await QueryAsync(EveryType, "SELECT * FROM t", "--format", "JSONL"));
    }

    [Fact]
    public async Task Json_escapes_only_what_it_must_and_loses_no_column()
    {
        const string text = "é<😀>\"\\\n\u001b\u009b";
        var output = await QueryAsync(Texts(text), "SELECT s, 1 AS s, 2 AS s_2 FROM t", "--format", "jsonl");

        Assert.Equal("""{"s":"é<😀>\"\\\n\u001b\u009b","s_3":1,"s_2":2}""" + "\n", output);
        Assert.Equal(text, JsonElement.Parse(output).GetProperty("s").GetString());
    }

    [Fact]
    public async Task Csv_tells_null_from_empty_text() => Assert.Equal(
        "t__id,b,l,d,m,t,x,s\r\n"
        + "1,true,9007199254740993,0.1,1234567890123456789012345678901.230,2024-05-01T10:00:00.250Z,\\x00ff,\"\"\r\n"
        + "2,,-1,-Infinity,NaN,,,\r\n",
        await QueryAsync(EveryType, "SELECT * FROM t", "--format", "csv"));

    [Fact]
    public async Task Csv_keeps_formulas_as_text_unless_it_is_raw()
    {
        var texts = Texts("=1+1", "+49 30", "-A1", "@x", " =2", "\tx", "-2.5", "a=b", "a,\"b\"\nc");
        string[] query = ["SELECT s AS \"=h\" FROM t", "--format", "csv"];
        const string harmless = "-2.5\r\na=b\r\n\"a,\"\"b\"\"\nc\"\r\n";

        Assert.Equal($"'=h\r\n'=1+1\r\n'+49 30\r\n'-A1\r\n'@x\r\n' =2\r\n\"'\tx\"\r\n{harmless}", await QueryAsync(texts, query));
        Assert.Equal(
            $"=h\r\n=1+1\r\n+49 30\r\n-A1\r\n@x\r\n =2\r\n\"\tx\"\r\n{harmless}",
            await QueryAsync(texts, [.. query, "--raw"]));
    }

    [Fact]
    public async Task A_table_lines_up_and_shows_data_as_text() => Assert.Equal(
        """
        [b]          |   n
        -------------+----
        [red]x[/]    |  50
        日本         | 100
        \u001b[2J\na | 150
        NULL         | 200
        (4 rows)

        """,
        await QueryAsync(Texts("[red]x[/]", "日本", "\u001b[2J\na", null), "SELECT s AS \"[b]\", t__id * 50 AS n FROM t"));

    [Fact]
    public async Task A_long_table_has_one_header_and_every_value_whole()
    {
        string[] texts = [.. Enumerable.Range(0, 2500).Select(n => n == 1500 ? new string('w', 5000) : $"row {n}")];
        var lines = (await QueryAsync(Texts(texts), "SELECT s FROM t")).Split('\n');

        Assert.Equal(["s", "-------", .. texts, "(2500 rows)", ""], lines);
    }

    [Theory]
    [InlineData("table", "s\n-\n(0 rows)\n")]
    [InlineData("csv", "s\r\n")]
    [InlineData("json", "[]\n")]
    [InlineData("jsonl", "")]
    public async Task No_rows_are_still_a_result(string format, string expected) =>
        Assert.Equal(expected, await QueryAsync(Texts("a"), "SELECT s FROM t WHERE s = 'b'", "--format", format));

    private static string Texts(params string?[] texts) =>
        string.Join('\n', texts.Select((s, at) => JsonSerializer.Serialize(new { _id = at + 1, s })));

    private Task<string> QueryAsync(string documents, params string[] arguments) =>
        Tool.RunAsync(["query", _folder.Write("t.json", documents), .. arguments]).CleanOutputAsync();
}
