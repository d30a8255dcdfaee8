using DocSql.Mql;
using DocSql.Tests.Provider;

namespace DocSql.Tests.Privacy;

/// <summary>A second answer to one question would be a second draw of its noise.</summary>
public sealed class OneAnswerTests(MessyPeople messy, People people) : IClassFixture<MessyPeople>, IClassFixture<People>
{
    private const string Figures = "count(*), count(DISTINCT uid)";

    public static TheoryData<string> Questions =>
    [
        .. Each("n", "big", "x", "d").Select(column =>
            $"SELECT g, count({column}), sum({column}), avg({column}), min({column}), max({column}), variance({column}), "
            + $"count(DISTINCT {column}), sum_noise({column}) FROM people GROUP BY g"),
        .. Each(
            "n", "big", "x", "d", "t", "at", "flag", "loose", "rare", "n * big", "big + big", "-big", "abs(n)", "n / n",
            "big % n", "x / x",
            "d / x", "d * d", "sqrt(x)", "power(x, n)", "power(n, x)", "round(x)", "round(x, 1)", "round(big, -10)", "trunc(d)",
            "ceil(x)",
            "bucket(x BY 2)", "bucket(big BY 2000000000)", "bucket(n BY 5 ALIGN MIDDLE)", "CAST(x AS INTEGER)",
            "CAST(big AS INTEGER)",
            "CAST(d AS DECIMAL(3, 1))", "CAST(t AS INTEGER)", "CAST(loose AS DOUBLE)", "CAST(t AS TIMESTAMP)", "CAST(x AS TEXT)",
            "CAST(at AS DATE)", "CAST(at AS TIME)", "year(at)", "month(at)", "date_trunc('quarter', at)",
            "at + INTERVAL '100' YEAR",
            "at - INTERVAL '36000' DAY", "lower(t)", "upper(t)", "left(t, 1)", "substring(t, 2, 1)", "trim(t)", "hex(t)",
            "length(t)",
            "t || loose", "concat(t, n)", "CASE WHEN n = 1 THEN 'a' WHEN t = 'a0' THEN 'b' END")
            .Select(key => $"SELECT {key}, {Figures} FROM people GROUP BY 1"),
        .. Each(
            "n = 3", "n <> 3", "n IN (1, 3)", "n IS NULL", "x IS NOT NULL", "x BETWEEN 0 AND 5", "n BETWEEN 0 AND 5", "d = 2.5",
            "big = 0",
            "t = 'a0'", "t <> 'zq'", "t LIKE 'a%'", "t NOT LIKE 'a%'", "t IS NULL", "loose = '2'", "flag", "NOT flag",
            "flag IS NULL",
            "at BETWEEN '2010-01-01' AND '2013-01-01'", "at < current_date", "at IS NULL", "year(at) = 2012", "n < x", "x <> d",
            "uid IS NOT NULL",
            "uid BETWEEN 0 AND 50")
            .Select(test => $"SELECT {Figures}, sum(n) FROM people WHERE {test}"),
        "SELECT g, min(at), max(at), max(CAST(at AS TIME)), min(CAST(at AS DATE)), count(DISTINCT at), count(DISTINCT t) "
            + "FROM people GROUP BY 1",
        "SELECT g, rare, t, count(*), sum(x), stddev(x), count(DISTINCT n), min(n), sum(CASE WHEN n = 1 THEN 1 END) "
            + "FROM people GROUP BY 1, 2, 3",
        "SELECT items_index_lvl_0, count(*), sum(v), avg(v) FROM people_items GROUP BY 1",
        "SELECT g, count(v), sum(v) FROM people LEFT JOIN people_items USING (people__id) GROUP BY 1",
        "SELECT s, count(*) FROM (SELECT people__id, sum(v) s FROM people_items GROUP BY 1) x GROUP BY 1",
        "SELECT avg(s), avg(a), avg(v), max(c) FROM "
            + "(SELECT uid, sum(big) s, avg(x) a, variance(d) v, count(DISTINCT t) c FROM people GROUP BY uid) x",
        "SELECT page, g, count(*), sum(seconds) FROM people JOIN visits USING (uid) GROUP BY 1, 2",
        "SELECT page, count(*), count(DISTINCT v.uid) FROM people p LEFT JOIN visits v ON p.uid = v.uid WHERE n = 3 GROUP BY 1",
        "SELECT count(*), sum(n) FROM (SELECT n FROM people ORDER BY x DESC LIMIT 50 OFFSET 50) x",
        "SELECT kind, count(*), avg(size), count(DISTINCT owner), count(DISTINCT devices__id) FROM devices GROUP BY 1",
        "SELECT owner, count(*) FROM devices GROUP BY 1",
        "SELECT g, count(*), count(n), sum(n), avg(x), sum(d), min(x), max(at), stddev(n), count(DISTINCT t) "
            + "FROM cards GROUP BY 1",
        "SELECT g, rare, count(*), count(x), sum(big), sum(CASE WHEN n = 1 THEN 1 END) FROM cards WHERE n <> 3 GROUP BY 1, 2",
    ];

    [Theory]
    [MemberData(nameof(Questions))]
    public void No_stored_value_causes_an_error_a_notice_or_another_answer(string sql)
    {
        var expected = Answer(SourceKind.Files, "");

        Assert.NotEmpty(expected);
        foreach (var engine in EngineProfile.All)
            Assert.Equal(expected, Answer(SourceKind.Server, $"Engine={engine.Name}"));
        Assert.Equal(
            Answer(SourceKind.Files, messy.Unbounded(SourceKind.Files)),
            Answer(SourceKind.Server, messy.Unbounded(SourceKind.Server)));

        List<string> Answer(SourceKind kind, string keys)
        {
            using var connection = messy.Source(kind, keys: $"Type Mismatch=Error;{keys}").OpenConnection();
            var notices = connection.Notices();
            var rows = connection.Rows(sql);
            Assert.All(notices, notice => Assert.StartsWith("The range was aligned", notice));
            return rows;
        }
    }

    [Theory]
    [MemberData(nameof(Questions))]
    public void No_stored_value_stops_a_pipeline(string sql)
    {
        var source = messy.Source(SourceKind.Server, keys: messy.Unbounded(SourceKind.Server));
        var planned = source.Rows($"EXPLAIN {sql}").Count(line => line.Contains("Server pipeline", StringComparison.Ordinal));
        using var log = new CommandLog(messy.Db);

        source.Rows(sql);

        Assert.Equal(planned, log.Pipelines.Count());
        Assert.DoesNotContain("find", log.Names);
    }

    [Theory]
    [InlineData("devices", "", 1)]
    [InlineData("devices", "Engine=mongodb-6.0", 2)]
    [InlineData("visits", "", 2)]
    public void Rows_are_grouped_by_person_unless_the_server_keeps_their_ids_apart(string table, string keys, int groupings)
    {
        var plan = messy.Source(SourceKind.Server, keys: keys).Rows($"EXPLAIN SELECT count(*) FROM {table}");

        Assert.Equal(groupings, string.Concat(plan).AsSpan().Count("$group"));
    }

    [Theory]
    [InlineData(
        "SELECT sum(score) FROM people WHERE birth_year = 1988 AND age = 30",
        "SELECT sum(p.score) AS s FROM people p WHERE 30.0 = p.age AND p.birth_year = 1988",
        "SELECT sum(s) FROM (SELECT score s, age a FROM people WHERE birth_year IS 1988) x WHERE NOT (a <> 15 * 2)",
        "SELECT sum(points) FROM grown WHERE years IN (30) AND birth_year = 1988 AND years = 30",
        "WITH x AS (SELECT * FROM people) SELECT sum(score) FROM x WHERE age + 1 = 31 AND birth_year = 1988 AND 1 = 1",
        "SELECT sum(score) FROM people WHERE birth_year = 1988 GROUP BY age HAVING age = 30")]
    [InlineData(
        "SELECT sum(score) FROM people WHERE active",
        "SELECT sum(score) FROM people WHERE active IS TRUE",
        "SELECT sum(score) FROM people WHERE active <> FALSE",
        "SELECT sum(score) FROM people WHERE NOT (NOT active = TRUE)")]
    [InlineData(
        "SELECT sum(amount) FROM people_orders WHERE product = 'product1'",
        "SELECT sum(amount) FROM people JOIN people_orders USING (people__id) WHERE product LIKE 'product1'",
        "SELECT sum(amount) FROM people_orders o, people p WHERE o.product = 'product1' AND o.people__id = p.people__id")]
    [InlineData(
        "SELECT avg(score) FROM people WHERE age >= 20 AND age < 30",
        "SELECT avg(score) FROM people WHERE age BETWEEN 20.5 AND 29",
        "SELECT avg(score) FROM people WHERE bucket(age BY 10) = 20",
        "SELECT avg(score) FROM people GROUP BY bucket(age BY 11) HAVING bucket(age BY 11) = 20")]
    [InlineData(
        "SELECT sum(score) FROM people WHERE year(joined) = 2016",
        "SELECT sum(score) FROM people WHERE EXTRACT(YEAR FROM joined) = 2016",
        "SELECT sum(score) FROM people WHERE FLOOR(joined TO YEAR) = '2016-01-01'",
        "SELECT sum(score) FROM people WHERE joined >= DATE '2016-01-01' AND joined < '2017-01-01'")]
    [InlineData(
        "SELECT sum(seconds) FROM people p JOIN visits v ON p.uid = v.uid WHERE height + 1 > score AND age NOT IN (20, 30)",
        "SELECT sum(seconds) FROM visits v, people p WHERE age <> 30 AND v.uid = p.uid AND score - 1 < height AND age <> 20")]
    [InlineData(
        "SELECT count(*), count_noise(*), sum(age) FROM people WHERE name IN ('Alice', 'Bob')",
        "SELECT count(1), count_noise('a'), sum(age) FROM people WHERE name IN ('Bob', 'Alice', 'Bob')")]
    [InlineData(
        "SELECT sum(a.seconds) FROM visits a JOIN visits b ON a.uid = b.uid WHERE a.page = 'page1' AND b.page IN ('page3', "
            + "'page5')",
        "SELECT sum(y.seconds) FROM visits x, (SELECT * FROM visits WHERE page = 'page1') y "
            + "WHERE x.page IN ('page5', 'page3') AND x.uid = y.uid")]
    [InlineData(
        "SELECT sum(age), max(age) FROM people WHERE name LIKE 'Name1%'",
        "SELECT sum(CAST(age AS DECIMAL)), max(CAST(age AS DOUBLE)) FROM people WHERE name LIKE 'Name1%' ESCAPE '!'")]
    public void Rewording_gives_the_same_answer(params string[] wordings)
    {
        const string view = "CREATE VIEW grown AS SELECT age AS years, score AS points, birth_year FROM people";
        var answers =
            wordings.SelectMany(sql => Enum.GetValues<SourceKind>().Select(kind => people.Source(kind, view).Rows(sql)[0]));

        Assert.DoesNotContain("NULL", Assert.Single(answers.Distinct()));
    }

    [Fact]
    public void A_parameter_of_any_type_gives_the_answer_of_the_literal()
    {
        const string sql = "SELECT sum(score) FROM people WHERE age = ";
        var source = people.Source(SourceKind.Server);

        Assert.All(new object[] { 30, 30L, 30.0, 30.00m, "30" }, age =>
            Assert.Equal(source.Rows($"{sql}30"), source.Rows($"{sql}?", age)));
    }

    [Theory]
    [InlineData("SELECT category, count(*), sum(score), min(age), max(joined), count(DISTINCT name) FROM people GROUP BY 1")]
    [InlineData("SELECT product, avg(amount) FROM people JOIN people_orders USING (people__id) WHERE age BETWEEN 20 "
        + "AND 40 GROUP BY 1")]
    [InlineData("SELECT label, year(joined), count(*) FROM people JOIN categories USING (category) GROUP BY 1, 2")]
    [InlineData("SELECT n, count(*) FROM (SELECT uid, count(*) n, avg(seconds) FROM visits GROUP BY uid) x GROUP BY n")]
    [InlineData("SELECT bucket(height BY 5), sum(CASE WHEN name = 'Bob' THEN 1 END) FROM people WHERE age / 2 = 15 GROUP BY 1")]
    public void Both_groupings_run_on_the_server(string sql)
    {
        var plan = people.Source(SourceKind.Server, keys: "Engine=mongodb-8.0").Rows($"EXPLAIN {sql}");

        Assert.Contains(plan, line => line.Contains("$firstN", StringComparison.Ordinal));
        Assert.DoesNotContain(plan, line => line.Contains("in process", StringComparison.Ordinal));
    }

    private static string[] Each(params string[] parts) => parts;
}
