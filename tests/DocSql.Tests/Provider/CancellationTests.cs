using DocSql.Tests.Engine;
using MongoDB.Bson;

namespace DocSql.Tests.Provider;

/// <summary>Queries that would take many minutes, so that one which ends has been stopped.</summary>
public sealed class Endless : IAsyncLifetime
{
    /// <summary>Eight billion rows of one pipeline.</summary>
    public const string OnServer = """
        SELECT count(*) FROM one_a a JOIN one_b b USING (one__id) JOIN one_c c USING (one__id)
        WHERE a.value + b.value + c.value < 0
        """;

    /// <summary>As many from a join that no pipeline can do. A notice about the stray value shows that it is under way.</summary>
    public const string InProcess = "SELECT sum(a.n + b.n + c.n) FROM t a, t b, t c";

    public TestDatabase Db { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        Db = await TestDatabase.CreateAsync();
        var numbers = Enumerable.Range(0, 2000).ToList();
        await Db.InsertAsync("one", [new BsonDocument("abc".Select(name => new BsonElement($"{name}", new BsonArray(numbers))))]);
        await Db.InsertAsync("t", numbers.Select(id => new BsonDocument { ["_id"] = id, ["n"] = id == 0 ? "x" : (BsonValue)1 }));
        await Db.CreateViewAsync("slow", "one", """
            [{ $unwind: '$a' }, { $unwind: '$b' }, { $unwind: '$c' }, { $group: { _id: null, n: { $sum: '$c' } } }]
            """);
    }

    public async Task DisposeAsync() => await Db.DisposeAsync();
}

public sealed class CancellationTests(Endless endless) : IClassFixture<Endless>
{
    private const string Keys = "Scan Method=idReverse;Scan Limit=2";

    private TestDatabase Db => endless.Db;

    [Theory]
    [InlineData(Endless.OnServer, "token")]
    [InlineData(Endless.OnServer, "Cancel")]
    [InlineData(Endless.OnServer, "Cancel a blocking call")]
    [InlineData("SELECT * FROM slow", "token")]
    [InlineData("SELECT * FROM slow", "Cancel a blocking call")]
    public async Task Work_on_the_server_is_stopped_there(string sql, string how)
    {
        using var source = Db.Source(SourceKind.Server, Keys);
        using var connection = source.OpenConnection();
        connection.Rows("SHOW COLUMNS FROM one");
        using var command = connection.Command(sql);
        using var cancel = new CancellationTokenSource();
        var query = how.Contains("blocking") ? Task.Run(command.ExecuteScalar) : command.ExecuteScalarAsync(cancel.Token);
        await Eventually.EqualAsync(1, Db.RunningCommandsAsync);

        (how == "token" ? (Action)cancel.Cancel : command.Cancel)();

        AssertStopped(await Record.ExceptionAsync(() => query), cancel.Token);
        await Eventually.EqualAsync(0, Db.RunningCommandsAsync);
        await Eventually.EqualAsync(0, Db.OpenCursorsAsync);
        Assert.Equal(["2000"], connection.Rows("SELECT count(*) FROM t"));
    }

    [Theory]
    [OnBoth("token")]
    [OnBoth("Cancel")]
    public async Task Work_in_process_is_stopped(SourceKind kind, string how)
    {
        using var source = Db.Source(kind, Keys);
        using var connection = source.OpenConnection();
        using var command = connection.Command(Endless.InProcess);
        using var cancel = new CancellationTokenSource();
        connection.Notice += (_, _) => (how == "token" ? (Action)cancel.Cancel : command.Cancel)();

        AssertStopped(await Record.ExceptionAsync(() => command.ExecuteScalarAsync(cancel.Token)), cancel.Token);

        await Eventually.EqualAsync(0, Db.OpenCursorsAsync);
    }

    [Theory]
    [OnBoth(Endless.OnServer, true)]
    [OnBoth(Endless.InProcess, false)]
    [InlineData(SourceKind.Server, Endless.OnServer, false)]
    public async Task A_command_ends_at_its_timeout(SourceKind kind, string sql, bool async)
    {
        using var source = Db.Source(kind, Keys);
        using var command = source.CreateCommand(sql);
        command.CommandTimeout = 1;

        var error = await Assert.ThrowsAsync<DocSqlException>(() =>
            async ? command.ExecuteScalarAsync() : Task.FromResult(command.ExecuteScalar()));

        Assert.Equal("57014", error.SqlState);
        Assert.Contains("CommandTimeout", error.Message);
        await Eventually.EqualAsync(0, Db.RunningCommandsAsync);
    }

    [Theory]
    [OnBoth]
    public async Task A_token_stops_only_the_call_that_it_was_given_to(SourceKind kind)
    {
        using var source = Db.Source(kind, Keys);
        using var command = source.CreateCommand("SELECT t__id FROM t");
        using var cancel = new CancellationTokenSource();
        using var reader = await command.ExecuteReaderAsync(cancel.Token);
        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => reader.ReadAsync(cancel.Token));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => command.ExecuteReaderAsync(cancel.Token));
        Assert.Equal(2000, reader.Rows().Count);
    }

    [Fact]
    public async Task A_command_of_a_data_source_is_stopped_while_it_connects()
    {
        using var proxy = new Deployment.Proxy(Db);
        using var source = new DocSqlDataSource(proxy.Address());
        using var command = source.CreateCommand("SELECT 1");
        proxy.Stall();
        var query = command.ExecuteScalarAsync();

        command.Cancel();

        AssertStopped(await Record.ExceptionAsync(() => query), CancellationToken.None);
    }

    [Theory]
    [OnBoth(0)]
    [OnBoth(int.MaxValue)]
    public void Cancelling_an_idle_command_does_not_touch_its_next_run(SourceKind kind, int timeout)
    {
        using var source = Db.Source(kind, Keys);
        using var command = source.CreateCommand("SELECT count(*) FROM t");
        command.CommandTimeout = timeout;

        for (var run = 0; run < 2; run++)
        {
            command.Cancel();
            Assert.Equal(2000L, command.ExecuteScalar());
        }
    }

    private static void AssertStopped(Exception? error, CancellationToken token)
    {
        if (token.IsCancellationRequested)
        {
            Assert.Equal(token, Assert.IsAssignableFrom<OperationCanceledException>(error).CancellationToken);
            error = error!.InnerException;
        }

        var stop = Assert.IsType<DocSqlException>(error);
        Assert.Equal(("57014", "The command was cancelled."), (stop.SqlState, stop.Message));
    }
}
