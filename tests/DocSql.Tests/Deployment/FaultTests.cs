using System.Data.Common;
using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using MongoDB.Bson;

namespace DocSql.Tests.Deployment;

/// <summary>A fault is an error that may be tried again, never a short result, and the data source gets over it.</summary>
public sealed class FaultTests(FaultTests.Padded data) : IClassFixture<FaultTests.Padded>
{
    private const int Count = 500;
    private const string Streamed = "SELECT t__id, pad FROM t";
    private const string Folded = "SELECT COUNT(*) FROM t WHERE pad GLOB '[a-z]*' || CAST(t__id * 0 AS VARCHAR) IS NOT NULL";

    public static TheoryData<string, bool, string> Faults => new()
    {
        { "cut", false, "08006" }, { "cut", true, "08006" },
        { "lost cursor", false, "08006" }, { "lost cursor", true, "08006" },
        { "down", false, "08" }, { "down", true, "08" },
        { "stall", false, "57014" }, { "stall", true, "57014" },
    };

    [Theory]
    [MemberData(nameof(Faults))]
    public async Task A_fault_in_the_middle_of_a_result_fails_the_reader(string fault, bool async, string sqlState)
    {
        using var proxy = new Proxy(data.Db);
        await using var source = Source(proxy);
        await using var command = source.CreateCommand(Streamed);
        Assert.Equal(Count, command.Rows().Count);
        command.CommandTimeout = fault == "stall" ? 2 : 60;
        await using var reader = await command.ExecuteReaderAsync();

        Cause(fault, proxy);
        var error = await Assert.ThrowsAsync<DocSqlException>(() => DrainAsync(reader, async));

        Assert.StartsWith(sqlState, error.SqlState);
        Assert.True(error.IsTransient);
        await Assert.ThrowsAnyAsync<Exception>(() => DrainAsync(reader, async));
        await reader.DisposeAsync();
        proxy.Mend();
        await Eventually.EqualAsync(Count, () => TryCountAsync(source, Streamed));
    }

    [Theory]
    [InlineData("cut")]
    [InlineData("lost cursor")]
    public void An_aggregate_in_process_does_not_count_a_part(string fault)
    {
        using var proxy = new Proxy(data.Db);
        using var source = Source(proxy);
        Assert.Equal([$"{Count}"], source.Rows(Folded));

        Cause(fault, proxy);

        Assert.True(Shortcuts.Fails("08006", () => source.Rows(Folded)).IsTransient);
        proxy.Mend();
        Assert.Equal([$"{Count}"], source.Rows(Folded));
    }

    [Fact]
    public void A_sample_that_was_cut_is_not_kept_as_the_schema()
    {
        using var proxy = new Proxy(data.Db);
        using var source = Source(proxy);
        using var connection = source.OpenConnection();

        Cause("cut", proxy);

        Shortcuts.Fails("08006", () => connection.Rows("SELECT * FROM t"));
        Assert.Equal(3, connection.Rows("SELECT * FROM t LIMIT 1")[0].Split('|').Length);
    }

    [Fact]
    public async Task A_reader_can_be_disposed_of_while_the_server_stalls()
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("t", Padded.Documents);
        using var proxy = new Proxy(db);
        await using var source = Source(proxy);
        await using var command = source.CreateCommand(Streamed);
        var reader = await command.ExecuteReaderAsync();

        proxy.Stall();
        await reader.DisposeAsync().AsTask().WaitAsync(Cli.Tool.Patience);
        proxy.Mend();

        await Eventually.EqualAsync(0, db.OpenCursorsAsync);
    }

    [Fact]
    public void A_fault_of_the_query_is_not_transient()
    {
        using var source = data.Db.Source(SourceKind.Server);

        Assert.False(Shortcuts.Fails("42703", () => source.Rows("SELECT nothing FROM t")).IsTransient);
    }

    /// <summary>Null while the driver still finds its old connections broken.</summary>
    internal static async Task<int?> TryCountAsync(DocSqlDataSource source, string sql)
    {
        try
        {
            await using var command = source.CreateCommand(sql);
            await using var reader = await command.ExecuteReaderAsync();
            return reader.Rows().Count;
        }
        catch (DocSqlException error) when (error.IsTransient)
        {
            return null;
        }
    }

    private static DocSqlDataSource Source(Proxy proxy) =>
        new($"Data Source=\"{proxy.Address("serverSelectionTimeoutMS=3000")}\";Fetch Size=100;Scan Method=all");

    private static void Cause(string fault, Proxy proxy)
    {
        Action cause = fault switch
        {
            "cut" => () => proxy.CutAfter(100_000),
            "lost cursor" => proxy.LoseCursors,
            "down" => proxy.GoDown,
            _ => proxy.Stall,
        };
        cause();
    }

    private static async Task DrainAsync(DbDataReader reader, bool async)
    {
        while (async ? await reader.ReadAsync() : reader.Read())
            Assert.Equal(500, reader.GetString(1).Length);
    }

    public sealed class Padded : IAsyncLifetime
    {
        public static IEnumerable<BsonDocument> Documents => Enumerable.Range(0, Count).Select(id =>
            new BsonDocument { ["_id"] = id, ["pad"] = new string('x', 500) }.Add("last", true, id == Count - 1));

        public TestDatabase Db { get; private set; } = null!;

        public async Task InitializeAsync() => await (Db = await TestDatabase.CreateAsync()).InsertAsync("t", Documents);

        public async Task DisposeAsync() => await Db.DisposeAsync();
    }
}
