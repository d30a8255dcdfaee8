using DocSql.Tests.Sql.Runner;
using MongoDB.Bson;

namespace DocSql.Tests.Pipelines;

/// <summary>The server's own plan shows that a query reads little more than the documents that it needs.</summary>
public sealed class IndexUseTests(IndexedData data) : IClassFixture<IndexedData>
{
    // A bound may be inclusive where the test is not.
    private const int Slack = 2;

    [Theory]
    [InlineData("n = 7", "n_1", 1)]
    [InlineData("7 = n AND UPPER(s) <> 'x'", "n_1", 1)]
    [InlineData("n IN (7, 8, 9999)", "n_1", 2)]
    [InlineData("n = 7 OR n = 9", "n_1", 2)]
    [InlineData("n = 7 OR s = 'k0009'", "n_1,s_1", 2)]
    [InlineData("n > 1996", "n_1", 3)]
    [InlineData("n < 3", "n_1", 3)]
    [InlineData("NOT n >= 1 + 2", "n_1", 3)]
    [InlineData("n >= 10 AND n < 12.5", "n_1", 3)]
    [InlineData("n BETWEEN 10 AND 14", "n_1", 5)]
    [InlineData("n > 0 AND n < 1900 AND n BETWEEN 10 AND 14", "n_1", 5)]
    [InlineData("n NOT BETWEEN 1 AND 1998", "n_1", 2)]
    [InlineData("l = 10000000007", "l_1", 1)]
    [InlineData("d = 0.7", "d_1", 1)]
    [InlineData("d BETWEEN 0.1 AND 0.3", "d_1", 3)]
    [InlineData("m IN (0.1, 0.25)", "m_1", 2)]
    [InlineData("m > 19.97", "m_1", 2)]
    [InlineData("s = 'k0007'", "s_1", 1)]
    [InlineData("s IN ('k0007', 'k0008')", "s_1", 2)]
    [InlineData("s >= 'k1997'", "s_1", 3)]
    [InlineData("s BETWEEN 'k0010' AND 'k0012'", "s_1", 3)]
    [InlineData("s LIKE 'k001%'", "s_1", 10)]
    [InlineData("s LIKE 'k001_'", "s_1", 10)]
    [InlineData("f = FALSE", "f_1", 1)]
    [InlineData("NOT f", "f_1", 1)]
    [InlineData("f <> TRUE", "f_1", 1)]
    [InlineData("f IS FALSE", "f_1", 1)]
    [InlineData("t = TIMESTAMP '1970-01-01 07:00:00'", "t_1", 1)]
    [InlineData("t >= DATE '1970-01-02' AND t < '1970-01-03'", "t_1", 24)]
    [InlineData("t IN ('1970-01-02', '1970-03-01')", "t_1", 2)]
    [InlineData("t < TIMESTAMPADD(HOUR, 3, DATE '1970-01-01')", "t_1", 3)]
    [InlineData("t > CURRENT_DATE - INTERVAL '30' DAY", "t_1", 0)]
    [InlineData("t < DATE '1969-12-01' + INTERVAL '1 month 3 hours'", "t_1", 3)]
    [InlineData("DATE_TRUNC('day', t) = DATE '1970-01-01' + 1", "t_1", 24)]
    [InlineData("t > CURRENT_TIMESTAMP", "t_1", 0)]
    [InlineData("CAST(t AS DATE) = DATE '1970-01-02'", "t_1", 24)]
    [InlineData("CAST(t AS DATE) IN ('1970-01-02', '1970-02-02')", "t_1", 48)]
    [InlineData("FLOOR(t TO WEEK) < DATE '1970-01-05'", "t_1", 96)]
    [InlineData("YEAR(t) > 1970", "t_1", 0)]
    [InlineData("s IS NULL", "s_1", 1)]
    [InlineData("ref IS NULL", "ref_1", 1)]
    [InlineData("mixed IS NULL", "mixed_1", 1)]
    [InlineData("s IS NULL OR n < 2", "n_1,s_1", 3)]
    [InlineData("ref = '000700000000000000000000'", "ref_1", 1)]
    [InlineData("ref < '000200000000000000000000'", "ref_1", 2)]
    [InlineData("ref >= '0007' AND ref < '0009'", "ref_1", 2)]
    [InlineData("ref LIKE '001%'", "ref_1", 10)]
    [InlineData("u = '00000000-0000-0000-0000-000000000007'", "u_1", 1)]
    [InlineData("b = X'ff0007'", "b_1", 1)]
    [InlineData("mixed = 8", "mixed_1", 1)]
    [InlineData("mixed IN ('8', 'k0007')", "mixed_1", 2)]
    [InlineData("mixed < 5", "mixed_1", 3)]
    [InlineData("c__id = '000000000000000000000007'", "_id_", 1)]
    [InlineData("c__id IN ('000000000000000000000007', '000000000000000000000008')", "_id_", 2)]
    [InlineData("c__id > '000000000000000000001997'", "_id_", 2)]
    [InlineData("c__id < '00000000000000000000001'", "_id_", 10)]
    [InlineData("c__id LIKE '00000000000000000000001%'", "_id_", 10)]
    public Task A_filter_uses_the_index(string condition, string indexes, int rows) =>
        CheckAsync("c", $"SELECT c__id FROM c WHERE {condition}", indexes, rows);

    [Theory]
    [InlineData("numbered", "= 7", 1)]
    [InlineData("numbered", "IN (7, 8)", 2)]
    [InlineData("numbered", "BETWEEN 7 AND 9", 3)]
    [InlineData("numbered", "< 2", 2)]
    [InlineData("named", "= 'k0007'", 1)]
    [InlineData("named", "> 'k1997'", 2)]
    [InlineData("named", "LIKE 'k001%'", 10)]
    public Task A_filter_on_the_key_uses_its_index(string collection, string test, int rows) =>
        CheckAsync(collection, $"SELECT * FROM {collection} WHERE {collection}__id {test}", "_id_", rows);

    [Theory]
    [InlineData("n = @v", "7", "n_1", 1)]
    [InlineData("n = @v", "'7'", "n_1", 1)]
    [InlineData("n < @v", "NumberLong(3)", "n_1", 3)]
    [InlineData("d = @v", "NumberDecimal('0.7')", "d_1", 1)]
    [InlineData("m = @v", "0.7", "m_1", 1)]
    [InlineData("s LIKE @v || '%'", "'k001'", "s_1", 10)]
    [InlineData("f = @v", "false", "f_1", 1)]
    [InlineData("t < @v", "ISODate('1970-01-01T02:00:00Z')", "t_1", 2)]
    [InlineData("@v IS NULL OR n = @v", "7", "n_1", 1)]
    [InlineData("u = @v", "UUID('00000000-0000-0000-0000-000000000007')", "u_1", 1)]
    [InlineData("c__id = @v", "'000000000000000000000007'", "_id_", 1)]
    [InlineData("c__id = @v", "ObjectId('000000000000000000000007')", "_id_", 1)]
    public Task A_parameter_uses_the_index(string condition, string value, string index, int rows) =>
        CheckAsync("c", $"SELECT c__id FROM c WHERE {condition}", index, rows, BsonDocument.Parse($"{{ v: {value} }}"));

    [Theory]
    [InlineData("c_o WHERE x = 7", "o.x_1", 1)]
    [InlineData("c_o WHERE x BETWEEN 7 AND 9", "o.x_1", 3)]
    [InlineData("c JOIN c_o USING (c__id) WHERE x > 1997", "o.x_1", 2)]
    [InlineData("c_tags WHERE value = 'b0007'", "tags_1", 1)]
    [InlineData("c_tags WHERE value LIKE 'a001%'", "tags_1", 10)]
    [InlineData("c_a WHERE k IN (14, 15, 17)", "a.k_1", 3)]
    [InlineData("c_a WHERE k > 3996", "a.k_1", 3)]
    [InlineData("c_a WHERE k BETWEEN 2000 AND 2003", "a.k_1", 4)]
    [InlineData("c_tags WHERE value BETWEEN 'a1000' AND 'a1002'", "tags_1", 3)]
    [InlineData("c_a_v WHERE value BETWEEN 2000 AND 2003", "a.v_1", 4)]
    [InlineData("c_a_v WHERE value = 14", "a.v_1", 1)]
    [InlineData("c_a WHERE c__id = '000000000000000000000007'", "_id_", 2)]
    [InlineData("c JOIN c_a USING (c__id) WHERE k = 14", "a.k_1", 1)]
    [InlineData("c LEFT JOIN c_a USING (c__id) WHERE k = 14", "a.k_1", 1)]
    [InlineData("c LEFT JOIN c_a USING (c__id) WHERE n = 7", "n_1", 2)]
    [InlineData("c_o NATURAL JOIN c_a NATURAL JOIN c_a_v WHERE value = 14", "a.v_1", 1)]
    public Task A_filter_on_a_child_table_uses_the_index(string source, string index, int rows) =>
        CheckAsync("c", $"SELECT c__id FROM {source}", index, rows);

    [Theory]
    [InlineData("numbered", "> 100 ORDER BY 1")]
    [InlineData("numbered", "< 1000 ORDER BY 1 DESC")]
    [InlineData("c", "> '000000000000000000000100' ORDER BY 1")]
    public Task A_page_in_the_order_of_the_key_comes_from_its_index(string collection, string page) =>
        CheckAsync(collection, $"SELECT * FROM {collection} WHERE {collection}__id {page} LIMIT 3", "_id_", 3);

    // Open-source DocumentDB takes no order from these indexes, so its plan would prove nothing.
    [Theory]
    [InlineData("SELECT s FROM c ORDER BY n LIMIT 3", "{ n: 1 }")]
    [InlineData("SELECT UPPER(s) FROM c WHERE f ORDER BY t DESC, ref LIMIT 3", "{ t: -1, ref: 1 }")]
    [InlineData("SELECT x FROM c_o ORDER BY x LIMIT 3", "{ 'o.x': 1 }")]
    public async Task The_first_rows_are_sorted_as_stored_so_that_an_index_can_give_them(string sql, string order)
    {
        var stages = await data.Server.PipelineAsync(sql, []);

        Assert.Equal(["$sort", "$limit", "$project"], stages.StageNames().SkipWhile(name => name == "$match"));
        Assert.Equal(BsonDocument.Parse(order), stages[^3]["$sort"]);
    }

    private async Task CheckAsync(string collection, string sql, string indexes, int rows, BsonDocument? parameters = null)
    {
        parameters ??= [];
        var answer = (await Outcome.OfAsync(data.Server, sql, parameters)).Rows;
        Assert.Equal(rows, answer.Count);
        Assert.Equal((await Outcome.OfAsync(data.Files, sql, parameters)).Rows.Order(), answer.Order());

        var pipeline = await data.Server.PipelineAsync(sql, parameters);
        var plan = await data.Db.ExplainAsync(collection, pipeline);
        var used = string.Join(',', plan.IndexesUsed);
        Assert.True(
            used == indexes && !plan.ScansCollection && plan.DocumentsExamined <= rows + Slack,
            $"Examined {plan.DocumentsExamined} documents by [{used}] for {pipeline}\n{plan}");
    }
}
