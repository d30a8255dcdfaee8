namespace DocSql.Tests.Discovery;

/// <summary>The rules of the Amazon DocumentDB JDBC driver for names of more than 128 characters.</summary>
public sealed class LongNameTests : DiscoveryTest
{
    [Fact]
    public async Task A_name_of_128_characters_is_whole()
    {
        await Db.InsertAsync("c", $"{{ _id: 1, {A(126)}: {{ x: 2 }} }}");

        AssertRows($"SELECT * FROM c_{A(126)}", "1|2");
    }

    [Fact]
    public async Task One_long_part_keeps_its_start()
    {
        await Db.InsertAsync($"{A(128)}bb", "{ _id: 1, o: { x: 2 } }");

        AssertTables(A(128), "_o");
        AssertColumns(A(128), "*__id INTEGER");
        AssertRows("SELECT * FROM _o", "1|2");
    }

    [Fact]
    public async Task A_long_path_keeps_its_first_part_and_the_last_parts_that_fit()
    {
        await Db.InsertAsync("c", $"{{ _id: 1, {A(60)}: {{ {B(60)}: {{ middle: {{ last: [2] }} }} }} }}");

        AssertColumns($"c_{B(60)}_middle_last", $"*c__id INTEGER, *{A(60)}_middle_last_index_lvl_0 BIGINT, value INTEGER");
    }

    [Fact]
    public async Task When_no_last_part_fits_its_end_fills_the_name()
    {
        await Db.InsertAsync("c", $"{{ _id: 1, {A(10)}{B(127)}: [2] }}");

        AssertColumns($"c{B(127)}", "*c__id INTEGER, *_index_lvl_0 BIGINT, value INTEGER");
    }

    [Fact]
    public async Task When_neither_end_fits_the_last_characters_are_kept()
    {
        await Db.InsertAsync(A(128), $"{{ _id: 1, c{B(128)}: {{ x: 2 }} }}");

        AssertRows($"SELECT x FROM {B(128)}", "2");
    }

    [Fact]
    public async Task A_shortened_name_is_found_though_it_has_lost_part_of_its_collection()
    {
        await Db.InsertAsync("fs.files", $"{{ _id: 1, {A(120)}: {{ x: 2 }} }}");

        AssertRows($"SELECT * FROM fs_{A(120)}", "1|2");
    }

    [Fact]
    public async Task Equal_shortened_names_have_their_ends_overwritten_with_numbers()
    {
        var fields = Enumerable.Range(10, 11).Select(n => $"{A(70)}{n}: {{ {B(70)}: {{ n: {n} }} }}");
        await Db.InsertAsync("c", $"{{ _id: 1, {string.Join(", ", fields)} }}");

        AssertRows($"SELECT n FROM c_{B(70)}", "10");
        AssertRows($"SELECT n FROM c_{B(69)}1", "11");
        AssertRows($"SELECT n FROM c_{B(68)}10", "20");
    }

    [Fact]
    public async Task Equal_shortened_indexes_are_numbered_too()
    {
        await Db.InsertAsync("c", $"{{ _id: 1, {A(130)}: [{{ bb: [2] }}] }}", $"{{ _id: 2, {B(130)}: [{{ {A(120)}: [3] }}] }}");

        AssertColumns("c_bb", "*c__id INTEGER, *_index_lvl_0 BIGINT, *_bb_index_lvl_0 BIGINT, value INTEGER");
        AssertColumns($"c_{A(120)}", "*c__id INTEGER, *_index_lvl_0 BIGINT, *_index_lvl_1 BIGINT, value INTEGER");
    }

    [Fact]
    public async Task A_shortened_name_yields_to_a_whole_one()
    {
        await Db.InsertAsync("c.long", $"{{ _id: 1, {A(130)}: {{ item: {{ x: 'shortened' }} }} }}");
        await Db.InsertAsync("c", "{ _id: 1, item: { x: 'whole' } }");

        AssertRows("SELECT x FROM c_item", "whole");
        AssertRows("SELECT x FROM c_ite1", "shortened");
    }

    [Fact]
    public async Task Long_fields_get_names_that_SQL_can_spell()
    {
        await Db.InsertAsync("c", $"{{ _id: 1, {A(128)}y: 2, {A(128)}: 3, '{B(127)}😀': 4 }}");

        AssertRows($"SELECT {A(127)}1, {A(128)}, {B(127)} FROM c", "2|3|4");
    }

    private static string A(int length) => new('a', length);

    private static string B(int length) => new('b', length);
}
