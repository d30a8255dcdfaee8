using DocSql.Tests.Sources;

namespace DocSql.Tests.Cli;

public sealed class AnalyzeCommandTests
{
    private const string Bank = "schema-samples/bank --model schema-samples/bank/model.sql";
    private const string Salt = "export DOCSQL_SALT=$(cat schema-samples/bank/salt.txt)";

    [Fact]
    public async Task Queries_that_do_not_wait_use_its_file()
    {
        using var folder = new ExportFolder();
        var output = await Tool.ShellAsync(
            $"""
            {Salt}
            docsql analyze {Bank} --output "$1/analysis" | grep age
            docsql query 'schema-samples/bank;Wait For Analysis=false' --model schema-samples/bank/model.sql \
              --analysis "$1/analysis" --format csv 'SHOW COLUMNS FROM accounts' | grep -c pending || true
            """,
            folder.Root).CleanOutputAsync();

        Assert.Matches(@"^accounts\.age +not isolating, \d+ frequent values, held within \d and 1000\n0\n$", output);
    }

    [Fact]
    public async Task A_terminal_gets_a_progress_bar()
    {
        using var folder = new ExportFolder();
        var run = await Tool.ShellAsync(
            $"""
            {Salt}
            TERM=xterm script -qec "stty cols 100; dotnet $0 analyze {Bank} --output $1/analysis >/dev/null" /dev/null
            """,
            folder.Root);

        Assert.Equal(0, run.ExitCode);
        Assert.Contains("100%", run.Output);
    }

    [Theory]
    [InlineData($"{Salt}; docsql analyze {Bank}", 2, "--output")]
    [InlineData($"docsql analyze {Bank} --output /dev/null", 1, "needs a salt")]
    [InlineData($"{Salt}; docsql analyze {Bank} --output schema-samples/bank/branches.json", 1, "not an analysis file")]
    public async Task What_is_missing_is_named(string script, int exitCode, string message)
    {
        var run = await Tool.ShellAsync(script);

        Assert.Equal(exitCode, run.ExitCode);
        Assert.Contains(message, run.Error);
    }
}
