using DocSql.Tests.Engine;
using DocSql.Tests.Provider;

namespace DocSql.Tests.Pipelines;

/// <summary>A statement that runs again with other values finds the rows of those, whatever it sought before.</summary>
public sealed class RepeatedKeyTests
{
    private static readonly string[] Documents =
    [
        "{ _id: 1, n: 7, m: 7, s: '7', d: NumberDecimal('0.10'), o: { x: 1 } }",
        "{ _id: 2, n: 0, m: 1, s: '[1]', d: NumberDecimal('2'), o: { x: 2 } }",
        "{ _id: 3, n: '7', m: 6, s: 7, d: 2, o: [{ x: 1 }] }",
        "{ _id: 4, n: [7], m: 0, s: [1], d: '0.1', o: { x: [1] } }",
        "{ _id: 5, n: 7.0, m: null, s: '$s', o: { x: '1' } }",
        "{ _id: 6, n: null, s: '' }",
    ];

    [Theory]
    [OnBoth("n = $1", new object?[] { 7, 0, null, 8, 7 }, "1 3 5;2;;;1 3 5")]
    [OnBoth("$1 = n", new object?[] { 7.0, 7.5, 0.0 }, "1 3 5;;2")]
    [OnBoth("n = $1 + 1", new object?[] { 6, -1, null }, "1 3 5;2;")]
    [OnBoth("n = $1 AND m = $1", new object?[] { 0, 7 }, ";1")]
    [OnBoth("n = $1 AND n = $1 * 2", new object?[] { 7, 0 }, ";2")]
    [OnBoth("n = $1 AND n > 0", new object?[] { 0, 7 }, ";1 3 5")]
    [OnBoth("n = $1 AND n IN (0, 8)", new object?[] { 7, 0 }, ";2")]
    [OnBoth("n = $1 AND m < 7", new object?[] { 7, 0 }, "3;2")]
    [OnBoth("n = m + $1", new object?[] { 0, 1, -1 }, "1;3;2")]
    [OnBoth("s = $1", new object?[] { "7", "[1]", "$s", "", "7" }, "1 3;2 4;5;6;1 3")]
    [OnBoth("d = CAST($1 AS DECIMAL)", new object?[] { "2.0", "0.1", "3" }, "2 3;1 4;")]
    [OnBoth("t__id = $1", new object?[] { 3, 9, null, 1 }, "3;;;1")]
    public async Task Each_value_finds_its_rows(SourceKind kind, string condition, object?[] values, string expected)
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("t", Documents);
        await using var source = db.Source(kind, "Scan Method=idForward;Scan Limit=2");

        Assert.Equal(expected, Found(source, $"SELECT t__id FROM t WHERE {condition}", values));
    }

    [Theory]
    [OnBoth]
    public async Task A_nested_field_is_not_sought_in_arrays(SourceKind kind)
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("t", Documents);
        await using var source = db.Source(kind, "Scan Method=idForward;Scan Limit=2");

        Assert.Equal("1 5;2;", Found(source, "SELECT t__id FROM t_o WHERE x = $1", [1, 2, 3]));
    }

    private static string Found(DocSqlDataSource source, string sql, object?[] values) =>
        string.Join(';', values.Select(value => string.Join(' ', source.Rows(sql, [value]).Order())));
}
