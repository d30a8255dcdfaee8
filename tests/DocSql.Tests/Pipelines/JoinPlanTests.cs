using DocSql.Tests.Provider;
using DocSql.Tests.Sql.Runner;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Tests.Pipelines;

/// <summary>Joins and subqueries over large collections give the right rows, and read no more than they must.</summary>
public sealed class JoinPlanTests(JoinedData data) : IClassFixture<JoinedData>
{
    [Theory]
    [InlineData("customers FROM orders JOIN customers ON customer = customers__id WHERE orders__id = 1007", "_id_", 1)]
    [InlineData("customers FROM orders LEFT JOIN customers ON customer = customers__id WHERE orders__id = 1007", "_id_", 1)]
    [InlineData("orders FROM orders JOIN customers ON customer = customers__id WHERE customers__id = 7", "customer_1", 3)]
    [InlineData("orders FROM customers LEFT JOIN orders ON customer = customers__id WHERE customers__id = 7", "customer_1", 3)]
    [InlineData("orders FROM customers JOIN orders ON ref = account WHERE customers__id = 7", "ref_1", 3)]
    [InlineData("customers FROM orders JOIN customers ON ref = account WHERE orders__id = 1007", "account_1", 1)]
    [InlineData("orders FROM customers JOIN orders_items ON sku = customers__id WHERE customers__id = 7", "items.sku_1", 1)]
    [InlineData("orders FROM orders JOIN vips USING (customer)", "customer_1", 6)]
    public async Task An_equality_is_looked_up_in_the_far_index_from_the_small_side(string query, string index, int rows)
    {
        var (far, clauses) = (query.Split(' ')[0], query[query.IndexOf(' ')..]);
        var sql = $"SELECT *{clauses}";
        var (near, stages) = Assert.Single(await data.Server.PipelinesAsync(sql));
        var lookup = Assert.Single(stages, stage => stage.AsBsonDocument.Contains("$lookup"))["$lookup"].AsBsonDocument;
        var plan = await data.Db.ExplainAsync(near, stages);

        Assert.Equal(["from", "localField", "foreignField", "as"], lookup.Names);
        Assert.Equal(far, lookup["from"]);
        Assert.Contains(index, plan.IndexesUsed);
        Assert.InRange(plan.DocumentsExamined, rows, rows + 4);
        Assert.Equal(rows, (await data.Server.RowsAsync(sql)).Count);
    }

    [Theory]
    [InlineData("SELECT COUNT(*) FROM orders JOIN customers USING (code)", "3000")]
    [InlineData("SELECT COUNT(*), COUNT(total) FROM customers LEFT JOIN orders USING (code)", "3200 | 3000")]
    [InlineData("SELECT COUNT(*) FROM customers c LEFT JOIN orders o ON c.code = o.code AND total > customers__id", "2200")]
    [InlineData("SELECT COUNT(*) FROM orders FULL JOIN customers USING (code)", "3200")]
    [InlineData("SELECT COUNT(*) FROM customers c WHERE NOT EXISTS (SELECT 1 FROM orders o WHERE o.code = c.code)", "200")]
    [InlineData("SELECT SUM((SELECT COUNT(*) FROM orders o WHERE o.code = c.code)) FROM customers c", "3000")]
    public async Task A_join_without_an_index_reads_each_document_once(string sql, string answer)
    {
        var (near, stages) = Assert.Single(await data.Server.PipelinesAsync(sql));

        Assert.DoesNotContain("$lookup", stages.StageNames());
        Assert.InRange((await data.Db.ExplainAsync(near, stages)).DocumentsExamined, 1, JoinedData.Orders + JoinedData.Customers);
        Assert.Equal([answer], await data.Server.RowsAsync(sql));
    }

    [Theory]
    [InlineData("SUM(total) FROM orders JOIN customers ON customer = customers__id", true, 2999 * 3000 / 2)]
    [InlineData(
        "COUNT(*) FROM orders LEFT JOIN customers ON customer = customers__id AND tier = 0 WHERE tier IS NULL", true, 1998)]
    [InlineData("COUNT(DISTINCT total) FROM orders JOIN customers ON customer = customers__id", false, 3000)]
    [InlineData("SUM(total) FROM orders JOIN customers ON customer = customers__id WHERE customers__id = 7", false, 3021)]
    [InlineData("SUM(total) FROM orders JOIN vips USING (customer)", false, 6045)]
    public async Task Rows_that_are_all_read_are_grouped_before_they_are_joined(string query, bool groupsFirst, int answer)
    {
        var stages = Assert.Single(await data.Server.PipelinesAsync($"SELECT {query}")).Stages.StageNames();

        Assert.Equal(groupsFirst, stages.IndexOf("$group") < stages.IndexOf("$unwind"));
        Assert.Equal([$"{answer}"], await data.Server.RowsAsync($"SELECT {query}"));
    }

    [Theory]
    [InlineData("", 0, 1199)]
    [InlineData(" LIMIT 500 OFFSET 100", 600, 1099)]
    public async Task A_subquery_that_becomes_a_join_keeps_the_order(string limit, int last, int first)
    {
        var rows = await data.Server.RowsAsync(
            "SELECT customers__id, (SELECT COUNT(*) FROM orders o WHERE o.code = c.code) "
            + $"FROM customers c ORDER BY 1 DESC{limit}");

        Assert.Equal(Enumerable.Range(last, first - last + 1).Reverse().Select(n => $"{n} | {(n < 1000 ? 3 : 0)}"), rows);
    }

    [Theory]
    [InlineData("EXISTS (SELECT 1 FROM orders WHERE customer = customers__id)", 1000, 1)]
    [InlineData("EXISTS (SELECT 1 FROM orders o WHERE o.code = c.code AND total > customers__id + 1500)", 1000, 2)]
    [InlineData("(SELECT total FROM orders o WHERE o.code = c.code ORDER BY total DESC LIMIT 1) < 2010", 10, 2)]
    [InlineData("customers__id > ALL (SELECT total - 2000 FROM orders WHERE customer = tier)", 1197, 1)]
    public async Task A_correlated_subquery_is_not_sent_for_each_row(string test, int rows, int mostPipelines)
    {
        await using var source = Target.Server.Open(data.Db, mayUseClient: true);
        var sql = $"SELECT COUNT(*) FROM customers c WHERE {test}";
        await source.PlanAsync(sql);
        using var log = new CommandLog(data.Db);

        Assert.Equal([$"{rows}"], await source.RowsAsync(sql));
        Assert.InRange(log.Pipelines.Count(), 1, mostPipelines);
    }

    // Each list has over 2,000 values. That of the OR cannot become a join.
    [Theory]
    [InlineData("customers__id IN (SELECT total FROM orders WHERE total >= 500)", 700)]
    [InlineData("customers__id NOT IN (SELECT total FROM orders WHERE total >= 500)", 500)]
    [InlineData("customers__id NOT IN (SELECT orders__id FROM orders WHERE total >= 500)", 500)]
    [InlineData("NULLIF(customers__id, 3) NOT IN (SELECT total FROM orders WHERE total >= 500)", 499)]
    [InlineData("customers__id IN (SELECT NULLIF(total, 600) FROM orders WHERE total >= 500)", 699)]
    [InlineData("customers__id NOT IN (SELECT NULLIF(total, 600) FROM orders WHERE total >= 500)", 0)]
    [InlineData("customers__id + 1 IN (SELECT total * 2 FROM orders)", 600)]
    [InlineData("tier = 0 OR customers__id IN (SELECT total FROM orders WHERE total >= 600)", 800)]
    public async Task A_long_list_gives_what_a_short_one_would(string test, int rows)
    {
        foreach (var target in Target.All.Where(target => target.Name is "server" or "files" or "amazon-documentdb-elastic"))
        {
            await using var source = target.Open(data.Db, mayUseClient: true);
            Assert.Equal([$"{rows}"], await source.RowsAsync($"SELECT COUNT(*) FROM customers WHERE {test}"));
        }
    }

    [Theory]
    [InlineData("EXISTS (SELECT 1 FROM orders_items i WHERE i.orders__id = o.orders__id AND sku = 7)")]
    [InlineData("orders__id IN (SELECT orders__id FROM orders_items WHERE sku = 7)")]
    public async Task A_subquery_of_the_own_array_stays_in_the_document(string test)
    {
        var sql = $"SELECT total FROM orders o WHERE {test}";
        var (collection, stages) = Assert.Single(await data.Server.PipelinesAsync(sql));

        Assert.Equal(["$match", "$project"], stages.StageNames());
        Assert.Equal(1, (await data.Db.ExplainAsync(collection, stages)).DocumentsExamined);
        Assert.Equal(["7"], await data.Server.RowsAsync(sql));
    }

    [Fact]
    public async Task A_row_of_a_left_join_does_not_carry_the_other_matches()
    {
        var (near, stages) = Assert.Single(
            await data.Server.PipelinesAsync("SELECT total FROM vips LEFT JOIN orders USING (customer)"));
        BsonDocument[] joined = [.. stages.Take(stages.StageNames().IndexOf("$unwind") + 1).Cast<BsonDocument>()];
        using var cursor = await data.Db.Server.GetCollection<BsonDocument>(near).AggregateAsync<BsonDocument>(joined);
        var rows = await cursor.ToListAsync();

        Assert.Equal(6, rows.Count);
        Assert.All(rows, row => Assert.Equal(2, row.ToJson().Split("\"total\"").Length));
    }

    [Fact]
    public async Task Nothing_is_looked_up_for_a_subquery_that_runs_in_process()
    {
        var pipelines = await data.Server.PipelinesAsync(
            "SELECT (SELECT CAST(code AS VARBINARY) FROM customers WHERE customers__id = customer) FROM vips");

        Assert.Equal(2, pipelines.Count);
        Assert.DoesNotContain("$lookup", pipelines.SelectMany(pipeline => pipeline.Stages.StageNames()));
    }
}
