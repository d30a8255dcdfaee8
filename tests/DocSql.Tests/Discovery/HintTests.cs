using DocSql.Tests.Provider;
using DocSql.Tests.Sources;
using MongoDB.Bson;

namespace DocSql.Tests.Discovery;

/// <summary>What validators and indexes add to a sample.</summary>
public sealed class HintTests : DiscoveryTest
{
    private const string Validator = """
        { "$jsonSchema": { "properties": {
          "n": { "bsonType": ["int", "long"] }, "any": { "type": "number" }, "at": { "bsonType": ["date", "null"] },
          "state": { "enum": ["a", "b"] },
          "lines": { "bsonType": "array", "items": { "properties": { "sku": { "type": "string" } } } } } } }
        """;

    private const string Columns = "*c__id INTEGER, n BIGINT, any INTEGER, at TIMESTAMP, state VARCHAR";

    [Fact]
    public async Task A_validator_gives_fields_and_types_that_no_document_has()
    {
        await Db.Server.RunCommandAsync<BsonDocument>(
            $"{{ create: 'c', validator: {Validator.Replace("\"enum\": [\"a\", \"b\"]", "\"type\": \"string\"")} }}");
        await Db.InsertAsync("c", "{ _id: 1, n: 1, any: 1 }");
        using var source = Db.Source(SourceKind.Server);

        Assert.Equal(Columns, ColumnsOf(source, "c"));
        Assert.Equal("*c__id INTEGER, *lines_index_lvl_0 BIGINT, sku VARCHAR", ColumnsOf(source, "c_lines"));
    }

    [Fact]
    public void So_does_that_in_the_metadata_of_a_dump()
    {
        using var folder = new ExportFolder();
        folder.Write("c.bson", BsonDocument.Parse("{ _id: 1, n: 1, any: 1 }").ToBson());
        var validator =
            Validator.Replace("\"state\"", "\"m\": { \"additionalProperties\": { \"type\": \"boolean\" } }, \"state\"");
        folder.Write("c.metadata.json", $"{{ \"options\": {{ \"validator\": {validator} }} }}");
        using var source = new DocSqlDataSource(folder.Root);

        Assert.Equal(Columns, ColumnsOf(source, "c"));
        Assert.Equal("*c__id INTEGER, *m_key VARCHAR, value BOOLEAN", ColumnsOf(source, "c_m"));
    }

    [Fact]
    public async Task An_index_finds_a_field_that_the_sample_missed()
    {
        await Db.InsertAsync(
            "c", [.. Enumerable.Range(1, 9).Select(n => $"{{ _id: {n}{(n == 5 ? ", rare: [{ x: 1.5 }]" : "")} }}")]);
        await Db.CreateIndexAsync("c", "{ 'rare.x': 1 }");
        using var source = Db.Source(SourceKind.Server, "Scan Method=idForward;Scan Limit=2");

        Assert.Equal("*c__id INTEGER, *rare_index_lvl_0 BIGINT, x DOUBLE", ColumnsOf(source, "c_rare"));
    }

    [Fact]
    public async Task A_name_without_quotes_finds_one_with_an_invisible_character()
    {
        await Db.InsertAsync("c", "{ _id: 1, '\uFEFFISO': 'a', 'x\u200By': 1, xy: 2 }");

        AssertRows("SELECT iso, xy, \"x\u200By\" FROM c WHERE \"\uFEFFISO\" = 'a'", "a|2|1");
    }
}
