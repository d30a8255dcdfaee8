using DocSql.Tests.Sql.Runner;

namespace DocSql.Tests.Sql;

/// <summary>The case files prove something only if the runner can fail.</summary>
public sealed class CaseRunnerTests
{
    private const string Load = "load c\n{ _id: 1, s: 'NULL', d: 0.5 }\n{ _id: 2, s: 'a|b', d: 'stray' }\n\n";

    [Theory]
    [InlineData("query\nSELECT c__id FROM c\n----\n1", "server and files gave")]
    [InlineData("query\nSELECT c__id FROM c ORDER BY 1\n----\n2\n1", "server and files")]
    [InlineData("query\nSELECT s FROM c WHERE c__id = 1\n----\nNULL", "'NULL'")]
    [InlineData("query\nSELECT s FROM c WHERE c__id = 2\n----\na|b", @"'a\u007cb'")]
    [InlineData("query\nSELECT 1\n----\ntypes: BIGINT\n1", "types: INTEGER")]
    [InlineData("query\nSELECT 1 AS a\n----\nnames: b\n1", "names: a")]
    [InlineData("query\nSELECT 1\n----\n1\n----\n2", "server and files gave")]
    [InlineData("query\nnotice stray\nSELECT 1\n----\n1", "server and files gave")]
    [InlineData("options Scan Method=idForward;Scan Limit=1\n\nquery\nSELECT d FROM c\n----\n0.5\nNULL", "gave\nnotice")]
    [InlineData("query\nSELECT c__id FROM c WHERE CAST(s AS VARBINARY) = X'4e554c4c'\n----\n1", "server gave\nerror 0A000")]
    [InlineData("error 42703\nSELECT 1", "server and files gave")]
    [InlineData("error 42703\nSELECT * FROM nowhere", "error 42P01")]
    [InlineData("error 42P01 elsewhere\nSELECT * FROM nowhere", "error 42P01")]
    [InlineData("", "nothing to check")]
    public async Task Reports_a_record_that_does_not_hold(string record, string report) =>
        Assert.Contains(report, Assert.Single(await CaseRunner.RunAsync("t.slt", (Load + record).Split('\n'))));

    [Fact]
    public async Task Reports_every_failure_with_its_line()
    {
        var failures = await CaseRunner.RunAsync("t.slt", "# Why.\nerror 42601\nSELECT 1\n\nquery\nSELECT 1\n----".Split('\n'));

        Assert.Equal(["t.slt:2:", "t.slt:5:"], failures.Select(failure => failure.Split(' ')[0]));
    }

    [Theory]
    [InlineData("qeury\nSELECT 1\n----\n1")]
    [InlineData("query sorted\nSELECT 1\n----\n1")]
    [InlineData("query\nSELECT 1")]
    [InlineData("options Scan Limit=1\nquery\nSELECT 1\n----\n1")]
    [InlineData("error 42601\nSELECT\n----\n1")]
    public void Refuses_a_malformed_record(string text) =>
        Assert.StartsWith(
            "t.slt:1:", Assert.Throws<FormatException>(() => CaseParser.Parse("t.slt", text.Split('\n')).ToList()).Message);

    [Theory]
    [InlineData("SELECT a FROM t order\nby (a)", true)]
    [InlineData("SELECT a FROM (SELECT f(a) FROM t ORDER BY a)", false)]
    [InlineData("SELECT 'ORDER BY' -- ORDER BY", false)]
    public void Only_an_outer_ORDER_BY_fixes_the_order(string sql, bool isOrdered) =>
        Assert.Equal(isOrdered, CaseParser.HasOuterOrderBy(sql));
}
