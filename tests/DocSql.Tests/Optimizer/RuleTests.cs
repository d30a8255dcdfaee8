using DocSql.Tests.Pipelines;
using MongoDB.Bson;

namespace DocSql.Tests.Optimizer;

/// <summary>What the rules make of a query shows in its pipeline.</summary>
public sealed class RuleTests(JoinedData data) : IClassFixture<JoinedData>
{
    [Theory]
    [InlineData("SELECT total AS a, code AS b FROM orders")]
    [InlineData("SELECT customer AS a, MAX(code) AS b FROM orders GROUP BY customer")]
    [InlineData("SELECT total + 1 AS a, c.code AS b FROM orders LEFT JOIN customers c ON customer = customers__id")]
    [InlineData("SELECT sku AS a, code AS b FROM orders JOIN orders_items USING (orders__id)")]
    [InlineData("SELECT total AS a, code AS b FROM orders UNION ALL SELECT tier, code FROM customers")]
    [InlineData("SELECT RANK() OVER (ORDER BY total) AS a, code AS b FROM orders")]
    public async Task Ten_layers_of_wrapping_leave_no_trace(string query)
    {
        var wrapped = Enumerable.Range(0, 10).Aggregate(query, (inner, layer) => (layer % 3) switch
        {
            0 => $"SELECT * FROM ({inner}) _ WHERE 1 = 1",
            1 => $"SELECT y AS b, x AS a FROM (SELECT a, b, UPPER(b) FROM ({inner}) _) t (x, y, unused)",
            _ => $"WITH w AS ({inner}) SELECT a, b FROM w",
        });

        Assert.Equal(await PipelineAsync(query), await PipelineAsync($"SELECT a, b FROM ({wrapped}) _"));
    }

    [Theory]
    [InlineData("SELECT total FROM orders LEFT JOIN customers ON customer = customers__id", "SELECT total FROM orders")]
    [InlineData(
        "SELECT tier FROM customers c LEFT JOIN (SELECT code, SUM(total) FROM orders GROUP BY code) o ON o.code = c.code",
        "SELECT tier FROM customers")]
    [InlineData("SELECT DISTINCT orders__id, total FROM orders", "SELECT orders__id, total FROM orders")]
    [InlineData("SELECT total FROM orders WHERE total > 2 * 3 + 1 OR 1 = 0", "SELECT total FROM orders WHERE total > 7")]
    [InlineData(
        "SELECT total FROM orders LEFT JOIN customers ON customer = customers__id WHERE tier = 1",
        "SELECT total FROM orders JOIN customers ON customer = customers__id WHERE tier = 1")]
    [InlineData(
        "SELECT customer FROM orders GROUP BY customer HAVING customer = 7",
        "SELECT customer FROM orders WHERE customer = 7 GROUP BY customer")]
    [InlineData(
        "SELECT total, tier FROM (SELECT * FROM orders ORDER BY total) JOIN customers USING (code)",
        "SELECT total, tier FROM orders JOIN customers USING (code)")]
    public async Task A_query_gets_the_pipeline_of_its_simpler_form(string sql, string simpler) =>
        Assert.Equal(await PipelineAsync(simpler), await PipelineAsync(sql));

    [Fact]
    public async Task A_left_join_that_can_repeat_rows_is_kept() => Assert.Equal(
        ["3200"], await data.Server.RowsAsync("SELECT COUNT(*) FROM customers LEFT JOIN orders ON customer = customers__id"));

    [Theory]
    [InlineData("WHERE id = 7", 2, 2)]
    [InlineData("LIMIT 5 OFFSET 2", 5, 14)]
    public async Task Filters_and_limits_reach_each_arm_of_a_union(string clause, int rows, int mostExamined)
    {
        var sql = $"SELECT * FROM (SELECT orders__id AS id FROM orders UNION ALL SELECT customers__id FROM customers) {clause}";
        var (collection, stages) = await PipelineAsync(sql);
        var second = stages.Single(stage => stage.AsBsonDocument.Contains("$unionWith"))["$unionWith"]["pipeline"].AsBsonArray;

        Assert.All([stages, second], arm => Assert.Equal(clause[0] == 'W' ? "$match" : "$limit", arm.StageNames()[0]));
        Assert.InRange((await data.Db.ExplainAsync(collection, stages)).DocumentsExamined, rows, mostExamined);
        Assert.Equal(rows, (await data.Server.RowsAsync(sql)).Count);
    }

    [Fact]
    public async Task A_limit_comes_before_a_left_join()
    {
        var (_, stages) = await PipelineAsync("SELECT * FROM customers LEFT JOIN orders ON customer = customers__id LIMIT 4");

        Assert.Equal("$limit", stages.StageNames()[0]);
    }

    private async Task<(string Collection, BsonArray Stages)> PipelineAsync(string sql) =>
        Assert.Single(await data.Server.PipelinesAsync(sql));
}
