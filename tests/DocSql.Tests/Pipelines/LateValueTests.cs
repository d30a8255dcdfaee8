using DocSql.Tests.Engine;
using DocSql.Tests.Provider;

namespace DocSql.Tests.Pipelines;

/// <summary>A sum that is checked for each group still notices each value that discovery did not see.</summary>
public sealed class LateValueTests
{
    [Theory]
    [OnBoth("{ n: null }, { }", "10")]
    [OnBoth("{ n: undefined }", "10")]
    [OnBoth("{ n: NumberLong(5) }", "15")]
    [OnBoth("{ n: NumberLong('5000000000') }", "10")]
    [OnBoth("{ n: 5.0 }", "15")]
    [OnBoth("{ n: 2.5 }, { n: 2.5 }", "10")]
    [OnBoth("{ n: NumberDecimal('2.5') }, { n: NumberDecimal('2.5') }", "10")]
    [OnBoth("{ n: NaN }", "10")]
    [OnBoth("{ n: '5' }", "15")]
    [OnBoth("{ n: [5] }", "10")]
    [OnBoth("{ n: MinKey }", "10")]
    [OnBoth("{ n: 2147483647 }, { n: 2147483647 }", "4294967304")]
    public async Task A_sum_takes_what_converts_without_loss(SourceKind kind, string late, string expected)
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("t", "{ _id: 1, n: 1 }", "{ _id: 2, n: 9 }");
        await db.InsertAsync("t", late.Replace("}, {", "}\n{").Split('\n'));
        await using var source = db.Source(kind, "Scan Method=idForward;Scan Limit=2");

        Assert.Equal([expected], source.Rows("SELECT SUM(n) FROM t"));
    }
}
