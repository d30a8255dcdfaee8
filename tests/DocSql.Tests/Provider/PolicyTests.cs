using DocSql.Tests.Engine;

namespace DocSql.Tests.Provider;

/// <summary>Memory Limit, Client Evaluation and Type Mismatch.</summary>
public sealed class PolicyTests(Shop shop) : IClassFixture<Shop>
{
    private const string Join = "SELECT count(*) FROM items JOIN many ON digit * 2 < stock - 5";

    // It can join only by an index, so other joins run in process.
    private const string Elastic = "Engine=amazon-documentdb-elastic";
    private const string FirstOnly = "Scan Method=idForward;Scan Limit=1";

    [Theory]
    [OnBoth("SELECT count(*) FROM many a JOIN many b ON a.many__id + 1 = b.many__id + 1")]
    [InlineData(SourceKind.Files, "SELECT * FROM many ORDER BY digit")]
    [InlineData(SourceKind.Files, "SELECT DISTINCT many__id + 1 FROM many")]
    [InlineData(SourceKind.Files, "SELECT count(DISTINCT many__id + 1) FROM many")]
    public async Task A_query_that_holds_too_much_is_stopped(SourceKind kind, string sql)
    {
        using var tight = shop.Db.Source(kind, $"{Elastic};Memory Limit=16KB");
        using var ample = shop.Db.Source(kind, $"{Elastic};Memory Limit=16MB");

        Assert.Contains("Memory Limit", Shortcuts.Fails("53200", () => tight.Rows(sql)).Message);
        Assert.NotEmpty(ample.Rows(sql));
        await Eventually.EqualAsync(0, shop.Db.OpenCursorsAsync);
    }

    [Theory]
    [OnBoth("SELECT many__id FROM many ORDER BY many__id DESC LIMIT 3", 3)]
    [OnBoth("SELECT digit, count(*) FROM many GROUP BY digit", 10)]
    [InlineData(SourceKind.Server, "SELECT * FROM many ORDER BY digit", Shop.Many)]
    public void Only_what_is_held_in_process_counts(SourceKind kind, string sql, int rows)
    {
        using var source = shop.Db.Source(kind, "Memory Limit=16KB");

        Assert.Equal(rows, source.Rows(sql).Count);
    }

    [Theory]
    [InlineData(SourceKind.Server, "Allow", 0)]
    [InlineData(SourceKind.Server, "Warn", 1)]
    [InlineData(SourceKind.Files, "Warn", 0)]
    [InlineData(SourceKind.Files, "Refuse", 0)]
    public void Work_that_a_server_cannot_take_is_reported_on_request(SourceKind kind, string policy, int count)
    {
        using var source = shop.Db.Source(kind, $"{Elastic};Client Evaluation={policy}");
        using var connection = source.OpenConnection();
        var notices = connection.Notices();

        // A stock of 7 meets the digit 0, and one of 300 meets every digit.
        Assert.Equal([$"{Shop.Many / 10 + Shop.Many}"], connection.Rows(Join));
        Assert.Equal(count, notices.Count);
        Assert.All(notices, notice => Assert.Contains("in process", notice));
    }

    [Fact]
    public void Refusing_work_in_process_leaves_pipelines_and_plans()
    {
        using var source = shop.Db.Source(SourceKind.Server, $"{Elastic};Client Evaluation=Refuse");

        Assert.Contains("Client Evaluation", Shortcuts.Fails("0A000", () => source.Rows(Join)).Message);
        Assert.Contains(source.Rows($"EXPLAIN {Join}"), line => line.Contains("runs in process"));
        Assert.Equal(["314"], source.Rows("SELECT sum(stock) FROM items JOIN items_tags USING (items__id)"));
    }

    [Theory]
    [OnBoth("SELECT a, b FROM t ORDER BY t__id", "1|1 2|2 3|3 NULL|NULL NULL|NULL")]
    [OnBoth("SELECT sum(a), sum(b), max(a + b) FROM t", "6|6|6")]
    [OnBoth("SELECT a, count(b) FROM t GROUP BY a ORDER BY 2, 1", "NULL|0 1|1 2|1 3|1")]
    public async Task An_unforeseen_value_is_converted_or_is_null_with_one_notice_a_column(
        SourceKind kind, string sql, string rows)
    {
        await using var db = await StraysAsync();
        using var source = db.Source(kind, FirstOnly);
        using var connection = source.OpenConnection();
        var notices = connection.Notices();

        for (var run = 0; run < 2; run++)
        {
            notices.Clear();
            Assert.Equal(rows.Split(' '), connection.Rows(sql));
            Assert.Collection(notices.Order(), a => Assert.Contains("$.a", a), b => Assert.Contains("$.b", b));
            Assert.All(notices, notice => Assert.Contains("Scan Method=all", notice));
            Assert.DoesNotContain("private", string.Concat(notices));
        }
    }

    [Theory]
    [OnBoth("SELECT a FROM t", "Type Mismatch=Error")]
    [OnBoth("SELECT sum(a) FROM t", "Type Mismatch=Error")]
    [InlineData(SourceKind.Server, "SELECT sum(a) FROM t", "Client Evaluation=Refuse")]
    public async Task An_unforeseen_value_can_be_an_error_that_does_not_quote_it(SourceKind kind, string sql, string keys)
    {
        await using var db = await StraysAsync();
        using var source = db.Source(kind, $"{FirstOnly};{keys}");

        Assert.DoesNotContain("private", Shortcuts.Fails("22005", () => source.Rows(sql)).ToString());
        Assert.Equal(["1", "2", "3"], source.Rows("SELECT a FROM t WHERE t__id <= 3").Order());
    }

    private static async Task<TestDatabase> StraysAsync()
    {
        var db = await TestDatabase.CreateAsync();
        await db.InsertAsync(
            "t",
            "{ _id: 1, a: 1, b: 1 }",
            "{ _id: 2, a: 2.0, b: '2' }",
            "{ _id: 3, a: NumberLong(3), b: NumberDecimal('3') }",
            "{ _id: 4, a: 'private', b: 4.5 }",
            "{ _id: 5, a: ['private'], b: NumberLong('5000000000') }");
        return db;
    }
}
