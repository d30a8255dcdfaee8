using DocSql.Tests.Provider;

namespace DocSql.Tests.Discovery;

public sealed class NamingTests : DiscoveryTest
{
    [Fact]
    public async Task Each_object_and_array_is_a_table_that_repeats_the_keys_above_it()
    {
        await Db.InsertAsync("c", "{ _id: 1, n: 2, o: { _id: 3, p: { x: 4 } }, a: [{ y: 5, b: [6, 7], q: { z: 8 } }] }");

        OnBoth(source => Assert.Equal(
            ["c|c|$", "c_o|c|$.o", "c_o_p|c|$.o.p", "c_a|c|$.a[*]", "c_a_b|c|$.a[*].b[*]", "c_a_q|c|$.a[*].q"],
            source.Rows("SHOW TABLES")));
        AssertColumns("c", "*c__id INTEGER, n INTEGER");
        AssertColumns("c_o", "*c__id INTEGER, _id INTEGER");
        AssertColumns("c_o_p", "*c__id INTEGER, x INTEGER");
        AssertColumns("c_a", "*c__id INTEGER, *a_index_lvl_0 BIGINT, y INTEGER");
        AssertColumns("c_a_q", "*c__id INTEGER, *a_index_lvl_0 BIGINT, z INTEGER");
        OnBoth(source => Assert.Equal(
            [
                "c__id|INTEGER|False|True|$._id|False|NULL|NULL",
                "a_index_lvl_0|BIGINT|False|True|$.a[*]|False|NULL|NULL",
                "a_b_index_lvl_0|BIGINT|False|True|$.a[*].b[*]|False|NULL|NULL",
                "value|INTEGER|True|False|$.a[*].b[*]|False|NULL|NULL",
            ],
            source.Rows("SHOW COLUMNS FROM c_a_b")));
        AssertRows("SELECT * FROM c_a_b", "1|0|0|6", "1|0|1|7");
        AssertRows("SELECT * FROM c_o", "1|3");
    }

    [Fact]
    public async Task The_key_is_named_after_the_last_part_of_a_dotted_collection()
    {
        await Db.InsertAsync("fs.files", "{ _id: 1, meta: { tags: ['x'] } }");

        AssertTables("fs_files", "fs_files_meta", "fs_files_meta_tags");
        AssertColumns("fs_files_meta_tags", "*files__id INTEGER, *meta_tags_index_lvl_0 BIGINT, value VARCHAR");
    }

    [Fact]
    public async Task Fields_come_in_the_order_in_which_they_were_first_seen()
    {
        await Db.InsertAsync("c", "{ _id: 1, z: 1, m: 1 }", "{ _id: 2, a: 1, m: 1, z: 1 }");

        AssertColumns("c", "*c__id INTEGER, z INTEGER, m INTEGER, a INTEGER");
    }

    [Fact]
    public async Task An_array_of_arrays_is_one_table_however_many_are_sampled()
    {
        await Db.InsertAsync("c", "{ _id: 1, a: [[1, 2], [], [3]] }", "{ _id: 2, a: [null, [4]], b: [[[{ x: 5 }]]] }");

        AssertTables("c", "c_a", "c_b");
        AssertColumns("c_a", "*c__id INTEGER, *a_index_lvl_0 BIGINT, *a_index_lvl_1 BIGINT, value INTEGER");
        AssertColumns("c_b", "*c__id INTEGER, *b_index_lvl_0 BIGINT, *b_index_lvl_1 BIGINT, *b_index_lvl_2 BIGINT, x INTEGER");
        AssertRows("SELECT * FROM c_a", "1|0|0|1", "1|0|1|2", "1|2|0|3", "2|1|0|4");
    }

    [Fact]
    public async Task A_field_named_value_stays_a_field()
    {
        await Db.InsertAsync("c", "{ _id: 1, a: [{ value: 1 }] }", "{ _id: 2, a: [{ value: 2, unit: 'g' }] }");

        AssertColumns("c_a", "*c__id INTEGER, *a_index_lvl_0 BIGINT, value INTEGER, unit VARCHAR");
        AssertRows("SELECT * FROM c_a", "1|0|1|NULL", "2|0|2|g");
    }

    [Fact]
    public async Task A_document_as_the_key_is_one_column_of_JSON()
    {
        await Db.InsertAsync("c", "{ _id: { k: 1, s: 'x' }, a: [7] }", "{ _id: { k: 2, s: 'y' }, a: [8, 9] }");

        AssertTables("c", "c_a");
        AssertColumns("c", "*c__id VARCHAR");
        AssertRows("SELECT c.c__id, value FROM c JOIN c_a USING (c__id) WHERE value < 8", """{"k":1,"s":"x"}|7""");
    }

    [Fact]
    public async Task Names_keep_their_case_and_their_odd_characters()
    {
        await Db.InsertAsync("Odd one", """
            { _id: 1, a: 1, A: 2, 'x y': 3, 'q"r': 4, 'é😀': 5, 'd.e': 6, '$f': 7, '': 8, '0': 9, 'g.h': [{ '$i': 10 }] }
            """);

        AssertTables("Odd one", "Odd one_g_h");
        AssertRows(
            """SELECT a, A, "x y", "q""r", "é😀", "d.e", "$f", _, "0" FROM "Odd one" WHERE "d.e" + "$f" + _ = 21""",
            "1|2|3|4|5|6|7|8|9");
        AssertRows("""SELECT g_h_index_lvl_0, "$i" FROM "Odd one_g_h" """, "0|10");
    }

    [Fact]
    public async Task An_unquoted_name_finds_a_table_in_another_case()
    {
        await Db.InsertAsync("Orders", "{ _id: 1, Items: [5] }");

        AssertRows("SELECT VALUE FROM orders_items", "5");
        AssertRows("SELECT * FROM ORDERS", "1");
    }

    [Fact]
    public async Task The_mappings_that_the_JDBC_driver_stores_are_not_tables()
    {
        await Db.InsertAsync("_sqlSchemas", "{ _id: 1 }");
        await Db.InsertAsync("_sqlTableSchemas", "{ _id: 1 }");
        await Db.InsertAsync("_other", "{ _id: 1 }");

        AssertTables("_other");
    }
}
