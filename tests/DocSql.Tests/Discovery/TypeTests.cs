using DocSql.Tests.Provider;

namespace DocSql.Tests.Discovery;

public sealed class TypeTests : DiscoveryTest
{
    private const string Long = "NumberLong(5)";
    private const string Exact = "NumberDecimal('1.50')";
    private const string Date = "ISODate('2024-05-06T07:08:09Z')";
    private const string Stamp = "Timestamp(60, 1)";
    private const string Bytes = "BinData(0, 'AQI=')";
    private const string Id = "ObjectId('0123456789abcdef01234567')";

    [Fact]
    public async Task Each_stored_type_has_a_column_type()
    {
        (string Stored, string Type, string Shown)[] cases =
        [
            ("true", "BOOLEAN", "True"), ("4", "INTEGER", "4"), (Long, "BIGINT", "5"), ("2.5", "DOUBLE", "2.5"),
            (Exact, "DECIMAL", "1.50"), (Date, "TIMESTAMP", "2024-05-06T07:08:09"), (Stamp, "TIMESTAMP", "1970-01-01T00:01:00"),
            (Bytes, "VARBINARY", "0102"), ("'é'", "VARCHAR", "é"), (Id, "VARCHAR", "0123456789abcdef01234567"),
            ("UUID('00112233-4455-6677-8899-aabbccddeeff')", "VARCHAR", "00112233-4455-6677-8899-aabbccddeeff"),
            ("/a/i", "VARCHAR", """{"$regularExpression":{"pattern":"a","options":"i"}}"""),
            ("MinKey", "VARCHAR", """{"$minKey":1}"""), ("{ $code: 'f()' }", "VARCHAR", """{"$code":"f()"}"""),
            ("null", "VARCHAR", "NULL"),
        ];
        await Db.InsertAsync("c", Document(1, cases.Select(each => each.Stored)));

        AssertColumns("c", Columns(cases.Select(each => each.Type)));
        AssertRows("SELECT * FROM c", $"1|{string.Join('|', cases.Select(each => each.Shown))}");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Mixed_types_take_their_least_upper_bound_in_either_order(bool isReversed)
    {
        (string First, string Second, string Type)[] cases =
        [
            ("null", "true", "BOOLEAN"), ("null", Date, "TIMESTAMP"), ("true", "4", "INTEGER"), ("true", Long, "BIGINT"),
            ("4", Long, "BIGINT"), ("4", "2.5", "DOUBLE"), ("true", "2.5", "DOUBLE"), (Long, "2.5", "DECIMAL"),
            (Long, Exact, "DECIMAL"), ("2.5", Exact, "DECIMAL"), ("4", Exact, "DECIMAL"), (Exact, "'x'", "VARCHAR"),
            ("true", "'x'", "VARCHAR"), (Date, Stamp, "TIMESTAMP"), (Date, "4", "VARCHAR"), (Date, "'x'", "VARCHAR"),
            (Id, "'x'", "VARCHAR"), (Id, "4", "VARCHAR"), ("'x'", Bytes, "VARBINARY"), ("4", Bytes, "VARBINARY"),
            (Date, Bytes, "VARBINARY"), ("{ x: 1 }", "[1]", "VARCHAR"), ("{ x: 1 }", "4", "VARCHAR"), ("[1]", "'x'", "VARCHAR"),
            ("{ x: 1 }", Bytes, "VARBINARY"), ("[1]", Bytes, "VARBINARY"),
        ];
        await Db.InsertAsync(
            "c",
            Document(1, cases.Select(each => isReversed ? each.Second : each.First)),
            Document(2, cases.Select(each => isReversed ? each.First : each.Second)));

        AssertTables("c");
        AssertColumns("c", Columns(cases.Select(each => each.Type)));
        OnBoth(source => Assert.Equal(2, source.Rows("SELECT * FROM c").Sum(row => row.Split("NULL").Length - 1)));
    }

    [Fact]
    public async Task Promotion_loses_no_digit()
    {
        await Db.InsertAsync("c", "{ _id: 1, n: NumberLong('9007199254740993') }", "{ _id: 2, n: 0.1 }", "{ _id: 3, n: true }");

        AssertRows("SELECT n FROM c", "9007199254740993", "0.1", "1");
    }

    [Fact]
    public async Task A_conflict_leaves_JSON_and_no_table_below_it()
    {
        await Db.InsertAsync("c", "{ _id: 1, f: { o: { a: [1] } } }", "{ _id: 2, f: ['a', { b: [2] }] }", "{ _id: 3, f: 'x' }");

        AssertTables("c");
        AssertRows("SELECT f FROM c", """{"o":{"a":[1]}}""", """["a",{"b":[2]}]""", "x");
    }

    [Fact]
    public async Task Elements_of_mixed_kind_or_depth_are_text_at_the_shallowest_level()
    {
        await Db.InsertAsync("c", "{ _id: 1, a: [1, { x: [2] }], b: [[1], [[2]]], d: [[1], 2] }");

        AssertTables("c", "c_a", "c_b", "c_d");
        AssertColumns("c_b", "*c__id INTEGER, *b_index_lvl_0 BIGINT, *b_index_lvl_1 BIGINT, value VARCHAR");
        AssertRows("SELECT * FROM c_a", "1|0|1", """1|1|{"x":[2]}""");
        AssertRows("SELECT * FROM c_b", "1|0|0|1", "1|1|0|[2]");
        AssertRows("SELECT * FROM c_d", "1|0|[1]", "1|1|2");
    }

    [Fact]
    public async Task Nulls_and_empty_arrays_decide_no_type()
    {
        await Db.InsertAsync(
            "c", "{ _id: 1, e: [], a: [], b: [null], o: null }", "{ _id: 2, a: [{ x: 1 }], b: [2], o: { y: 3 } }");

        AssertColumns("c", "*c__id INTEGER");
        AssertColumns("c_e", "*c__id INTEGER, *e_index_lvl_0 BIGINT, value VARCHAR");
        AssertColumns("c_a", "*c__id INTEGER, *a_index_lvl_0 BIGINT, x INTEGER");
        AssertColumns("c_b", "*c__id INTEGER, *b_index_lvl_0 BIGINT, value INTEGER");
        AssertColumns("c_o", "*c__id INTEGER, y INTEGER");
    }

    [Fact]
    public async Task A_child_has_a_row_for_each_document_or_element_that_is_there()
    {
        await Db.InsertAsync(
            "c",
            "{ _id: 1 }",
            "{ _id: 2, o: null, a: null, s: null }",
            "{ _id: 3, o: {}, a: [], s: [] }",
            "{ _id: 4, o: { p: { x: 1 } }, a: [null, {}, { x: 1 }], s: [null, 1] }");

        AssertRows("SELECT * FROM c_o", "3", "4");
        AssertRows("SELECT * FROM c_a", "4|1|NULL", "4|2|1");
        AssertRows("SELECT * FROM c_s", "4|0|NULL", "4|1|1");
    }

    [Fact]
    public async Task An_ObjectId_is_found_by_its_text_and_unequal_to_no_other()
    {
        const string text = "'0123456789abcdef01234567'";
        await Db.InsertAsync("c", $"{{ _id: 1, r: {Id}, a: [{Id}] }}", $"{{ _id: 2, r: {text} }}", "{ _id: 3, r: 'x' }");

        AssertRows($"SELECT c__id FROM c WHERE r = {text}", "1", "2");
        AssertRows($"SELECT c__id FROM c WHERE r <> {text}", "3");
        AssertRows($"SELECT c__id FROM c_a WHERE value = {text}", "1");
    }

    [Fact]
    public async Task A_key_is_nullable_when_a_document_has_a_null_one()
    {
        await Db.InsertAsync("c", "{ _id: null }", "{ _id: 1 }");

        AssertRows("SHOW COLUMNS FROM c", "c__id|INTEGER|True|True|$._id|False|NULL|NULL");
        AssertRows("SELECT * FROM c", "NULL", "1");
    }

    private static string Document(int id, IEnumerable<string> values) =>
        $"{{ _id: {id}, {string.Join(", ", values.Select((value, i) => $"f{i}: {value}"))} }}";

    private static string Columns(IEnumerable<string> types) =>
        $"*c__id INTEGER, {string.Join(", ", types.Select((type, i) => $"f{i} {type}"))}";
}
