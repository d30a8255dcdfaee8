using DocSql.Tests.Engine;
using MongoDB.Bson;

namespace DocSql.Tests.Provider;

/// <summary>A long run of documents of one layout does not hide the one that differs.</summary>
public sealed class RepeatedLayoutTests
{
    private const int Count = 400, Odd = 333;
    private const string Sampled = "Scan Method=idForward;Scan Limit=10";

    [Theory]
    [OnBoth("{ a: 1, b: 2.5, c: ISODate('2020-01-02T00:00:00Z') }", "1|2.5|2020-01-02T00:00:00", 0)]
    [OnBoth("{ c: ISODate('2020-01-02T00:00:00Z'), b: 2.5, a: 1 }", "1|2.5|2020-01-02T00:00:00", 0)]
    [OnBoth("{ a: 1, b: NumberLong(2), c: ISODate('2020-01-02T00:00:00Z') }", "1|2|2020-01-02T00:00:00", 0)]
    [OnBoth("{ a: 1, b: ISODate('2020-01-02T00:00:00Z'), c: 2.5 }", "1|NULL|NULL", 2)]
    [OnBoth("{ a: 1, b: 2.5, c: { $date: { $numberLong: '999999999999999999' } } }", "1|2.5|NULL", 1)]
    [OnBoth("{ x: 1, b: 2.5, c: ISODate('2020-01-02T00:00:00Z') }", "NULL|2.5|2020-01-02T00:00:00", 0)]
    [OnBoth("{ a: 1, b: 'two', c: null }", "1|NULL|NULL", 1)]
    [OnBoth("{ }", "NULL|NULL|NULL", 0)]
    public async Task Each_document_is_read_as_it_is(SourceKind kind, string odd, string expected, int notices)
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("t", Documents(odd));
        await using var source = db.Source(kind, Sampled);
        await using var connection = source.OpenConnection();
        var seen = connection.Notices();

        var rows = connection.Rows("SELECT t__id, a, b, c FROM t");

        string Row(int n) => n == Odd ? $"{n}|{expected}" : $"{n}|{-n}|{n}.5|{n + 1000}-01-01T00:00:00";
        Assert.Equal(Enumerable.Range(0, Count).Select(Row).Order(), rows.Order());
        Assert.Equal(notices, seen.Count);
    }

    [Theory]
    [OnBoth]
    public async Task A_value_that_does_not_fit_is_an_error_if_that_is_asked_for(SourceKind kind)
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("t", Documents("{ a: 1, b: 2.5, c: { $date: { $numberLong: '999999999999999999' } } }"));
        await using var source = db.Source(kind, $"{Sampled};Type Mismatch=Error");

        Shortcuts.Fails("22005", () => source.Rows("SELECT a, b, c FROM t"));
    }

    private static IEnumerable<BsonDocument> Documents(string odd) => Enumerable.Range(0, Count).Select(n =>
        new BsonDocument("_id", n).AddRange(n == Odd
            ? BsonDocument.Parse(odd)
            : new() { ["a"] = -n, ["b"] = n + 0.5, ["c"] = new DateTime(n + 1000, 1, 1, 0, 0, 0, DateTimeKind.Utc) }));
}
