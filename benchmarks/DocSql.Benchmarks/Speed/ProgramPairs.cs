using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Npgsql;

namespace DocSql.Benchmarks.Speed;

/// <summary>The <c>docsql</c> program, in a process of its own.</summary>
internal static partial class ProgramPairs
{
    private const string Tool = "DocSql.Cli", Password = "only for benchmarks";

    public static Pair FirstRow(Stage stage)
    {
        const string Sql = "SELECT cents FROM orders WHERE orders__id = 7";
        var address = Shop.AddressOf(stage.Small.Orders.Database);
        var tool = Install(stage);
        static long Number(string output) => long.Parse(LastNumber().Match(output).Value, CultureInfo.InvariantCulture);
        return new(
            () => Number(Run("DocSql.Benchmarks.Minimal", address)),
            () => Number(Output(Launch(tool, "query", address, Sql, "--format", "csv"))));
    }

    public static Pair Bridge(Stage stage)
    {
        var (shop, users) = (stage.Large, stage.PathOf("users"));
        Run(Tool, "user", "add", "reader", "--users", users, "--access", "full", "--password-stdin");
        var bridge = Start(Tool, "serve", Shop.AddressOf(shop.Orders.Database), "--users", users, "--port", "0", "--audit",
            stage.PathOf("audit"));
        stage.Keep(new Running(bridge));
        var client = stage.Keep(NpgsqlDataSource.Create(new NpgsqlConnectionStringBuilder
        {
            Host = "127.0.0.1",
            Port = int.Parse(Port().Match(bridge.StandardOutput.ReadLine()!).Value, CultureInfo.InvariantCulture),
            Database = shop.Orders.Database.DatabaseNamespace.DatabaseName,
            Username = "reader",
            Password = Password,
        }));
        return new(
            () => Digests.Sum(shop.Sql, RowPairs.Scan, RowPairs.Digest),
            () => Digests.Sum(client, RowPairs.Scan, RowPairs.Digest));
    }

    /// <summary>Gives the output of a program that is built beside this one.</summary>
    public static string Run(string program, params string[] arguments) => Output(Start(program, arguments));

    /// <summary>Packs the tool and installs it as the README says, and gives its path.</summary>
    private static string Install(Stage stage)
    {
        var project = Path.Combine(AppContext.BaseDirectory, "../../../../src", Tool);
        var (build, feed, tool) = (stage.PathOf("build"), stage.PathOf("feed"), stage.PathOf("tool"));
        Output(Launch(
            "dotnet", "pack", project, "-p:Precompile=true", "-p:RunAnalyzers=false", "--disable-build-servers",
            "--artifacts-path", build, "-o", feed));
        Output(Launch("dotnet", "tool", "install", Tool, "--tool-path", tool, "--source", feed));
        return Path.Combine(tool, "docsql");
    }

    private static string Output(Process started)
    {
        using var process = started;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"A program failed: {output}");
    }

    private static Process Start(string program, params string[] arguments) =>
        Launch("dotnet", [Path.Combine(AppContext.BaseDirectory, $"{program}.dll"), .. arguments]);

    private static Process Launch(string path, params string[] arguments)
    {
        var process = Process.Start(
            new ProcessStartInfo(path, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        if (arguments.Contains("--password-stdin"))
            process.StandardInput.WriteLine(Password);
        process.StandardInput.Close();
        return process;
    }

    [GeneratedRegex(@"\d+", RegexOptions.RightToLeft)]
    private static partial Regex LastNumber();

    [GeneratedRegex(@"(?<=127\.0\.0\.1:)\d+")]
    private static partial Regex Port();

    private sealed class Running(Process process) : IDisposable
    {
        public void Dispose()
        {
            process.Kill();
            process.Dispose();
        }
    }
}
