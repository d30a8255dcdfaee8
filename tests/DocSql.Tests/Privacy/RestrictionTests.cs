using System.Text.Json;
using System.Text.RegularExpressions;
using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using static DocSql.Tests.Provider.Shortcuts;

namespace DocSql.Tests.Privacy;

public sealed class RestrictionTests(People people) : IClassFixture<People>
{
    private const string Count = "SELECT count(*) FROM people";
    private const string Visits = "people p JOIN visits v ON p.uid = v.uid";

    private static readonly Dictionary<string, JsonElement> Cases = File
        .ReadLines(Path.Combine(Repository.Root, "tests", "DocSql.Tests", "Privacy", "restrictions.jsonl"))
        .Select(line => JsonElement.Parse(line))
        .ToDictionary(each => each.GetProperty("id").GetString()!);

    public static TheoryData<string> Ids => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Ids))]
    public void A_case_gets_its_verdict_on_the_server_and_on_files(string id)
    {
        string Text(string name) => Cases[id].GetProperty(name).GetString()!;

        if (Text("expect") == "reject")
        {
            Refused(Text("rule"), Text("sql"));
            return;
        }

        Accepted(Text("sql"));
        if (Cases[id].TryGetProperty("range", out var range))
            HasRange(Text("sql"), range[0].GetString()!, range[1].GetString()!);
        if (Cases[id].TryGetProperty("limit", out var limit))
        {
            var offset = Cases[id].TryGetProperty("offset", out var given) ? given.GetInt32() : 0;
            Assert.Equal([$"The limit of a subquery was aligned to LIMIT {limit} OFFSET {offset:D}."], NoticesOf(Text("sql")));
            Assert.InRange(long.Parse(people.Source(SourceKind.Files).Rows(Text("sql"))[0], null) - limit.GetInt32(), -5, 5);
        }
    }

    [Theory]
    [InlineData("or", $"{Count} WHERE NOT (age = 30 AND name = 'Bob')")]
    [InlineData("or", $"{Count} WHERE age NOT BETWEEN 10 AND 20")]
    [InlineData("or", $"{Count} WHERE name IS DISTINCT FROM 'Bob'")]
    [InlineData("or", $"{Count} WHERE (age, name) IN ((30, 'Bob'), (31, 'Alice'))")]
    [InlineData("function", $"{Count} WHERE coalesce(age, 0) = 30")]
    [InlineData("function", $"{Count} WHERE greatest(age, 30) = 30")]
    [InlineData("function", $"{Count} WHERE name REGEXP '^A'", "function|condition-as-value")]
    [InlineData("function", $"{Count} WHERE week(joined) = 3")]
    [InlineData("function", "SELECT string_agg(name, ',') FROM people")]
    [InlineData("function", "SELECT bool_or(active) FROM people")]
    [InlineData("function", "SELECT count(*) FROM (SELECT uid, count_noise(*) FROM people GROUP BY uid) x")]
    [InlineData("order-type", $"{Count} WHERE name > 'A' AND name < 'B'")]
    [InlineData("order-type", $"{Count} WHERE name < surname")]
    [InlineData("like-pattern", $"{Count} WHERE name LIKE surname")]
    [InlineData("constant-range", $"{Count} WHERE age BETWEEN 30 AND 30")]
    [InlineData("constant-range", "SELECT count(*) FROM (SELECT age FROM people WHERE age > 10) x WHERE age < 20")]
    [InlineData("constant-range", $"SELECT count(*) FROM {Visits} AND age > 10 WHERE age < 20")]
    [InlineData("current-date", $"{Count} WHERE joined > current_date - 30")]
    [InlineData("constant-limits", $"{Count} WHERE height = 1e19")]
    [InlineData("constant-limits", $"{Count} WHERE CAST(joined AS DATE) = CAST(seen AS DATE) + 40000")]
    [InlineData("implicit-range", $"{Count} WHERE CAST(height * 2 AS INTEGER) = 11")]
    [InlineData("implicit-range", $"{Count} WHERE floor(round(height, 1)) = 11")]
    [InlineData("implicit-range", $"{Count} WHERE bucket(100 BY age) = 90")]
    [InlineData("implicit-range", $"{Count} WHERE CAST(joined + INTERVAL '1' HOUR AS DATE) = DATE '2016-01-01'")]
    [InlineData("implicit-range", "SELECT count(*) FROM (SELECT round(height) AS h FROM people) x WHERE h + 1 = 10")]
    [InlineData("aggregate-clear", "SELECT sum(h) FROM (SELECT height * 2 AS h FROM people) x")]
    [InlineData("aggregate-clear", "SELECT sum(1) FROM people")]
    [InlineData("aggregate-distinct", "SELECT sum(DISTINCT age) FROM people")]
    [InlineData("aggregate-distinct", "SELECT count(DISTINCT CASE WHEN age = 30 THEN 1 END) FROM people")]
    [InlineData("aggregate-list", "SELECT count(*) FROM (SELECT uid FROM people GROUP BY uid HAVING sum(age) <> 30) x")]
    [InlineData("aggregate-list", "SELECT count(*) FROM (SELECT uid, avg(age) a FROM people GROUP BY uid) x WHERE a IN (20, 30)")]
    [InlineData("case-result", "SELECT sum(age) FILTER (WHERE name = 'Bob') FROM people")]
    [InlineData("frequent-constants", "SELECT count(*) FILTER (WHERE name = 'Name3') FROM people")]
    [InlineData("isolating-in", "SELECT count(CASE WHEN email = 'p1@example.com' THEN 1 END) FROM people")]
    [InlineData("isolating-clear", "SELECT ssn % 2, count(*) FROM people GROUP BY 1")]
    [InlineData("isolating-clear", "SELECT count(*) FROM (SELECT uid, max(ssn) m FROM people GROUP BY uid) x WHERE m % 2 = 0")]
    [InlineData("isolating-clear", "SELECT avg(age) FROM (SELECT age FROM people ORDER BY abs(ssn - 100000007) LIMIT 10) x")]
    [InlineData("isolating-clear", $"{Count} WHERE people__id + 1 = 5002")]
    [InlineData("rare-negatives", "SELECT count(*) FROM (SELECT * FROM people WHERE name <> 'x') x WHERE email <> 'y'")]
    [InlineData("rare-negatives",
        $"{Count} p LEFT JOIN visits v ON p.uid = v.uid AND page = 'x' WHERE page IS NULL AND name <> 'y'")]
    [InlineData("rare-negatives", $"{Count} a LEFT JOIN people b ON a.uid = b.uid AND b.ssn BETWEEN 7 AND 8 WHERE a.name <> 'y'")]
    [InlineData("rare-negatives", $"{Count} WHERE uid <> age + 1 AND uid <> age + 2")]
    [InlineData("math-unsafe", $"{Count} WHERE power(0, abs(age - 79)) = 0")]
    [InlineData("math-unsafe", $"{Count} WHERE power(age - 37, 0.5) * 0 = 0")]
    [InlineData("math-unsafe", $"{Count} WHERE power(age - 37, -1) * 0 = 0")]
    [InlineData("join-constant", $"{Count} p LEFT JOIN (SELECT uid FROM visits WHERE 1 = 0) v ON p.uid = v.uid")]
    [InlineData("user-id-output", "SELECT * FROM people")]
    [InlineData("user-id-output", "SELECT age FROM people ORDER BY uid")]
    [InlineData("user-id-output", "SELECT DISTINCT people__id FROM people_orders")]
    [InlineData("user-id-output", "WITH x AS (SELECT uid AS n FROM people) SELECT CAST(n AS DOUBLE) FROM x")]
    [InlineData("join-same-user",
        $"{Count} a JOIN categories c ON a.category = c.category JOIN people b ON b.category = c.category",
        "join-same-user|Strict Joins")]
    [InlineData("join-same-user", $"{Count} p CROSS JOIN visits v LEFT JOIN visits w ON w.uid = p.uid AND w.uid = v.uid")]
    [InlineData("join-same-user", $"{Count} p JOIN visits v ON p.uid = v.uid + 1")]
    [InlineData("join-same-user", $"{Count} p JOIN visits v ON p.people__id = v.visits__id")]
    [InlineData("join-public", $"{Count} JOIN categories ON name = label")]
    [InlineData("join-public", $"{Count}, categories")]
    [InlineData("join-public", $"{Count} JOIN (VALUES (30), (31)) t(n) ON age = n")]
    [InlineData("join-public", $"{Count} p JOIN (SELECT * FROM categories LIMIT 1) c ON p.category = c.category")]
    [InlineData("or", $"{Count} p JOIN (SELECT * FROM categories WHERE label = 'a' OR label = 'b') c ON p.category = c.category")]
    [InlineData("join-constant", $"{Count} p LEFT JOIN (SELECT uid, 1 AS one FROM visits) v ON p.uid = v.uid")]
    [InlineData("subquery-user-id", "SELECT count(*) FROM (SELECT DISTINCT age FROM people) x")]
    [InlineData("subquery-user-id", "SELECT label FROM categories WHERE categories__id < (SELECT count(*) FROM people)")]
    [InlineData("subquery-in-expression", $"{Count} WHERE uid IN (SELECT uid FROM visits)")]
    [InlineData("subquery-in-expression", $"{Count} WHERE age = (SELECT 30)")]
    [InlineData("subquery-in-expression", "SELECT label FROM categories WHERE EXISTS (SELECT 1 FROM people WHERE ssn = 1)")]
    [InlineData("subquery-in-expression",
        "SELECT (SELECT count(*) FROM people p WHERE p.category = c.category) FROM categories c",
        "subquery-in-expression|subquery-user-id")]
    [InlineData("set-operation", "SELECT count(*) FROM (SELECT uid FROM people UNION ALL SELECT uid FROM visits) x")]
    [InlineData("set-operation", "SELECT count(*) FROM (SELECT uid FROM people EXCEPT SELECT uid FROM visits) x")]
    [InlineData("set-operation", "WITH RECURSIVE r AS (SELECT age FROM people UNION SELECT age FROM r) SELECT count(*) FROM r")]
    [InlineData("window", "SELECT age, row_number() OVER (ORDER BY ssn) FROM people")]
    [InlineData("explain-analyze", $"EXPLAIN ANALYZE {Count}")]
    [InlineData("or", "DECLARE n long; SET n := (SELECT count(*) FROM people WHERE age = 30 OR ssn = 1); SELECT n")]
    public void A_breach_is_refused_however_it_is_put(string rule, string sql, string? either = null) =>
        Refused(either ?? rule, sql);

    [Theory]
    [InlineData($"{Count} WHERE active AND NOT (age <> 30) AND name LIKE 'Bob' AND 10 <= height AND 20 > height")]
    [InlineData($"{Count} WHERE email IN ('p1@example.com', NULL)")]
    [InlineData($"{Count} WHERE 1 = 0")]
    [InlineData($"{Count} WHERE power(age - 30, 2) = 4 AND name <> surname AND age <> height AND name <> 'x'")]
    [InlineData($"{Count} p LEFT JOIN visits v ON p.uid = v.uid AND seconds BETWEEN 10 AND 20 WHERE name <> 'x'")]
    [InlineData($"{Count} WHERE name NOT ILIKE 'a%' AND concat(name, surname) = 'BobSurname1'")]
    [InlineData($"{Count} WHERE age >= 10 AND age > 15 AND age < 20.5 AND age < 90")]
    [InlineData($"{Count} WHERE joined BETWEEN '9990-01-01' AND '9999-12-31'")]
    [InlineData($"{Count} WHERE CAST(joined AS TIME) BETWEEN TIME '01:00:00' AND TIME '23:30:00'")]
    [InlineData($"{Count} WHERE ssn BETWEEN 1 AND 1000000000000000000")]
    [InlineData($"{Count} WHERE joined + INTERVAL '1' MONTH < seen")]
    [InlineData("SELECT label, count(*) FROM people LEFT JOIN categories USING (category) "
        + "WHERE label IN ('first', 'other') GROUP BY 1")]
    [InlineData("SELECT label, count(p.uid) FROM categories LEFT JOIN people p USING (category) GROUP BY 1")]
    [InlineData("SELECT n, count(*) FROM (SELECT p.uid, count(v.uid) n "
        + "FROM people p LEFT JOIN visits v USING (uid) GROUP BY 1) x GROUP BY 1")]
    [InlineData("SELECT count(*) FROM (SELECT uid, count(*) n, min(age) a FROM people GROUP BY 1) x WHERE n IN (1, 9) "
        + "AND a IN (20, 30)")]
    [InlineData("SELECT round(sd), count(*) FROM (SELECT uid, stddev(seconds) sd FROM visits GROUP BY uid) x GROUP BY 1")]
    [InlineData("SELECT category, rank() OVER (ORDER BY count(*) DESC), round(sum(age) * 1.0 / count(*), 1) "
        + "FROM people GROUP BY 1")]
    [InlineData("SELECT category, active, count(*) FROM people GROUP BY ROLLUP (category, active) ORDER BY 1, 2, 3")]
    [InlineData("SELECT name FROM people UNION SELECT page FROM visits ORDER BY 1")]
    [InlineData("SELECT 1, name FROM people ORDER BY age DESC NULLS FIRST, name LIMIT 7")]
    [InlineData("SELECT (SELECT count(*) FROM people), (SELECT count(*) FROM visits)")]
    [InlineData("DECLARE n long; SET n := (SELECT count(*) FROM people); SELECT n")]
    public void What_breaks_no_rule_gives_one_answer(string sql) => Accepted(sql);

    [Theory]
    [InlineData("CREATE VIEW v AS SELECT age + 1 AS a FROM people", "SELECT sum(a) FROM v", "aggregate-clear")]
    [InlineData("CREATE VIEW v AS SELECT * FROM people WHERE name <> 'x'", "SELECT count(*) FROM v WHERE name <> 'y'",
        "rare-negatives")]
    [InlineData("CREATE VIEW v AS SELECT coalesce(age, 0) AS a, name FROM people", "SELECT a FROM v", "function")]
    [InlineData("CREATE VIEW v AS SELECT coalesce(age, 0) AS a, name FROM people", "SELECT DISTINCT name FROM v", null)]
    [InlineData("CREATE VIEW v AS SELECT age, count(*) n FROM people GROUP BY 1", "SELECT max(n) FROM v WHERE age > 33", null)]
    [InlineData("CREATE PROC p(n integer) BEGIN SELECT count(*) FROM people WHERE age > n; END", "CALL p(3)", "constant-range")]
    [InlineData("SET privacy.allow_anonymizing_subqueries = true",
        "SELECT max(n) FROM (SELECT count(*) n FROM people GROUP BY age) x", null)]
    [InlineData("SET privacy.allow_anonymizing_subqueries = true",
        "SELECT (SELECT count(*) FROM people p WHERE p.category = c.category) FROM categories c", "subquery-in-expression")]
    [InlineData("SET privacy.allow_case = false", "SELECT count(*) FILTER (WHERE age = 30) FROM people", "case-disabled")]
    [InlineData("SET privacy.allow_rare_in = true", $"{Count} WHERE name IN ('Name3', 'Name4')", null)]
    [InlineData("SET privacy.allow_rare_in = true", $"{Count} WHERE ssn IN (1, 2)", "isolating-in")]
    [InlineData("SET privacy.max_rare_negatives = 0", $"{Count} WHERE email <> 'x'", "rare-negatives")]
    [InlineData("SET privacy.max_rare_negatives = 2", $"{Count} WHERE email NOT IN ('x', 'y')", null)]
    public void The_model_has_its_say(string model, string sql, string? rule)
    {
        if (rule is null)
            Accepted(sql, model);
        else
            Refused(rule, sql, model);
    }

    [Fact]
    public void A_parameter_is_judged_by_its_value()
    {
        var source = people.Source(SourceKind.Files);
        const string sql = $"{Count} WHERE name IN ('Bob', ?) AND age >= ? AND age < ?";

        Assert.Equal(
            source.Rows($"{Count} WHERE name IN ('Bob', 'Alice') AND age BETWEEN 20 AND 40"), source.Rows(sql, "Alice", 21, 39));
        Assert.Contains("frequent-constants", Fails("42501", () => source.Rows(sql, "Name3", 21, 39)).Message);
        Assert.Contains("constant-range", Fails("42501", () => source.Rows(sql, "Alice", 39, 21)).Message);
        Assert.Contains("constant-limits", Fails("42501", () => source.Rows(sql, "Alice", 0, double.NaN)).Message);
    }

    [Fact]
    public void A_refusal_says_where_and_what_to_write_instead()
    {
        var error = Fails("42501", () => people.Source(SourceKind.Files).Rows($"{Count}\nWHERE name = 'Bob' AND age > 10"));

        Assert.Equal((2, 24), (error.Line, error.Column));
        Assert.Contains("The privacy rule constant-range refuses `age > 10`.", error.Message);
        Assert.EndsWith("Write x >= 10 AND x < 20.", error.Message);
    }

    [Fact]
    public void The_size_of_a_bucket_is_aligned()
    {
        const string sql = "SELECT bucket(age BY {0}), count(*) FROM people GROUP BY 1";
        var source = people.Source(SourceKind.Files);

        Assert.Equal(["The size of the buckets of age was aligned to 20."], NoticesOf(sql.Replace("{0}", "15")));
        Assert.Equal(source.Rows(sql.Replace("{0}", "20")), source.Rows(sql.Replace("{0}", "15")));
    }

    [Fact]
    public void The_manual_lists_every_rule()
    {
        var manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "privacy.md"));
        var source =
            Directory.GetFiles(Path.Combine(Repository.Root, "src", "DocSql", "Privacy", "Judging")).Select(File.ReadAllText);
        var rules =
            source.SelectMany(code => Regex.Matches(code, @"new\(\s*""([a-z-]+)"",")).Select(rule => rule.Groups[1].Value);

        Assert.Contains("rare-negatives", rules);
        Assert.All(rules, rule => Assert.Matches($@"(?m)^\| [^|]*`{rule}`", manual));
    }

    private void Refused(string rule, string sql, string model = "")
    {
        foreach (var kind in Enum.GetValues<SourceKind>())
        {
            var error = Fails("42501", () => people.Source(kind, model, "Strict Joins=false").Rows(sql));
            Assert.Matches($"The privacy rule ({rule}) refuses `", error.Message);
        }
    }

    private void Accepted(string sql, string model = "")
    {
        var rows = people.Source(SourceKind.Files, model).Rows(sql);

        Assert.True(rows is not [] || sql.Contains("HAVING round", StringComparison.Ordinal));
        Assert.Equal(rows, people.Source(SourceKind.Server, model).Rows(sql));
    }

    private void HasRange(string sql, string low, string high)
    {
        var shown = people.Source(SourceKind.Files).Rows($"EXPLAIN {sql}");
        var asked =
            Regex.Matches(sql, @"(>=|<) (?:[A-Z]+ )?'?([0-9][0-9.:\- ]*?)'?(?: AND|$)").Select(end => end.Groups[2].Value);
        var wasAligned = asked.Select(end => end.Replace(" 00:00:00", "")).SequenceEqual(new[] { low, high }.Select(
            end => end.Replace(" 00:00:00", ""))) && sql.Contains(">=", StringComparison.Ordinal);

        Assert.Contains(shown, line => Regex.IsMatch(line, $@">= (\w+ ')?{low}'?\) AND .* < (\w+ ')?{high}'?\): static$"));
        Assert.Equal(wasAligned ? 0 : 1, NoticesOf(sql).Count);
        Assert.All(NoticesOf(sql), notice => Assert.Matches($@"^The range was aligned to {low} <= .+ < {high}\.$", notice));
    }

    private List<string> NoticesOf(string sql)
    {
        using var connection = people.Source(SourceKind.Files).OpenConnection();
        var notices = connection.Notices();
        connection.Rows(sql);
        return notices;
    }
}
