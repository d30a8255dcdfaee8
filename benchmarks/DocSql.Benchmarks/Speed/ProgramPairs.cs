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
        var address = Shop.AddressOf(stage.Small.Orders.Database);
        static long Number(string output) => long.Parse(LastNumber().Match(output).Value, CultureInfo.InvariantCulture);
        return new(
            () => Number(Run("DocSql.Benchmarks.Minimal", address)),
            () => Number(Run(Tool, "query", address, "SELECT cents FROM orders WHERE orders__id = 7", "--format", "csv")));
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
            () => Digests.Sum(shop.Sql, RowPairs.Scan, RowPairs.Digest), () =>
                Digests.Sum(client, RowPairs.Scan, RowPairs.Digest));
    }

    /// <summary>Gives the output of a program that is built beside this one.</summary>
    public static string Run(string program, params string[] arguments)
    {
        using var process = Start(program, arguments);
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} failed.");
    }

    private static Process Start(string program, params string[] arguments)
    {
        var path = Path.Combine(AppContext.BaseDirectory, $"{program}.dll");
        var process = Process.Start(
            new ProcessStartInfo(
                "dotnet", [path, .. arguments])
            { RedirectStandardInput = true, RedirectStandardOutput = true })!;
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
