using DocSql.Tests.Catalog;
using DocSql.Tests.Privacy;
using DocSql.Tests.Provider;
using DocSql.Tests.Sources;
using MongoDB.Bson;

namespace DocSql.Tests.Discovery;

public sealed class MapTests : DiscoveryTest
{
    [Theory]
    [InlineData(true, "'2024-01-01': 1")]
    [InlineData(true, "'0123456789abcdef01234567': { a: 1 }, '1123456789abcdef01234567': 'any kind'")]
    [InlineData(true, "'01234567-89ab-cdef-0123-456789abcdef': 1")]
    [InlineData(true, "'2019': 1, '2020': 2.5, '2021': 3")]
    [InlineData(true, "'en-GB': 'a', 'zh-Hant': 'b'")]
    [InlineData(true, "deu: { a: 1 }, fra: { a: 1 }, ita: { a: 1 }, spa: { a: 1 }")]
    [InlineData(true, "EUR: 1, USD: 1, JPY: 1, GBP: 1, CHF: 1")]
    [InlineData(true, "a: { x: 1 }, b: { x: 1 }, c: { x: 1 }, d: { x: 1 }, e: { x: 1 }, f: { x: 1 }, g: { x: 1 }, h: { x: 1 }")]
    [InlineData(false, "id: 'a', to: 'b', no: 'c'")]
    [InlineData(false, "lat: 1, lon: 2, alt: 3, acc: 4")]
    [InlineData(false, "'0': 1, '1': 2")]
    [InlineData(false, "line1: 'a', line2: 'b', line3: 'c', line4: 'd'")]
    [InlineData(false, "en: 'a', id: 5, is: true, to: 'b'")]
    [InlineData(false, "billing: { city: 'a' }, shipping: { city: 'b' }")]
    public async Task Names_tell_a_map_from_an_object(bool isMap, string fields)
    {
        await Db.InsertAsync("c", $"{{ _id: 1, m: {{ {fields} }} }}");

        OnBoth(source => Assert.Equal(isMap, ColumnsOf(source, "c_m").Contains("*m_key VARCHAR", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(30, 1, true)]
    [InlineData(30, 30, false)]
    [InlineData(1100, 1100, true)]
    public async Task So_does_how_few_of_many_names_each_object_has(int names, int each, bool isMap)
    {
        await Db.InsertAsync("c", Enumerable.Range(0, 30).Select(at =>
            new BsonDocument(
                "m", new BsonDocument(Enumerable.Range(at, each).Select(n => new BsonElement($"tag{n % names}", n))))));

        OnBoth(source => Assert.Equal($"{(isMap ? 30 * each : 30)}", source.Rows("SELECT COUNT(*) FROM c_m")));
    }

    [Fact]
    public async Task An_object_that_queries_use_does_not_turn_into_a_map()
    {
        await Db.InsertAsync("c", "{ _id: 1, m: { a: 1 }, later: {} }");
        using var source = Db.Source(SourceKind.Server);
        source.Rows("SELECT a FROM c_m");
        await Db.InsertAsync(
            "c", [.. Enumerable.Range(10_000, 100).Select(n => $"{{ _id: {n}, m: {{ '{n}': 1 }}, later: {{ '{n}': 1 }} }}")]);

        source.RefreshSchema();

        Assert.Equal("1|100", source.Rows("SELECT SUM(a), (SELECT COUNT(DISTINCT later_key) FROM c_later) FROM c_m"));
    }

    [Fact]
    public async Task A_mapping_makes_any_object_a_map_and_hides_one_entry_from_no_model()
    {
        await Db.InsertAsync("c", "{ _id: 1, m: { a: 1, b: 2 } }", "{ _id: 2, m: [3] }", "{ _id: 3, m: 4 }");
        using var folder = new ExportFolder();
        var mapping = MappingText.Of(
            MappingText.Table("c", "$", MappingText.Key, MappingText.Column("a", "$.m.a", "INTEGER")),
            MappingText.Table(
                "m", "$.m.*", MappingText.Column("k", "$.m.*", "VARCHAR", "`key`: `index`"),
                MappingText.Column("v", "$.m.*", "INTEGER"))
                .Replace("`columns`", "`rows`: `values`, `columns`"));
        var keys = $"Schema={folder.Write("m", mapping)}";

        Assert.True(MappingText.FitsJsonSchema(mapping));
        OnBoth(source => Assert.Equal(["a|1", "b|2"], Shortcuts.Rows(source, "SELECT * FROM m ORDER BY k")), keys);
        OnBoth(
            source => Shortcuts.Fails("42501", () => Shortcuts.Rows(source, "SELECT v FROM m")),
            $"{keys};Model={folder.Write("model", "CREATE TABLE c (a @sensitive)")}");
    }

    [Fact]
    public async Task The_keys_of_a_personal_map_are_withheld_like_values()
    {
        await Db.InsertAsync("c",
            [.. Enumerable.Range(1, 50).Select(n => $"{{ _id: {n}, m: {{ 'all@example.com': 1, 'p{n}@example.com': 2 }} }}")]);
        using var folder = new ExportFolder();

        OnBoth(
            source => Assert.Equal(
                ["all@example.com|1", "*|2"], Shortcuts.Rows(source, "SELECT m_key, MAX(value) FROM c_m GROUP BY 1")),
            $"Model={folder.Write("model", "CREATE TABLE c (c__id @user_id)")};{Population.Salt};Wait For Analysis=true");
    }

    [Fact]
    public async Task A_document_with_too_many_fields_is_past_a_limit()
    {
        await Db.InsertAsync("c", [new BsonDocument(Enumerable.Range(0, 10_001).Select(n => new BsonElement($"f{n}", n)))]);

        OnBoth(source => Shortcuts.Fails("54000", () => TablesOf(source)));
    }
}
