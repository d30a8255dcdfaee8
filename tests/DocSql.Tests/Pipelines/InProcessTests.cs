using DocSql.Tests.Sql.Runner;

namespace DocSql.Tests.Pipelines;

/// <summary>What an engine cannot take is small, is explained, and obeys Client Evaluation and Memory Limit.</summary>
public sealed class InProcessTests(JoinedData data) : IClassFixture<JoinedData>
{
    private const string Amazon = "Engine=amazon-documentdb-5.0";
    private const string Window = "SELECT RANK() OVER (ORDER BY total) FROM orders";
    private const string Join = "SELECT total, tier FROM orders JOIN customers USING (code)";
    private const string Subquery = "SELECT (SELECT MAX(total) FROM orders WHERE total < k) FROM (VALUES (1), (2)) v (k)";

    private const string Recursion =
        "WITH RECURSIVE r (n) AS (SELECT 0 UNION SELECT total + 1 FROM r JOIN orders ON orders__id = n) SELECT COUNT(*) FROM r";

    [Theory]
    [InlineData(Window, "Window", "$setWindowFields, which amazon-documentdb-5.0 lacks")]
    [InlineData(Join, "Join", "$unionWith, which amazon-documentdb-5.0 lacks")]
    [InlineData("SELECT code FROM orders UNION ALL SELECT code FROM customers", "Union", "$unionWith, which")]
    [InlineData(Recursion, "Recursion", "a recursive query")]
    [InlineData(Subquery, "Project", "a subquery")]
    [InlineData(
        "SELECT 1 FROM vips WHERE 1 < (SELECT AVG(total) FROM orders WHERE total < vips.customer)", "Filter", "a subquery")]
    public async Task It_is_explained_and_can_be_reported_or_refused(string sql, string step, string reason)
    {
        await using var refusing = Target.Server.Open(data.Db, options: Amazon);
        await using var warning = Target.Server.Open(data.Db, options: $"{Amazon};Client Evaluation=Warn");

        var (plan, warned) = (await refusing.PlanAsync(sql), await Outcome.OfAsync(warning, sql));

        Assert.Contains(
            plan, line => line.StartsWith($"{step} runs in process", StringComparison.Ordinal) && line.Contains(reason));
        Assert.Equal("Engine: amazon-documentdb-5.0", plan[^1]);
        Assert.NotEmpty(warned.Rows);
        Assert.Contains(reason, Assert.Single(warned.Notices));
        Assert.Equal("0A000", await FailureAsync(refusing, sql));
        Assert.Equal("0A000", await FailureAsync(refusing, $"EXPLAIN ANALYZE {sql}"));
    }

    [Fact]
    public async Task A_subquery_that_EXPLAIN_must_run_can_be_refused()
    {
        await using var source = Target.Server.Open(data.Db, options: Amazon);

        Assert.Equal("0A000", await FailureAsync(source, $"EXPLAIN SELECT 1 FROM vips WHERE customer IN ({Window})"));
    }

    [Theory]
    [InlineData(Window)]
    [InlineData(Join)]
    [InlineData(Recursion)]
    [InlineData(Subquery)]
    [InlineData("SELECT total FROM orders EXCEPT ALL SELECT tier FROM customers")]
    [InlineData("SELECT 1 FROM vips WHERE customer IN (SELECT total FROM orders)")]
    [InlineData("WITH RECURSIVE r (n) AS (SELECT 0 UNION SELECT n + 1 FROM r WHERE n < 5000) SELECT MAX(n) FROM r")]
    public async Task It_is_held_to_the_memory_limit(string sql)
    {
        foreach (var target in new[] { Target.Server, Target.Files })
        {
            await using var tight = target.Open(data.Db, mayUseClient: true, $"{Amazon};Memory Limit=32KB");
            await using var ample = target.Open(data.Db, mayUseClient: true, $"{Amazon};Memory Limit=32MB");

            Assert.Equal("53200", await FailureAsync(tight, sql));
            Assert.NotEmpty(await ample.RowsAsync(sql));
        }
    }

    [Theory]
    [InlineData("SELECT total FROM orders WHERE total < 25", "25")]
    [InlineData("SELECT COUNT(*) FROM orders WHERE total < 0", "0")]
    [InlineData("SELECT total % 5 FROM orders UNION SELECT tier FROM customers", "5 3")]
    [InlineData("SELECT total % 5 FROM orders EXCEPT ALL SELECT tier FROM customers", "5 3")]
    [InlineData("SELECT SUM(n) FROM (SELECT total AS n FROM orders UNION ALL SELECT tier FROM customers)", "1 1")]
    [InlineData("SELECT RANK() OVER (ORDER BY total) FROM orders WHERE total < 9", "9")]
    [InlineData("SELECT tier, SUM(COUNT(*)) OVER () FROM customers GROUP BY tier", "3")]
    public async Task EXPLAIN_ANALYZE_shows_that_only_the_smallest_stream_is_received(string sql, string documents)
    {
        await using var source = Target.Server.Open(data.Db, mayUseClient: true, Amazon);

        var plan = await source.PlanAsync($"ANALYZE {sql}");

        Assert.Matches($@"\(rows: {(await source.RowsAsync(sql)).Count}, time: \d+\.\d ms\)$", plan[0]);
        Assert.Equal(
            documents.Split(' '),
            plan.Select(line => line.Split("documents received: "))
                .Where(parts => parts.Length > 1).Select(parts => parts[1].Split(',')[0]));
    }

    [Theory]
    [InlineData("SELECT total + 1 FROM orders ORDER BY code", "$sort")]
    [InlineData("SELECT total FROM orders ORDER BY -total LIMIT 3 OFFSET 1", "$sort $skip $limit")]
    [InlineData("SELECT total FROM orders ORDER BY total DESC LIMIT 3 OFFSET 1", "$sort $skip $limit")]
    [InlineData("SELECT (SELECT tier FROM customers WHERE customers__id = customer) FROM orders ORDER BY total", "$sort")]
    [InlineData("SELECT (SELECT tier FROM customers WHERE customers__id = customer) FROM orders ORDER BY total LIMIT 3", "$sort")]
    [InlineData("SELECT tier FROM orders LEFT JOIN customers ON customers__id = customer ORDER BY total LIMIT 3", "$sort $limit")]
    public async Task On_Amazon_the_sort_ends_the_pipeline(string sql, string ending)
    {
        await using var source = Target.Server.Open(data.Db, options: Amazon);

        var stages = Assert.Single(await source.PipelinesAsync(sql)).Stages.StageNames();

        Assert.Equal(ending.Split(' '), stages[stages.LastIndexOf("$sort")..]);
    }

    private static async Task<string?> FailureAsync(DocSqlDataSource source, string sql) =>
        Assert.IsType<DocSqlException>((await Outcome.OfAsync(source, sql)).Error).SqlState;
}
