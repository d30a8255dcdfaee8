using System.CommandLine;
using DocSql.Cli.Output;

namespace DocSql.Cli.Commands;

internal sealed class QueryCommand : SourceCommand
{
    private readonly Argument<string> _sql;
    private readonly Option<string> _format;

    private readonly Option<string[]> _parameters = new("--param")
    {
        HelpName = "name=value",
        Description = "A value for @name. 1=value is for $1 or the first ?. Repeat it for each parameter.",
    };

    private readonly Option<bool> _raw = new("--raw") { Description = "In CSV, leave text that looks like a formula as it is." };
    private readonly Option<string> _timeout;

    public QueryCommand()
        : base("query", "Run SQL and print its rows.")
    {
        _sql = AddArgument("SQL", "The statement, or - to read it from standard input.");
        AddQueryKeys();
        Add(_parameters);
        _format = AddOption("--format", "table|csv|excel|json|jsonl", "How rows are printed. The default is table.");
        Add(_raw);
        _timeout = AddOption("--timeout", "seconds", "The longest wait for a row. By default there is no limit.");
    }

    protected override async Task<ExitCode> RunAsync(ParseResult parsed, StandardOutput output, CancellationToken cancellation)
    {
        var format = ResultFormat.Named(parsed.GetValue(_format), parsed.GetValue(_raw), output);
        var settings = ReadSettings(parsed);

        // This process ends with its query, so an analysis in the background would never be of use.
        if (!settings.ContainsKey("Wait For Analysis"))
            settings.WaitForAnalysis = true;
        await using var source = new DocSqlDataSource(settings.ConnectionString);
        await using var connection = source.CreateConnection();
        await using var command = connection.CreateCommand();
        connection.Notice += (_, notice) => Messages.Notice(notice.Message);
        command.Parameters.AddRange(Parameters.Parse(parsed.GetValue(_parameters) ?? []));
        command.CommandTimeout = int.TryParse(parsed.GetValue(_timeout) ?? "0", out var seconds) && seconds >= 0
            ? seconds
            : throw new UsageException("--timeout takes a whole number of seconds.");
        command.CommandText = parsed.GetRequiredValue(_sql) is not "-" and var sql ? sql : await ReadSqlAsync(cancellation);

        try
        {
            // It blocks, since the driver's async methods are generic, and so cannot be compiled ahead of time.
            connection.OpenAsync(async: false, cancellation).Completed();
            await using var reader = command.ExecuteAsync(default, async: false, cancellation).Completed();
            await format.WriteAsync(reader, cancellation);
            return ExitCode.Done;
        }
        catch (DocSqlException error)
        {
            Messages.Failure(error, command.CommandText);
            return ExitCode.Failed;
        }
    }

    private static async Task<string> ReadSqlAsync(CancellationToken cancellation) =>
        await ReadInputAsync(cancellation) is var sql && !string.IsNullOrWhiteSpace(sql)
            ? sql
            : throw new UsageException("Standard input holds no SQL.");
}
