using System.CommandLine;
using MongoDB.Driver;

namespace DocSql.LogicTest;

public static class Program
{
    public static Task<int> Main(string[] args) => RunAsync(args, Console.Out, Console.Error);

    /// <summary>Returns 0 if all passed, 1 for a failed query or a wrong argument, and 2 if the run was cut short.</summary>
    public static Task<int> RunAsync(string[] args, TextWriter output, TextWriter error)
    {
        var path = new Argument<FileSystemInfo>("path") { Description = "A folder of .test and .test.gz files, or one file" };
        var server = new Option<string>("--server") { Description = "A mongodb:// address, in place of export files" };
        var keys = new Option<string>("--keys") { Description = "More connection keys, such as \"Client Evaluation=Warn\"" };
        var verbose = new Option<bool>("--verbose") { Description = "List every failure and the slowest queries" };
        var command = new RootCommand("Runs the queries of sqllogictest files that apply to SQLite.")
        {
            path.AcceptExistingOnly(), server, keys, verbose,
        };
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            try
            {
                var address = parsed.GetValue(server) is { } text ? new MongoUrl(text) : null;
                var report = new Report(output, parsed.GetValue(verbose));
                Run(parsed.GetRequiredValue(path), address, parsed.GetValue(keys) ?? "", report, cancellation);
                return report.AllPassed ? 0 : 1;
            }
            catch (Exception e) when (e is InvalidDataException or IOException or DocSqlException or MongoException
                or TimeoutException or ArgumentException or OperationCanceledException)
            {
                error.WriteLine(e.Message);
                return 2;
            }
        }, cancellation));

        // After Ctrl+C there must be time to end the query and drop the database.
        return command.Parse(args).InvokeAsync(
            new() { Output = output, Error = error, ProcessTerminationTimeout = TimeSpan.FromMinutes(1) });
    }

    private static void Run(FileSystemInfo path, MongoUrl? server, string keys, Report report, CancellationToken cancellation)
    {
        var (folder, files) = path is DirectoryInfo
            ? (path.FullName, Directory.GetFiles(path.FullName, "*", SearchOption.AllDirectories).Where(IsScript).ToList())
            : (Path.GetDirectoryName(path.FullName)!, [path.FullName]);
        if (files is [])
            throw new InvalidDataException($"{folder} holds no .test or .test.gz file.");

        report.Start();
        foreach (var file in files.Order(StringComparer.Ordinal))
        {
            using var run = new FileRun(server, keys);
            report.Add(Path.GetRelativePath(folder, file), run.Run(file, cancellation));
        }

        report.End();
    }

    private static bool IsScript(string file) =>
        file.EndsWith(".test", StringComparison.Ordinal) || file.EndsWith(".test.gz", StringComparison.Ordinal);
}
