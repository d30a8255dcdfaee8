using DocSql.Catalog;
using DocSql.Discovery;
using DocSql.Sources.Files;
using DocSql.Tests.Sources;
using static DocSql.Tests.Catalog.MappingText;

namespace DocSql.Tests.Catalog;

/// <summary>Discovering into a mapping that exists. Each step goes through the file's text.</summary>
public sealed class RediscoveryTests : IDisposable
{
    private readonly ExportFolder _folder = new();
    private string _text = Of();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("1", "NumberLong(1)", "BIGINT")]
    [InlineData("NumberLong(1)", "1", "BIGINT")]
    [InlineData("NumberLong(1)", "1.5", "DECIMAL")]
    [InlineData("1", "'a'", "VARCHAR")]
    [InlineData("'a'", "1", "VARCHAR")]
    [InlineData("null", "1", "INTEGER")]
    [InlineData("1", "null", "INTEGER")]
    public void A_type_widens_to_hold_both_samples(string first, string second, string expected)
    {
        Discover($"{{ _id: 1, v: {first} }}");
        Discover($"{{ _id: 1, v: {second} }}");
        Assert.Equal($"c__id INTEGER, v {expected}", Columns("c"));
    }

    [Fact]
    public void Edits_and_unseen_columns_are_kept()
    {
        Discover("{ _id: 1, zip: '12345', n: 1, old: true, home: { lat: 1 }, gone: [1] }");
        Edit("`name`: `c`,", "`name`: `people`,");
        Edit("`name`: `c__id`", "`name`: `id`");
        Edit("`name`: `n`", "`name`: `fresh`");
        Edit("`$.zip`, `type`: `VARCHAR`", "`$.zip`, `type`: `INTEGER`");
        Edit("[`bool`] }", $"[`bool`] }}, {Column("lat", "$.home.lat", "DECIMAL")}");
        Edit("`version`", "`$schema`: `../docs/mapping.schema.json`, `version`");

        Discover("{ _id: 1, zip: 2.5, n: 1.5, fresh: 'a', home: { lat: 1.5 }, tags: ['x'] }");

        Assert.Equal("people; c_home; c_gone; c_tags", Names());
        Assert.Equal("id INTEGER, zip INTEGER, fresh DOUBLE, old BOOLEAN, lat DECIMAL, fresh_2 VARCHAR", Columns("people"));
        Assert.Equal("1.5|a|1.5|x", Query("SELECT fresh, fresh_2, lat, value FROM people JOIN c_tags USING (id)"));
        Assert.Contains("""{ "name": "lat", "path": "$.home.lat", "type": "DECIMAL", "stored": ["double"] }""", _text);
        Assert.Contains("\"$schema\": \"../docs/mapping.schema.json\"", _text);
    }

    [Fact]
    public void A_new_table_gives_way_to_a_name_that_a_person_chose()
    {
        Discover("{ _id: 1 }");
        Edit("`name`: `c`,", "`name`: `c_a`,");
        Discover("{ _id: 1, a: { b: 1 } }");
        Assert.Equal("c_a|c|$; c_a_2|c|$.a", Query("SHOW TABLES"));
    }

    [Fact]
    public void What_is_hidden_stays_hidden_when_it_changes_shape()
    {
        Discover("{ _id: 1, pin: 1, card: { number: 'n' }, bank: { iban: 'i' } }");
        Edit("`path`: `$.pin`", "`hidden`: true, `path`: `$.pin`");
        Edit("`name`: `c_card`", "`hidden`: true, `name`: `c_card`");
        Edit("`name`: `c_bank`", "`hidden`: true, `name`: `c_bank`");

        Discover("{ _id: 1, pin: { code: 1 }, card: { number: 'n' }, bank: { old: ['i'] }, n: 1 } { _id: 2, card: 'none' }");

        Assert.Equal("c", Names());
        Assert.Equal("c__id INTEGER, n INTEGER", Columns("c"));
    }

    [Theory]
    [InlineData("[{ x: 1 }]", "[{ x: 1 }, 5]", "SELECT x, value FROM c_a", """1|{"x":1}; NULL|5""")]
    [InlineData("[]", "[{ x: 1 }]", "SELECT x FROM c_a", "1")]
    [InlineData("[1]", "[[2]]", "SELECT a_index_lvl_1, value FROM c_a_2", "0|2")]
    public void An_array_whose_elements_change_loses_none(string first, string second, string sql, string expected)
    {
        Discover($"{{ _id: 1, a: {first} }}");
        Discover($"{{ _id: 1, a: {second} }}");
        Assert.Equal(expected, Query(sql));
    }

    [Fact]
    public void Awkward_names_survive_the_file_and_a_second_run_changes_nothing()
    {
        string[] names =
            ["a.b", "it's", "\"q\"", @"back\slash", "[*]", "$x", "", " ", "line\nbreak", "日本😀", "\u200b", new('x', 200)];
        var fields = names.Select((name, at) => $"{System.Text.Json.JsonSerializer.Serialize(name)}: {at}");
        var document = $"{{ \"_id\": 99, {string.Join(", ", fields)} }}";

        Discover(document);
        var first = _text;
        Discover(document);

        Assert.Equal(first, _text);
        Assert.Equal("99|0|1|2|3|4|5|6|7|8|9|10|11", Query("SELECT * FROM c"));
    }

    private void Discover(string documents)
    {
        _folder.Write("c.json", documents);
        using var source = new FileSource(_folder.Root);
        using var schema = new DiscoveredSchema(source, ScanMethod.All, limit: 1);
        var found = schema.GetAsync(names: null, isDoubted: false, async: false, CancellationToken.None).Completed();
        _text = MappingFileWriter.Format(Rediscovery.Merge(MappingFileReader.Parse(_text, "test"), MappingFile.Of(found)));
        Assert.True(FitsJsonSchema(_text), _text);
    }

    private void Edit(string old, string replacement)
    {
        Assert.Contains(old.Replace('`', '"'), _text);
        _text = _text.Replace(old.Replace('`', '"'), replacement.Replace('`', '"'));
    }

    private string Query(string sql)
    {
        using var source = Connect(_folder.Root, _folder.Write("c.mapping.json", _text));
        return source.Rows(sql);
    }

    private string Names() => string.Join("; ", Query("SHOW TABLES").Split("; ").Select(row => row.Split('|')[0]));

    private string Columns(string table) =>
        string.Join(", ", Query($"SHOW COLUMNS FROM {table}").Split("; ").Select(row => string.Join(' ', row.Split('|')[..2])));
}
