using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using DocSql.Tests.Sql.Runner;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Tests.Pipelines;

public sealed class PipelineShapeTests : IAsyncLifetime
{
    private const string InProcess = "SELECT n FROM c WHERE CAST(s AS VARBINARY) <> X'61'";

    private TestDatabase _db = null!;

    public async Task InitializeAsync()
    {
        _db = await TestDatabase.CreateAsync();
        await _db.InsertAsync(
            "c",
            "{ _id: 1, n: 9, s: 'a', o: { x: 1 }, tags: ['p'], a: [{ k: 1, b: [1, 2] }], m: [[1]] }",
            "{ _id: 2, n: 3, s: 'b' }",
            "{ _id: 3, n: 5, s: 'a' }");
    }

    public async Task DisposeAsync() => await _db.DisposeAsync();

    [Theory]
    [InlineData("c JOIN c_o USING (c__id)", 0)]
    [InlineData("c LEFT JOIN c_o USING (c__id)", 0)]
    [InlineData("c JOIN c_a ON c.c__id = c_a.c__id", 1)]
    [InlineData("c, c_a WHERE c.c__id = c_a.c__id", 1)]
    [InlineData("c_a NATURAL JOIN c", 1)]
    [InlineData("c_a RIGHT JOIN c USING (c__id)", 1)]
    [InlineData("c LEFT JOIN c_a ON c.c__id = c_a.c__id AND k > n", 1)]
    [InlineData("c_tags NATURAL JOIN c_a", 2)]
    [InlineData("c NATURAL JOIN c_m", 2)]
    [InlineData("c NATURAL JOIN c_a NATURAL JOIN c_a_b", 2)]
    [InlineData("c NATURAL LEFT JOIN c_a NATURAL LEFT JOIN c_a_b", 2)]
    public async Task A_key_join_unwinds_each_array_once_and_looks_nothing_up(string source, int arrays)
    {
        var stages = (await _db.PipelineAsync($"SELECT * FROM {source}")).StageNames();

        Assert.Equal(arrays, stages.Count(stage => stage == "$unwind"));
        Assert.DoesNotContain("$lookup", stages);
    }

    [Theory]
    [InlineData("SELECT n FROM c WHERE n < 4", "3")]
    [InlineData("SELECT n FROM c ORDER BY n LIMIT 1", "3")]
    [InlineData("SELECT COUNT(*) FROM c", "3")]
    [InlineData("SELECT DISTINCT n > 0 FROM c", "true")]
    [InlineData("SELECT s FROM c GROUP BY s HAVING SUM(n) > 9", "a")]
    public async Task Only_the_answer_leaves_the_server(string sql, string answer)
    {
        await using var source = Target.Server.Open(_db);
        BsonDocument[] stages = [.. (await _db.PipelineAsync(sql)).Cast<BsonDocument>()];
        using var sent = await _db.Server.GetCollection<BsonDocument>("c").AggregateAsync<BsonDocument>(stages);

        Assert.Equal(1, Assert.Single(await sent.ToListAsync()).ElementCount);
        Assert.Equal([answer], (await Outcome.OfAsync(source, sql)).Rows);
    }

    [Theory]
    [InlineData("Allow", 0)]
    [InlineData("Warn", 1)]
    public async Task Work_in_process_is_allowed_or_reported(string setting, int notices)
    {
        await using var source = Target.Server.Open(_db, options: $"Client Evaluation={setting}");

        var outcome = await Outcome.OfAsync(source, InProcess);

        Assert.Equal(["3"], outcome.Rows);
        Assert.Equal(notices, outcome.Notices.Count);
    }

    [Theory]
    [InlineData(InProcess, "0A000")]
    [InlineData("SELECT 1 FROM c x FULL JOIN c y ON x.n < y.n", "0A000")]
    [InlineData("SELECT SUM(CAST(s AS INTEGER)) FROM c", "22018")]
    public async Task Work_in_process_can_be_refused(string sql, string sqlState)
    {
        await using var source = Target.Server.Open(_db, options: "Client Evaluation=Refuse");

        var error = Assert.IsType<DocSqlException>((await Outcome.OfAsync(source, sql)).Error);

        Assert.Equal(sqlState, error.SqlState);
        Assert.Contains("Client Evaluation=Allow", error.Message);
    }

    [Fact]
    public async Task A_stray_value_in_text_is_refused_as_a_mismatch()
    {
        await _db.InsertAsync("c", "{ _id: 4, s: 1 }");
        await using var source = Target.Server.Open(_db, options: "Scan Method=idForward;Scan Limit=1");

        var error = Assert.IsType<DocSqlException>((await Outcome.OfAsync(source, "SELECT DISTINCT s FROM c")).Error);

        Assert.Equal("22005", error.SqlState);
    }

    [Fact]
    public async Task A_stray_value_that_a_range_rules_out_stops_nothing()
    {
        await _db.InsertAsync("c", "{ _id: 4, n: 99.5 }");
        await using var source = Target.Server.Open(_db, options: "Scan Method=idForward;Scan Limit=1");

        Assert.Equal(["3"], await source.RowsAsync("SELECT n FROM c WHERE n < 4"));
    }

    [Theory]
    [OnBoth("SELECT n FROM k WHERE s = ?", "1 2|3 4||5|")]
    [OnBoth("SELECT n FROM k WHERE s IN (?, 'b') AND n > 1", "2 6|3 4 6|6|5 6|6")]
    [OnBoth("SELECT n FROM k WHERE s <> ? ORDER BY n DESC LIMIT 2", "7 6|7 6|7 6|7 6|")]
    [OnBoth("SELECT SUM(n) FROM k WHERE s = ? OR s IS NULL", "11|15|8|13|8")]
    [OnBoth("SELECT n FROM k WHERE s = ? LIMIT 1 OFFSET 1", "2|4|||")]
    public async Task One_plan_serves_each_value_of_a_parameter(SourceKind kind, string sql, string answers)
    {
        string[] stored = ["'a'", "'a'", "'7'", "7", "['a']", "'b'", "true", "null"];
        await _db.InsertAsync("k", [.. stored.Select((value, at) => $"{{ _id: {at}, n: {at + 1}, s: {value} }}")]);
        using var source = _db.Source(kind, "Scan Method=idForward;Scan Limit=1;Fetch Size=1");

        var rows = new[] { "a", "7", "$s", "[\"a\"]", null }.Select(value => string.Join(' ', source.Rows(sql, value)));

        Assert.Equal(answers, string.Join('|', rows));
    }

    [Theory]
    [InlineData("SELECT n FROM c WHERE s = ?", "find")]
    [InlineData("SELECT n + 1 FROM c WHERE s = ?", "aggregate")]
    public void Fields_that_are_chosen_by_a_parameter_are_asked_for_with_find(string sql, string command)
    {
        using var source = _db.Source(SourceKind.Server);
        source.Rows(sql, "a");
        using var log = new CommandLog(_db);

        Assert.Single(source.Rows(sql, "b"));
        Assert.Equal([command], log.Names);
    }

    [Theory]
    [OnBoth("SELECT MAX(n) FROM c WHERE n < (SELECT MAX(n) FROM c)")]
    [OnBoth("SELECT MAX(n) FROM c, (SELECT MAX(n) AS most FROM c) m WHERE n < most")]
    public async Task A_kept_plan_holds_no_stored_value(SourceKind kind, string sql)
    {
        using var source = _db.Source(kind);
        Assert.Equal(["5"], source.Rows(sql));

        await _db.InsertAsync("c", "{ _id: 4, n: 10 }");

        Assert.Equal(["9"], source.Rows(sql));
    }

    [Fact]
    public async Task EXPLAIN_says_what_runs_in_process()
    {
        await using var source = Target.Server.Open(_db);

        var plan = (await Outcome.OfAsync(source, $"EXPLAIN {InProcess}")).Rows;

        Assert.Contains(plan, line => line.Contains("Filter runs in process"));
    }

    [Fact]
    public async Task A_stray_value_after_the_first_pages_loses_and_repeats_no_row()
    {
        const int count = 5000;
        await _db.InsertAsync("late", Enumerable.Range(0, count).Select(n => new BsonDocument
        {
            ["_id"] = n,
            ["n"] = n == count - 1 ? $"{n}" : n,
            ["text"] = new string('x', 4000),
        }));
        await using var source = Target.Server.Open(_db, mayUseClient: true, "Scan Method=idForward;Scan Limit=1");

        var rows = (await Outcome.OfAsync(source, "SELECT n + 1, text FROM late")).Rows;

        Assert.Equal(Enumerable.Range(1, count).Select(n => $"{n}").Order(), rows.Select(row => row.Split(' ')[0]).Order());
    }
}
