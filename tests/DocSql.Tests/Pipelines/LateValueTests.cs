using DocSql.Tests.Engine;
using DocSql.Tests.Provider;

namespace DocSql.Tests.Pipelines;

/// <summary>However a pipeline saves on its checks, it notices each value that discovery did not see and that counts.</summary>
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
    public async Task A_sum_takes_what_converts_without_loss(SourceKind kind, string late, string expected) =>
        Assert.Equal(expected, await AnswerAsync(kind, late, "SELECT SUM(n) FROM t"));

    [Theory]
    [OnBoth("{ n: '10' }", "10 9", "9")]
    [OnBoth("{ n: '5' }", "9 5", "5")]
    [OnBoth("{ n: 5.0 }", "9 5", "5")]
    [OnBoth("{ n: 9.5 }", "9 1", "1")]
    [OnBoth("{ n: 0.5 }", "9 1", "1")]
    [OnBoth("{ n: NumberLong('5000000000') }", "9 1", "1")]
    [OnBoth("{ n: [20] }, { n: [] }, { n: MinKey }, { n: NaN }", "9 1", "1")]
    [OnBoth("{ n: { x: 1 } }, { n: 3 }", "9 3", "3")]
    public async Task The_greatest_are_those_that_are_read_as_such(SourceKind kind, string late, string two, string second)
    {
        Assert.Equal(two, await AnswerAsync(kind, late, "SELECT n FROM t ORDER BY n DESC LIMIT 2"));
        Assert.Equal(second, await AnswerAsync(kind, late, "SELECT n FROM t ORDER BY n DESC LIMIT 1 OFFSET 1"));
    }

    [Theory]
    [OnBoth]
    public async Task A_later_filter_does_not_hide_a_value_that_took_the_place_of_another(SourceKind kind) => Assert.Equal(
        "1",
        await AnswerAsync(kind, "{ n: 9.5 }", "SELECT n FROM (SELECT n, d FROM t ORDER BY n DESC LIMIT 2) s WHERE d = 0.5E0"));

    [Theory]
    [OnBoth]
    public async Task A_double_among_decimals_is_sorted_as_it_is_shown(SourceKind kind) =>
        Assert.Equal("0.3", await AnswerAsync(kind, "{ m: 0.3 }", "SELECT m FROM t ORDER BY m DESC LIMIT 1"));

    [Theory]
    [OnBoth("n > 2", "{ n: 2.5 }, { n: [5] }, { n: NumberLong('5000000000') }", "1")]
    [OnBoth("n > 2", "{ n: '5' }, { n: 5.0 }, { n: 2 }", "3")]
    [OnBoth("2 >= n AND n > 1", "{ n: 2 }, { n: 1.5 }, { n: [0, 2, 3] }", "1")]
    [OnBoth("n >= 1 AND n > 1", "{ n: null }", "1")]
    [OnBoth("n IS NOT NULL", "{ n: [5] }, { n: 2.5 }, { n: null }, { n: '5' }", "3")]
    [OnBoth("d < 1.0E0", "{ d: NaN }, { d: [0.5] }, { d: 0 }", "3")]
    [OnBoth("d > 1.0E0", "{ d: NaN }, { d: Infinity }, { d: [2.5] }", "2")]
    [OnBoth("w > TIMESTAMP '2020-06-01 00:00:00'", "{ w: { $date: { $numberLong: '999999999999999999' } } }", "1")]
    [OnBoth("w < TIMESTAMP '2020-06-01 00:00:00'", "{ w: { $date: { $numberLong: '-999999999999999999' } } }", "1")]
    [OnBoth("w IS NOT NULL", "{ w: [ISODate('2020-01-01T00:00:00Z')] }, { w: 5 }", "2")]
    public async Task A_range_takes_what_is_read_as_within_it(SourceKind kind, string test, string late, string count) =>
        Assert.Equal(count, await AnswerAsync(kind, late, $"SELECT COUNT(*) FROM t WHERE {test}"));

    private static async Task<string> AnswerAsync(SourceKind kind, string late, string sql)
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync(
            "t",
            "{ _id: 1, n: 1, d: 0.5, m: NumberDecimal('0.29999999999999999'), w: ISODate('2020-01-01T00:00:00Z') }",
            "{ _id: 2, n: 9, d: 1.5, w: ISODate('2021-01-01T00:00:00Z') }");
        await db.InsertAsync("t", late.Replace("}, {", "}\n{").Split('\n'));
        await using var source = db.Source(kind, "Scan Method=idForward;Scan Limit=2");
        return string.Join(' ', source.Rows(sql));
    }
}
