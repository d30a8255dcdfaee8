using DocSql.Tests.Provider;
using static DocSql.Tests.Bridge.Clients;
using static DocSql.Tests.Bridge.Served;

namespace DocSql.Tests.Bridge;

/// <summary>The shapes of SQL that Power BI is reported to write, each beside what a person would.</summary>
[Collection(nameof(Served))]
public sealed class PowerBiTests(Served served)
{
    private static readonly Dictionary<string, (string Generated, string Plain)> Shapes = new()
    {
        ["visual"] = (
            """
            select "_"."branch", "_"."a0", "_"."a1" from (
              select "rows"."branch" as "branch", sum(cast("rows"."age" as decimal)) as "a0", count(1) as "a1"
              from (select "$Table"."branch", "$Table"."age" from "public"."accounts" "$Table") "rows" group by "branch") "_"
            where not "_"."a0" is null or not "_"."a1" is null order by "_"."a0" desc limit 1000001
            """,
            "SELECT branch, sum(age), count(*) FROM accounts GROUP BY 1 ORDER BY 2 DESC"),
        ["relationship"] = (
            """
            select "$Inner"."branch", sum("$Outer"."amount") as "a0" from "public"."accounts_orders" "$Outer"
            inner join (select "branch", "accounts__id" as "k" from "public"."accounts"
              group by "branch", "accounts__id") "$Inner"
              on "$Outer"."accounts__id" = "$Inner"."k" or "$Outer"."accounts__id" is null and "$Inner"."k" is null
            group by "$Inner"."branch" order by 1
            """,
            "SELECT branch, sum(amount) FROM accounts JOIN accounts_orders USING (accounts__id) GROUP BY 1 ORDER BY 1"),
        ["relationship with a public table"] = (
            """
            select "$Inner"."name", count(1) from "public"."accounts" "$Outer"
            inner join (select "name", "branches__id" as "k" from "public"."branches" group by "name", "branches__id") "$Inner"
              on "$Outer"."branch" = "$Inner"."k" or "$Outer"."branch" is null and "$Inner"."k" is null
            group by "$Inner"."name" order by 1
            """,
            "SELECT * FROM clients_by_branch ORDER BY 1"),
        ["slicer"] = (
            """
            select "_"."age" as "c1" from (
              select "age", case when "o0" is not null then "o0" else 0 end as "t0_0",
                case when "o0" is null then 0 else 1 end as "t1_0"
              from (select "age", "age" as "o0" from "public"."accounts" group by "age", "o0") "rows") "_"
            order by "_"."t0_0", "_"."t1_0" limit 501
            """,
            "SELECT DISTINCT age FROM accounts ORDER BY 1"),
        ["distinct count"] = (
            """
            select count(distinct("rows"."age")) + max(case when "rows"."age" is null then 1 else 0 end) as "a0"
            from (select "age" from "public"."accounts" "$Table") "rows"
            """,
            "SELECT count(DISTINCT age) FROM accounts"),
        ["range"] = (
            """
            select sum("rows"."age") from (
              select * from (select * from "public"."accounts" "_" where "_"."opened" < timestamp '2022-01-01 00:00:00') "_"
              where "_"."opened" >= timestamp '2021-01-01 00:00:00') "rows"
            """,
            "SELECT sum(age) FROM accounts WHERE year(opened) = 2021"),
        ["contains"] = (
            """
            select sum("amount") from "public"."accounts_orders" "_"
            where strpos(case when "_"."purpose" is not null then "_"."purpose" else '' end, 'an') > 0
            """,
            "SELECT sum(amount) FROM accounts_orders WHERE purpose LIKE '%an%'"),
    };

    public static TheoryData<string> Names => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_shape_gets_the_answer_of_the_plain_question(string name)
    {
        foreach (var (user, access) in new[] { (Owner, "Full"), (Analyst, "Anonymized") })
        {
            using var source = new DocSqlDataSource($"{served.Source};Access={access}");
            using var connection = served.Open(Client.Npgsql4, user);
            var expected = source.Rows(Shapes[name].Plain);

            Assert.Contains(expected, row => !row.Contains("NULL", StringComparison.Ordinal));
            Assert.Equal(expected, connection.Query(Shapes[name].Generated));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_provider_alone_refuses_it_under_anonymization(string name)
    {
        using var source = new DocSqlDataSource(served.Source);

        Shortcuts.Fails("42501", () => source.Rows(Shapes[name].Generated));
    }

    [Theory]
    [InlineData("constant-range", "select count(1) from (select * from accounts where age >= 30) _")]
    [InlineData("constant-range", "select count(1) from (select * from accounts where age >= 30 limit 50) _ where age < 40")]
    [InlineData("constant-range", "select count(1) from accounts a left join (select * from accounts_orders where amount > 1) o "
        + "on a.accounts__id = o.accounts__id where amount < 50")]
    [InlineData("or", "select count(1) from accounts a join accounts b "
        + "on a.accounts__id = b.accounts__id and (a.age = b.branch or a.age is null and b.branch is null)")]
    [InlineData("function", "select count(1) from accounts where not strpos(email, 'client1@') > 0")]
    [InlineData("function", "select count(1) from accounts where strpos(email, '') > 0")]
    [InlineData("aggregate-clear", "select sum(power(age, 2)) from accounts")]
    public void What_is_not_that_shape_is_still_refused(string rule, string sql) =>
        Assert.Contains($"rule {rule} refuses", Refuses("42501", () => served.Rows(sql, Analyst)));

    [Theory]
    [InlineData("clients", "1")]
    [InlineData("others", "0")]
    public async Task A_distinct_count_takes_in_null_only_when_enough_people_have_it(string column, string expected)
    {
        await using var db = await Engine.TestDatabase.CreateAsync();
        await db.InsertAsync("p", [.. Enumerable.Range(1, 40).Select(i =>
            $"{{ _id: {i}, clients: {(i > 20 ? "1" : "null")}, others: {(i > 1 ? "1" : "null")} }}")]);
        using var folder = new Sources.ExportFolder();
        var model = folder.Write("model", "CREATE TABLE p (p__id @user_id)");
        var port = await served.StartAsync(
            served.Options with { Source = db.ConnectionString(SourceKind.Server, $"Model={model};{Privacy.Population.Salt}") });
        using var connection = Client.Npgsql4.Open(port, Analyst, Password);

        Assert.Equal([expected], connection.Query($"select max(case when {column} is null then 1 else 0 end) from p"));
    }

    [Fact]
    public async Task A_model_can_forbid_anonymizing_subqueries()
    {
        using var folder = new Sources.ExportFolder();
        var model = folder.Write(
            "model", "CREATE TABLE accounts (accounts__id @user_id); SET privacy.allow_anonymizing_subqueries = false");
        var port = await served.StartAsync(served.Options with { Source = $"{served.Source};Model={model}" });
        using var connection = Client.Npgsql4.Open(port, Analyst, Password);

        Assert.Contains("subquery-user-id", Refuses("42501", () => connection.Query(Shapes["visual"].Generated)));
    }

    [Fact]
    public void A_wrapped_query_of_ones_own_gives_its_first_row()
    {
        const string sql = "SELECT branch, count(*) FROM accounts GROUP BY 1 ORDER BY 2 DESC";

        Assert.Equal(served.Rows(sql, Analyst)[..1], served.Rows($"select * from ({sql}) \"_\" limit 1", Analyst));
    }
}
