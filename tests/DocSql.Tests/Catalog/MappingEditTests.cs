using System.Text;
using DocSql.Tests.Engine;
using DocSql.Tests.Sources;
using static DocSql.Tests.Catalog.MappingText;

namespace DocSql.Tests.Catalog;

/// <summary>What a person may write in a mapping, on a server and on files.</summary>
public sealed class MappingEditTests : IAsyncLifetime, IDisposable
{
    private readonly ExportFolder _folder = new();
    private TestDatabase _db = null!;

    public async Task InitializeAsync()
    {
        _db = await TestDatabase.CreateAsync();
        await _db.InsertAsync(
            "c",
            "{ _id: 1, n: 1, code: '12', at: '2024-05-01T10:00Z', home: { geo: { lat: 1.5 } }, items: [{ q: 2 }, 7, { q: 3 }] }",
            "{ _id: 2, n: 0, code: 'x', home: 'none', 'a.b': 'dotted', items: [] }",
            "{ _id: 10, n: 1, code: 9 }");
    }

    public async Task DisposeAsync() => await _db.DisposeAsync();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("$.n", "BOOLEAN", "`int`", "SELECT id FROM t WHERE v ORDER BY id", "1; 10")]
    [InlineData("$.n", "BIGINT", "`int`", "SELECT MAX(v + 2147483647) FROM t", "2147483648")]
    [InlineData("$.n", "DOUBLE", "`int`", "SELECT SUM(v / 4) FROM t", "0.5")]
    [InlineData("$.n", "decimal", "`int`", "SELECT SUM(v + 0.1) FROM t", "2.3")]
    [InlineData("$.n", "VARCHAR", "`int`", "SELECT v || '!' FROM t WHERE v = '0'", "0!")]
    [InlineData("$.code", "INTEGER", "`int`, `string`", "SELECT v FROM t ORDER BY v", "NULL; 9; 12")]
    [InlineData("$.code", "INTEGER", "`int`, `string`", "SELECT id FROM t WHERE v > 10", "1")]
    [InlineData("$.code", "INTEGER", null, "SELECT SUM(v) FROM t", "21")]
    [InlineData("$.code", "VARCHAR", null, "SELECT id FROM t WHERE v IN ('9', 'x') ORDER BY id", "2; 10")]
    [InlineData("$.code", "VARBINARY", "`int`, `string`", "SELECT id FROM t WHERE v = X'78'", "2")]
    [InlineData("$.at", "TIMESTAMP", "`string`", "SELECT HOUR(v) FROM t WHERE v > '2024-01-01'", "10")]
    [InlineData("$.home.geo.lat", "DOUBLE", null, "SELECT v FROM t ORDER BY id", "1.5; NULL; NULL")]
    [InlineData("$.home.geo.lat", "DOUBLE", null, "SELECT id FROM t WHERE v > 1", "1")]
    [InlineData("$.home.geo", "VARCHAR", null, "SELECT v FROM t WHERE id = 1", """{"lat":1.5}""")]
    [InlineData("$['a.b']", "VARCHAR", "`string`", "SELECT id FROM t WHERE v = 'dotted'", "2")]
    [InlineData("$.items.q", "INTEGER", null, "SELECT COUNT(*) FROM t WHERE v = 2", "0")]
    public void Any_path_may_have_any_type(string path, string type, string? stored, string sql, string expected) => Expect(
        Of(Table("t", "$", Key, Column("v", path, type, stored is null ? "" : $"`stored`: [{stored}]"))), sql, expected);

    [Fact]
    public void Renamed_keys_still_join_and_a_child_may_show_its_parents_fields() => Expect(
        Of(
            Table("sale", "$", Key),
            Table(
                "line",
                "$.items[*]",
                Key.Replace("`name`: `id`", "`name`: `sale_id`"),
                Column("position", "$.items[*]", "BIGINT", "`key`: `index`"),
                Column("q", "$.items[*].q", "INTEGER"),
                Column("n", "$.n", "INTEGER"))),
        "SELECT id, \"position\", q, n FROM sale LEFT JOIN line ON sale_id = id ORDER BY 1, 2",
        "1|0|2|1; 1|2|3|1; 2|NULL|NULL|NULL; 10|NULL|NULL|NULL");

    [Fact]
    public void A_table_needs_no_key() =>
        Expect(Of(Table("t", "$.items[*]", Column("q", "$.items[*].q", "INTEGER"))), "SELECT * FROM t ORDER BY q", "2; 3");

    [Fact]
    public void An_objects_own_path_is_null_where_an_outer_join_finds_no_object() => Expect(
        Of(Table("t", "$", Key), Table("home", "$.home", Key, Column("whole", "$.home", "VARCHAR"))),
        "SELECT whole FROM t LEFT JOIN home USING (id) WHERE id = 2",
        "NULL");

    [Theory]
    [InlineData("INTEGER", ", `stored`: [`string`]", "id > 6", "12")]
    [InlineData("INTEGER", "", "id < 6", "5")]
    [InlineData("VARCHAR", "", "id > '2'", "5")]
    public async Task A_key_may_have_another_type(string type, string stored, string test, string expected)
    {
        await _db.InsertAsync("texts", "{ _id: '5' }", "{ _id: '12' }");
        var mapping = Of(Table("t", "$", Column("id", "$._id", type, $"`key`: `id`{stored}")).Replace("`c`", "`texts`"));
        Expect(mapping, $"SELECT id FROM t WHERE {test}", expected);
    }

    [Fact]
    public void What_is_hidden_or_left_out_is_not_there()
    {
        var mapping = Of(
            Table("t", "$", Key, Column("n", "$.n", "INTEGER", "`hidden`: true")),
            Table("home", "$.home", Key).Replace("`columns`", "`hidden`: true, `columns`"));
        Expect(mapping, "SHOW TABLES", "t|c|$");
        Expect(mapping, "SELECT * FROM t ORDER BY id", "1; 2; 10");

        using var source = Connect(_db.ServerSource, _folder.Write("m.json", mapping));
        Assert.Equal("42703", Assert.Throws<DocSqlException>(() => source.Rows("SELECT n FROM t")).SqlState);
        Assert.Equal("42703", Assert.Throws<DocSqlException>(() => source.Rows("SELECT code FROM t")).SqlState);
        Assert.Equal("42P01", Assert.Throws<DocSqlException>(() => source.Rows("SELECT * FROM c")).SqlState);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void Editors_may_add_a_byte_order_mark_CRLF_and_a_last_comma(string name)
    {
        var (encoding, text) = (Encoding.GetEncoding(name), Of(Table("größe", "$", $"{Key},")).ReplaceLineEndings("\r\n"));
        using var source = Connect(_db.FileSource, _folder.Write("m.json", [.. encoding.Preamble, .. encoding.GetBytes(text)]));
        Assert.Equal("3", source.Rows("SELECT COUNT(*) FROM größe"));
    }

    [Fact]
    public void The_file_is_read_again_when_it_changes_or_on_request()
    {
        var file = _folder.Write("m.json", Of(Table("first", "$", Key)));
        using var source = Connect(_db.FileSource, file);
        Assert.Equal("first|c|$", source.Rows("SHOW TABLES"));

        File.WriteAllText(file, Of(Table("two", "$", Key)));
        Assert.Equal("two|c|$", source.Rows("SHOW TABLES"));

        var written = File.GetLastWriteTimeUtc(file);
        File.WriteAllText(file, Of(Table("owt", "$", Key)));
        File.SetLastWriteTimeUtc(file, written);
        Assert.Equal("two|c|$", source.Rows("SHOW TABLES"));
        source.RefreshSchema();
        Assert.Equal("owt|c|$", source.Rows("SHOW TABLES"));

        File.WriteAllText(file, "{");
        Assert.Equal("22P04", Assert.Throws<DocSqlException>(() => source.Rows("SHOW TABLES")).SqlState);
    }

    private void Expect(string mapping, string sql, string expected)
    {
        foreach (var address in new[] { _db.FileSource, _db.ServerSource })
        {
            using var source = Connect(address, _folder.Write("m.json", mapping));
            Assert.Equal((address, expected), (address, source.Rows(sql)));
        }
    }
}
