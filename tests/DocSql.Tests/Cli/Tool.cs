using DocSql.Tests.Engine;

namespace DocSql.Tests.Cli;

/// <summary>Runs the real program, as built beside the tests.</summary>
internal static class Tool
{
    private const string Prelude = """set -o pipefail; docsql() { dotnet "$0" "$@"; }; cd "$1"; shift""";

    public static TimeSpan Patience { get; } = TimeSpan.FromMinutes(2);

    public static string Program { get; } = Path.Combine(AppContext.BaseDirectory, "DocSql.Cli.dll");

    public static string Shop { get; } = Sample("shop");

    public static string Sample(string name) => Path.Combine(Repository.Root, "schema-samples", name);

    public static Task<ChildProcess> RunAsync(params string[] arguments) =>
        ChildProcess.RunAsync(Patience, "dotnet", [Program, .. arguments]);

    /// <summary>Runs a script in the checkout, with <c>docsql</c> as a command and the arguments as $1, $2 …</summary>
    public static Task<ChildProcess> ShellAsync(string script, params string[] arguments) => ChildProcess.RunAsync(
        Patience,
        "bash",
        ["-c", $"{Prelude}\n{script}", Program, Repository.Root, .. arguments]);

    /// <summary>The output of a run that succeeded and had nothing to remark.</summary>
    public static async Task<string> CleanOutputAsync(this Task<ChildProcess> running)
    {
        var run = await running;
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        return run.Output;
    }
}
