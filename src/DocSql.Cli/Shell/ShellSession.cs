using System.Diagnostics;
using DocSql.Cli.Output;
using DocSql.Syntax;

namespace DocSql.Cli.Shell;

/// <summary>Carries out what is entered in the shell: SQL, and commands that start with a backslash.</summary>
internal sealed class ShellSession(DocSqlDataSource source, DocSqlConnection connection, StandardOutput output)
{
    private const string Help = """
        \d [TABLE]   List the tables, or the columns of one
        \format F    Print rows as table, csv, excel, json or jsonl
        \i FILE      Run a file of SQL
        \refresh     Discover the tables again
        \timing      Switch the timing of statements
        \q           Quit, as Ctrl-D does. Ctrl-C stops a query.
        """;

    private string? _format;

    public bool ShowsTime { get; set; }

    public bool HasEnded { get; private set; }

    /// <summary>Whether Enter is to run it, and not to start another line.</summary>
    public static bool IsComplete(string entry)
    {
        try
        {
            if (IsCommand(entry) || Lexer.ReadAll(new(entry)) is not [.., var last])
                return true;
            if (last.Spelling != ";")
                return false;

            // An IF holds semicolons before its end.
            SqlParser.Read(entry);
            return true;
        }
        catch (DocSqlException error)
        {
            return !error.IsOfUnfinishedText && entry.TrimEnd().EndsWith(';');
        }
    }

    /// <returns>False after a failure, which has been reported.</returns>
    public async Task<bool> RunAsync(string entry, CancellationToken cancellation)
    {
        string? sql = null;
        try
        {
            sql = IsCommand(entry)
                ? await RunCommandAsync(entry.Trim().TrimEnd(';').Split(' ', 2, StringSplitOptions.TrimEntries))
                : entry;
            if (sql is not null && Lexer.ReadAll(new(sql)).Exists(token => token.Spelling != ";"))
                await QueryAsync(sql, cancellation);
            return true;
        }
        catch (UsageException error)
        {
            Messages.Line(error.Message);
            return false;
        }
        catch (Exception error) when (!output.HasLostItsReader)
        {
            Messages.Failure(error, sql);
            return false;
        }
    }

    private static bool IsCommand(string entry) => entry.Trim() is ['\\', ..] or "exit" or "quit";

    /// <returns>The SQL that it stands for, if any.</returns>
    private async Task<string?> RunCommandAsync(string[] words)
    {
        switch (words)
        {
            case [@"\d" or @"\dt"]:
                return "SHOW TABLES";
            case [@"\d", var table]:
                return $"SHOW COLUMNS FROM {(table is ['"', ..] ? table : Schemas.Reference.Spelt(table))}";
            case [@"\i", var file]:
                return await new Catalog.TextFile(file, "script", "Check the path.")
                    .ReadAsync(async: true, CancellationToken.None);
            case [@"\format", var name]:
                ResultFormat.Named(name, isRaw: false, output);
                _format = name;
                break;
            case [@"\refresh"]:
                source.RefreshSchema();
                break;
            case [@"\timing"]:
                Messages.Line($"Timing is {((ShowsTime = !ShowsTime) ? "on" : "off")}.");
                break;
            case [@"\q" or "exit" or "quit"]:
                HasEnded = true;
                break;
            case [@"\?" or @"\h"]:
                Array.ForEach(Help.Split('\n'), Messages.Line);
                break;
            default:
                throw new UsageException(@"There is no such command. \? lists them.");
        }

        return null;
    }

    private async Task QueryAsync(string sql, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        await using var command = new DocSqlCommand(sql, connection) { CommandTimeout = 0 };
        await using (var reader = await command.ExecuteReaderAsync(cancellation))
            await ResultFormat.Named(_format, isRaw: false, output).WriteAsync(reader, cancellation);
        if (ShowsTime)
            Messages.Line($"{clock.Elapsed.TotalMilliseconds:N0} ms");
    }
}
