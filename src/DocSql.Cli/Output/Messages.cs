using System.CommandLine;
using Spectre.Console;

namespace DocSql.Cli.Output;

/// <summary>All that goes to standard error. A message may quote names from the data, so it is escaped like data.</summary>
internal static class Messages
{
    // How much of a long line of SQL is shown on each side of the fault.
    private const int Context = 60;

    public static void Line(string text) => Console.Error.WriteLine(Escapes.Visible(text));

    public static void Notice(string message) => Labelled("notice", Color.Yellow, message);

    public static void WrongUsage(ParseResult parsed, IEnumerable<string> problems)
    {
        foreach (var problem in problems)
            Labelled("error", Color.Red, problem);

        static string PathOf(Command command) =>
            command.Parents.FirstOrDefault() is Command parent ? $"{PathOf(parent)} {command.Name}" : command.Name;
        Line($"See {PathOf(parsed.CommandResult.Command)} --help.");
    }

    /// <param name="error">What went wrong.</param>
    /// <param name="sql">The text of the command, to point into.</param>
    public static void Failure(Exception error, string? sql = null)
    {
        var (sqlState, message) = error switch
        {
            DocSqlException known => (known.SqlState, known.Message),
            OperationCanceledException => (SqlStates.Cancelled, "The command was cancelled."),
            OutOfMemoryException => (SqlStates.OutOfMemory, "The process ran out of memory."),
            IOException or UnauthorizedAccessException => ("58030", $"Reading or writing failed: {error.Message}"),

            // Nobody has checked its message for passwords or stored values.
            _ => ("XX000", $"A bug in DocSql: {error.GetType().Name} in {error.TargetSite?.DeclaringType?.Name}. Report it."),
        };
        Labelled($"error {sqlState}", Color.Red, message);

        // A fault in a file has a line too, but its message starts with the file's name.
        if (error is DocSqlException { Line: { } line, Column: { } column }
            && message.StartsWith("Line ", StringComparison.Ordinal)
            && sql?.Split('\n').ElementAtOrDefault(line - 1) is { } text)
        {
            Point(text.TrimEnd('\r').Replace('\t', ' '), column);
        }
    }

    private static void Point(string line, int column)
    {
        var runes = line.EnumerateRunes().ToArray();
        var at = Math.Min(column - 1, runes.Length);
        var (start, end) = (Math.Max(0, at - Context), Math.Min(runes.Length, at + Context));

        var before = Escapes.Visible($"  {(start > 0 ? "..." : "")}{string.Concat(runes[start..at])}");
        Line($"{before}{string.Concat(runes[at..end])}{(end < runes.Length ? "..." : "")}");
        Line($"{new string(' ', before.GetCellWidth())}^");
    }

    private static void Labelled(string label, Color color, string message)
    {
        new Pen(Console.Error, !Console.IsErrorRedirected).Write($"{label}:", new(color));
        Line($" {message}");
    }
}
