using DocSql.Tests.Discovery;

namespace DocSql.Tests.Provider;

/// <summary>Stored forms on which a server and the files could easily differ.</summary>
public sealed class AgreementTests : DiscoveryTest
{
    [Fact]
    public async Task A_document_key_is_found_by_its_JSON()
    {
        await Db.InsertAsync("c", "{ _id: { k: 1, s: 'x' }, a: [7] }", "{ _id: { k: 2, s: 'y' }, a: [8, 9] }");

        AssertRows("""SELECT value FROM c_a WHERE c__id = '{"k":2,"s":"y"}'""", "8", "9");
    }

    [Fact]
    public async Task A_UUID_key_is_found_by_a_range_or_a_prefix()
    {
        await Db.InsertAsync("c", "{ _id: UUID('00112233-4455-6677-8899-aabbccddeeff'), n: 1 }");

        AssertRows("SELECT n FROM c WHERE c__id > '0'", "1");
        AssertRows("SELECT n FROM c WHERE c__id LIKE '001%'", "1");
    }

    [Fact]
    public async Task A_regular_expression_beside_bytes_is_text()
    {
        await Db.InsertAsync("c", "{ _id: 1, v: BinData(0, 'AQ==') }", "{ _id: 2, v: /a/ }");

        AssertColumns("c", "*c__id INTEGER, v VARCHAR");
    }

    [Fact]
    public async Task A_decimal_is_found_whatever_its_trailing_zeros()
    {
        await Db.InsertAsync("c", "{ _id: 1, p: NumberDecimal('1.50'), m: NumberDecimal('1.50') }", "{ _id: 2, m: 'x' }");

        AssertRows("SELECT c__id FROM c WHERE p = 1.5", "1");
        AssertRows("SELECT c__id FROM c WHERE p IN (1.5, 3)", "1");
        AssertRows("SELECT c__id FROM c WHERE m <> '1.5'", "2");
    }

    [Fact]
    public async Task Null_sorts_first()
    {
        await Db.InsertAsync("c", "{ _id: 1, a: 1 }", "{ _id: 2 }", "{ _id: 3, a: 0 }");

        OnBoth(source => Assert.Equal(["NULL", "0", "1"], source.Rows("SELECT a FROM c ORDER BY a")));
    }

    [Fact]
    public async Task A_filter_may_nest_more_deeply_than_BSON()
    {
        await Db.InsertAsync("c", "{ _id: 1, a: 1, b: 1 }");
        var test = Enumerable.Range(0, 100).Aggregate("b = 1", (inner, _) => $"(a = 1 AND (b = 2 OR {inner}))");

        AssertRows($"SELECT c__id FROM c WHERE {test}", "1");
    }
}
