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
    [InlineData("docs/files.md")]
    [InlineData("docs/mapping.md")]
    [InlineData("docs/privacy.md")]
    [InlineData("docs/schemas.md")]
    public async Task A_command_prints_what_is_shown_below_it(string page)
    {
        var examples = CommandAndOutput().Matches(Manual.Read(page));

        Assert.NotEmpty(examples);
        foreach (var example in examples.ToList())
        {
            // The script at the root would build again, under the running tests.
            var run = await Tool.ShellAsync($"exec 2>&1\n{example.Groups["command"].Value.Replace("./docsql", "docsql")}");
            Assert.Equal(example.Groups["output"].Value, run.Output.ReplaceLineEndings("\n"));
        }
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        var broken =
            from page in Manual.Pages
            from link in Link().Matches(Prose(page))
            let path = link.Groups["path"].Value
            let anchor = link.Groups["anchor"].Value
            let target = path == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, path)
            where !Path.Exists(Path.Combine(Repository.Root, target)) || (anchor != "" && !Anchors(target).Contains(anchor))
            select $"{page}: {link.Value}";

        Assert.Empty(broken);
    }

    [Fact]
    public void The_readme_leads_to_every_page() => Assert.All(
        Manual.Pages.Where(page => page.StartsWith("docs/", StringComparison.Ordinal)),
        page => Assert.Contains($"]({page})", Manual.Read("README.md")));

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

    private static string Block(string page, string language) =>
        Manual.Read(page).Split($"```{language}\n")[1].Split("```")[0];

    private static string Prose(string page) => string.Concat(Manual.Read(page).Split("```").Where((_, at) => at % 2 == 0));

    // As GitHub makes them.
    private static IEnumerable<string> Anchors(string page) =>
        from line in Prose(page).Split('\n')
        where line.StartsWith('#')
        let title = line.TrimStart('#').Trim().ToLowerInvariant().Replace(' ', '-')
        select string.Concat(title.Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_'));

    [GeneratedRegex(@"\]\((?<path>[^:#)\s]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex("```sh\n(?<command>[^`]+)```\n\n```text\n(?<output>[^`]+)```")]
    private static partial Regex CommandAndOutput();
}
