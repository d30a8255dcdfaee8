using System.Collections.Concurrent;
using System.Data.Common;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace DocSql.Tests.Provider;

public sealed class TelemetryTests(Shop shop) : IClassFixture<Shop>
{
    private const string Query = "SELECT name FROM items /* hush */ WHERE name NOT IN ('hush', ?) AND stock > 1";
    private const string Shown = "SELECT name FROM items WHERE name NOT IN (?, ?) AND stock > ?";

    [Theory]
    [OnBoth]
    public void An_injected_connection_logs_its_commands_without_their_values(SourceKind kind)
    {
        using var log = new Log();
        using var services = new ServiceCollection()
            .AddLogging(logging => logging.AddProvider(log).SetMinimumLevel(LogLevel.Debug))
            .AddDocSqlDataSource(shop.Db.ConnectionString(kind))
            .AddDocSqlDataSource(Cli.Tool.Shop, serviceKey: "other")
            .BuildServiceProvider();
        using var connection = services.GetRequiredService<DocSqlConnection>();
        connection.Open();

        Assert.Equal(2, connection.Rows(Query, "hush").Count);
        Shortcuts.Fails("22018", () => connection.Rows("SELECT CAST(? AS INTEGER)", "hush"));

        Assert.Collection(
            log.Lines,
            line => Assert.Matches($@"^Debug Read 2 rows in \S+ ms: {System.Text.RegularExpressions.Regex.Escape(Shown)}$", line),
            line => Assert.StartsWith("Warning Failed with 22018", line));
        Assert.DoesNotContain("hush", string.Concat(log.Lines));
        Assert.Same(services.GetRequiredService<DocSqlDataSource>(), services.GetRequiredService<DbDataSource>());
        Assert.Equal("shop", services.GetRequiredKeyedService<DbConnection>("other").Database);
    }

    [Theory]
    [InlineData("SELECT name FROM items WHERE name = \"hush\"", "SELECT ? FROM ? WHERE ? = ?")]
    [InlineData("SELECT name FROM items WHERE name = hush@hush.hush", "SELECT ? FROM ? WHERE ? = ??.?")]
    [InlineData("SELECT name FROM items WHERE name = 'O'hush' OR name = 'hush's'", "SELECT ? FROM ? WHERE ? = ?????")]
    [InlineData("SELECT 1 FROM hush", "SELECT ? FROM ?")]
    public void A_value_that_is_taken_for_a_name_is_not_logged(string sql, string shown)
    {
        using var log = new Log();
        using var loggers = LoggerFactory.Create(logging => logging.AddProvider(log));
        using var source = new DocSqlDataSourceBuilder(shop.Db.ConnectionString(SourceKind.Files))
            .UseLoggerFactory(loggers).Build();

        Assert.Throws<DocSqlException>(() => source.Rows(sql));

        Assert.EndsWith($" ms: {shown}", Assert.Single(log.Lines));
    }

    [Fact]
    public void A_command_is_a_span_and_a_measurement()
    {
        ConcurrentQueue<Activity> spans = [];
        ConcurrentQueue<string> measured = [];
        using var tracing = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "DocSql",
            Sample = (ref span) => IsOurs(span.Tags!) ? ActivitySamplingResult.AllData : ActivitySamplingResult.None,
            ActivityStopped = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(tracing);
        using var metering = new MeterListener();
        metering.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Name == "DocSql")
                metering.EnableMeasurementEvents(instrument);
        };
        metering.SetMeasurementEventCallback<long>((instrument, value, tags, _) =>
        {
            if (IsOurs(tags.ToArray()))
                measured.Enqueue($"{instrument.Name} {value}");
        });
        metering.Start();
        using var connection = shop.Open(SourceKind.Server);

        connection.Rows(Query, "hush");
        Shortcuts.Fails("42703", () => connection.Rows("SELECT nothing FROM items"));

        var (good, bad) = (spans.First(), spans.Last());
        Assert.Equal(("SELECT items", ActivityKind.Client), (good.DisplayName, good.Kind));
        Assert.Equal(("mongodb", Shown), (good.GetTagItem("db.system.name"), good.GetTagItem("db.query.text")));
        Assert.Equal((ActivityStatusCode.Error, "42703"), (bad.Status, bad.GetTagItem("db.response.status_code")));
        Assert.Equal((shop.Db.Name, "SELECT ? FROM ?"), (bad.DisplayName, bad.GetTagItem("db.query.text")));
        Assert.Equal(["db.client.response.returned_rows 2", "db.client.response.returned_rows 0"], measured);
        Assert.Null(Activity.Current);
    }

    private bool IsOurs(IEnumerable<KeyValuePair<string, object?>> tags) => tags.Contains(new("db.namespace", shop.Db.Name));

    private sealed class Log : ILoggerProvider, ILogger
    {
        public List<string> Lines { get; } = [];

        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable? BeginScope<TState>(TState state) where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        void ILogger.Log<TState>(
            LogLevel level, EventId id, TState state, Exception? error, Func<TState, Exception?, string> format) =>
            Lines.Add($"{level} {format(state, error)}{error}");

        public void Dispose()
        {
        }
    }
}
