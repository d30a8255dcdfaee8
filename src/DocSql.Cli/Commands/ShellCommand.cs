using System.CommandLine;
using DocSql.Cli.Output;
using DocSql.Cli.Shell;
using PrettyPrompt;
using PrettyPrompt.Consoles;

namespace DocSql.Cli.Commands;

internal sealed class ShellCommand : SourceCommand
{
    public ShellCommand()
        : base("shell", "Type SQL, with completion and history.") => AddQueryKeys();

    protected override async Task<ExitCode> RunAsync(ParseResult parsed, StandardOutput output, CancellationToken cancellation)
    {
        var settings = ReadSettings(parsed);
        if (!settings.ContainsKey("Wait For Analysis"))
            settings.WaitForAnalysis = true;

        await using var source = new DocSqlDataSource(settings.ConnectionString);
        await using var connection = await source.OpenConnectionAsync(cancellation);
        connection.Notice += (_, notice) => Messages.Notice(notice.Message);
        var session = new ShellSession(source, connection, output);
        return Console.IsInputRedirected || Console.IsOutputRedirected
            ? await RunScriptAsync(session, await ReadInputAsync(cancellation), cancellation)
            : await ConverseAsync(session, source);
    }

    // It stops at the first failure, on which the rest may depend.
    private static async Task<ExitCode> RunScriptAsync(ShellSession session, string script, CancellationToken cancellation)
    {
        var entry = "";
        foreach (var line in script.Split('\n'))
        {
            if (!ShellSession.IsComplete(entry += $"{line}\n"))
                continue;
            if (!await session.RunAsync(entry, cancellation))
                return ExitCode.Failed;
            if (session.HasEnded)
                return ExitCode.Done;
            entry = "";
        }

        return await session.RunAsync(entry, cancellation) ? ExitCode.Done : ExitCode.Failed;
    }

    private static async Task<ExitCode> ConverseAsync(ShellSession session, DocSqlDataSource source)
    {
        // Enter runs or continues a statement, even while names are on offer.
        var keys = new KeyBindings(commitCompletion: new(new KeyPressPattern(ConsoleKey.Tab)));
        await using var prompt = new Prompt(
            HistoryFile(), new Editing(source),
            configuration: new(keys, $"{Escapes.Visible(source.Database.Source.Database)}> "));
        session.ShowsTime = true;
        Messages.Line(@"End a statement with ; and press Tab to complete a name. \? helps, and \q quits.");
        while (!session.HasEnded)
        {
            if (await prompt.ReadLineAsync() is { IsSuccess: true } entry)
                await session.RunAsync(entry is KeyPressCallbackResult ? @"\q" : entry.Text, entry.CancellationToken);
        }

        return ExitCode.Done;
    }

    // Statements may quote personal data, so the folder is its owner's alone. Null where there can be none.
    private static string? HistoryFile()
    {
        if (Environment.GetEnvironmentVariable("DOCSQL_HISTORY") is { } chosen)
            return chosen == "" ? null : chosen;

        try
        {
            var data =
                Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.Create);
            var folder = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(Path.Combine(data, "docsql"))
                : Directory.CreateDirectory(
                    Path.Combine(data, "docsql"), UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            return Path.Combine(folder.FullName, "history");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
