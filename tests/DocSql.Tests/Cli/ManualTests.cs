using System.Text.RegularExpressions;
using DocSql.Tests.Catalog;
using DocSql.Tests.Engine;
using DocSql.Tests.Sources;

namespace DocSql.Tests.Cli;

/// <summary>The examples that a new user meets first do what their pages say.</summary>
public sealed partial class ManualTests
{
    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/cli.md")]
    [InlineData("docs/mapping.md")]
    [InlineData("docs/privacy.md")]
    [InlineData("docs/schemas.md")]
    public async Task A_command_prints_what_is_shown_below_it(string page)
    {
        var examples = CommandAndOutput().Matches(Read(page));

        Assert.NotEmpty(examples);
        foreach (var example in examples.ToList())
        {
            // The script at the root would build again, under the running tests.
            var run = await Tool.ShellAsync($"exec 2>&1\n{example.Groups["command"].Value.Replace("./docsql", "docsql")}");
            Assert.Equal(example.Groups["output"].Value, run.Output.ReplaceLineEndings("\n"));
        }
    }

    [Fact]
    public async Task The_readmes_program_runs_on_a_server()
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("orders", File.ReadAllLines(Path.Combine(Tool.Shop, "orders.json")));
        using var Console = new StringWriter();

        await using var source = new DocSqlDataSource(db.ServerSource);
        await using var command = source.CreateCommand("""
            SELECT sku, SUM(quantity) FROM orders JOIN orders_items USING (orders__id)
            WHERE status = @status GROUP BY sku ORDER BY sku
            """);
        command.Parameters.Add(new DocSqlParameter("status", "paid"));
        await using var reader = await command.ExecuteReaderAsync();
        while (await reader.ReadAsync())
            Console.WriteLine($"{reader.GetString(0)}: {reader.GetInt64(1)}");

        Assert.Equal("CUP-01: 2\nGFT-01: 2\nTEA-02: 1\n", Console.ToString());
        var shown = Block("README.md", "csharp").Replace("\"mongodb://localhost/shop\"", "db.ServerSource").Split('\n');
        Assert.Contains(string.Join("\n        ", shown[2..^1]), Read("tests/DocSql.Tests/Cli/ManualTests.cs"));
    }

    [Fact]
    public void The_edited_mapping_in_the_manual_works()
    {
        using var folder = new ExportFolder();
        var mapping = Block("docs/mapping.md", "json");
        using var source = MappingText.Connect(Tool.Shop, folder.Write("m.json", mapping));

        Assert.True(MappingText.FitsJsonSchema(mapping));
        Assert.Equal(
            "Singapore|30",
            source.Rows("SELECT city, SUM(quantity) FROM sales NATURAL JOIN lines WHERE buyer = 3 GROUP BY 1"));
    }

    private static string Read(string file) => File.ReadAllText(Path.Combine(Repository.Root, file));

    private static string Block(string page, string language) => Read(page).Split($"```{language}\n")[1].Split("```")[0];

    [GeneratedRegex("```sh\n(?<command>[^`]+)```\n\n```text\n(?<output>[^`]+)```")]
    private static partial Regex CommandAndOutput();
}
