using System.Diagnostics;
using System.Diagnostics.Metrics;
using DocSql.Queries;
using DocSql.Sources.Server;
using DocSql.Syntax;
using DocSql.Types;
using Microsoft.Extensions.Logging;

namespace DocSql.Ado;

/// <summary>
/// Tells logs, traces and metrics of one command, under OpenTelemetry's conventions for databases. None of them is given a
/// parameter, a literal or the message of an error, which may quote one.
/// </summary>
internal sealed partial class CommandTrace
{
    public const string Name = "DocSql";

    private const int MaxText = 4096, MaxSummary = 255;

    private static readonly string Version = typeof(CommandTrace).Assembly.GetName().Version!.ToString(3);
    private static readonly ActivitySource Activities = new(Name, Version);
    private static readonly Meter Meter = new(Name, Version);

    private static readonly Histogram<double> Duration = Meter.CreateHistogram<double>(
        "db.client.operation.duration",
        "s",
        "From executing a command to closing its reader.",
        advice: new() { HistogramBucketBoundaries = [0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10] });

    private static readonly Histogram<long> ReturnedRows =
        Meter.CreateHistogram<long>("db.client.response.returned_rows", "{row}", "The rows that were read of a command.");

    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly Database _database;
    private readonly Seq<string> _texts;
    private readonly Activity? _activity;
    private TagList _tags;
    private bool _hasEnded;

    private CommandTrace(Database database, Seq<string> texts)
    {
        (_database, _texts) = (database, texts);
        _tags = new()
        {
            { "db.system.name", database.Source is ServerSource ? "mongodb" : "other_sql" },
            { "db.namespace", database.Source.Database },
        };
        if (database.Source is ServerSource { Host: var host })
        {
            _tags.Add("server.address", host.Host);
            _tags.Add("server.port", host.Port);
        }

        _activity = Activities.StartActivity(database.Source.Database, ActivityKind.Client, parentContext: default, _tags);
    }

    /// <summary>Null until its names are known to be names. Any may be a value that lacks its single quotes.</summary>
    public Seq<Syntax.Name>? Tables { get; set; }

    public long Rows { get; set; }

    private ILogger Logger => _database.Settings.Logger;

    private string Text => field ??= Cut(string.Join("; ", _texts.Select(WithoutValues)), MaxText);

    private string Summary => _texts is not [_] ? "BATCH"
        : Tables is { } tables ? Cut(string.Join(' ', ["SELECT", .. tables.Select(name => name.Text).Distinct()]), MaxSummary)
        : _database.Source.Database;

    /// <summary>Null when nothing listens.</summary>
    public static CommandTrace? Start(Database database, Seq<string> texts) =>
        Activities.HasListeners() || Duration.Enabled || ReturnedRows.Enabled
            || database.Settings.Logger.IsEnabled(LogLevel.Warning)
            ? new(database, texts)
            : null;

    public void Notice(Execution.Notice notice) => LogNotice(Logger, notice.WithoutValues);

    /// <summary>Only the first call counts.</summary>
    public void End(Exception? error)
    {
        if (_hasEnded)
            return;

        _hasEnded = true;
        var (time, sqlState) = (Stopwatch.GetElapsedTime(_start), (error as DocSqlException)?.SqlState);
        var summary = Summary;
        _tags.Add("db.query.summary", summary);
        _activity?.DisplayName = summary;
        if (_activity is { IsAllDataRequested: true })
        {
            _activity.SetTag("db.query.summary", summary).SetTag("db.query.text", Text)
                .SetTag("db.operation.batch.size", _texts.Count > 1 ? _texts.Count : null);
        }

        if (error is not null)
        {
            var kind = sqlState ?? error.GetType().FullName!;
            _tags.Add("error.type", kind);
            if (sqlState is not null)
                _tags.Add("db.response.status_code", sqlState);
            _activity?.SetTag("error.type", kind).SetTag("db.response.status_code", sqlState).SetStatus(ActivityStatusCode.Error);
            LogFailed(Logger, kind, time.TotalMilliseconds, Text);
        }
        else if (Logger.IsEnabled(LogLevel.Debug))
        {
            LogDone(Logger, Rows, time.TotalMilliseconds, Text);
        }

        Duration.Record(time.TotalSeconds, _tags);
        ReturnedRows.Record(Rows, _tags);
        _activity?.SetTag("db.response.returned_rows", Rows).Stop();
    }

    private static string Cut(string text, int length) => text.Length <= length ? text : text[..length];

    // Without comments too, and on one line, so that it cannot forge an entry of a log.
    private string WithoutValues(string sql)
    {
        try
        {
            var end = 0;
            return string.Concat(Lexer.ReadAll(new(sql), enough: MaxText).Select(token =>
            {
                (var gap, end) = (end > 0 && token.Span.Start > end ? " " : "", token.Span.End);
                var shown = MayBeValue(token) ? "?" : token.Span.Text;
                return gap + string.Concat(shown.Select(letter => char.IsControl(letter) ? ' ' : letter));
            }));
        }
        catch (DocSqlException)
        {
            return "?";
        }
    }

    private bool MayBeValue(Lexeme token) => token.Kind switch
    {
        LexemeKind.Text or LexemeKind.Number or LexemeKind.Blob => true,
        LexemeKind.Symbol => false,
        _ => Tables is null && !SqlGrammar.Reserved.Contains(token.Spelling),
    };

    [LoggerMessage(1, LogLevel.Debug, "Read {Rows} rows in {Milliseconds:0.0} ms: {Sql}")]
    private static partial void LogDone(ILogger logger, long rows, double milliseconds, string sql);

    [LoggerMessage(2, LogLevel.Warning, "Failed with {Error} after {Milliseconds:0.0} ms: {Sql}")]
    private static partial void LogFailed(ILogger logger, string error, double milliseconds, string sql);

    [LoggerMessage(3, LogLevel.Warning, "{Notice}")]
    private static partial void LogNotice(ILogger logger, string notice);
}
