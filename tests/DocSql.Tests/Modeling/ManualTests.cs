using System.Text.RegularExpressions;
using DocSql.Tests.Cli;
using DocSql.Tests.Engine;

namespace DocSql.Tests.Modeling;

/// <summary>The sample's model, through the command line, as docs/model.md shows it.</summary>
public sealed partial class ManualTests
{
    private static readonly string Page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "model.md"));
    private static readonly string Model = Path.Combine(Tool.Shop, "shop.model.sql");

    [Fact]
    public void The_page_shows_the_model_of_the_sample() => Assert.Contains($"```sql\n{File.ReadAllText(Model)}```", Page);

    [Fact]
    public async Task Each_command_prints_what_is_shown_below_it()
    {
        var (setup, examples) = (
            Page.Split('\n').Single(line => line.StartsWith("shop()", StringComparison.Ordinal)), Example().Matches(Page));

        Assert.NotEmpty(examples);
        foreach (var example in examples.ToList())
        {
            // The script at the root would build again, under the running tests.
            var run = await Tool.ShellAsync($"exec 2>&1\n{setup}\n{example.Groups["command"]}".Replace("./docsql", "docsql"));
            Assert.Equal(example.Groups["output"].Value, run.Output.ReplaceLineEndings("\n"));
        }
    }

    [Fact]
    public async Task A_refusal_prints_no_result_of_the_batch()
    {
        string[] command = ["query", Tool.Shop, "SELECT 1 AS a; SELECT MIN(name) AS b FROM customers", "--model", Model];

        var refused = await Tool.RunAsync(command);
        var allowed = await Tool.RunAsync([.. command, "--access", "full", "--format", "jsonl"]).CleanOutputAsync();

        Assert.Equal((1, ""), (refused.ExitCode, refused.Output));
        Assert.Equal("{\"a\":1}\n{\"b\":\"Ada Example\"}\n", allowed);
    }

    [GeneratedRegex("```sh\n(?<command>[^`]+)```\n\n```text\n(?<output>[^`]+)```")]
    private static partial Regex Example();
}
