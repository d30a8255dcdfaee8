using DocSql.Tests.Cli;
using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using DocSql.Tests.Sources;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Tests.Catalog;

/// <summary>What people bring from the Amazon DocumentDB JDBC driver.</summary>
public sealed class JdbcTests : IAsyncLifetime
{
    private const string Id = "fieldPath: '_id', sqlName: 'c__id', sqlType: 'varchar', dbType: 'object_id', isPrimaryKey: true";
    private const string Copy = $"{{ {Id}, foreignKeyTableName: 'c', foreignKeyColumnName: 'c__id' }}";
    private const string Index = "sqlType: 'bigint', isIndex: true, isPrimaryKey: true";

    private const string Query = """
        SELECT town, zip, x, v.value, grid_index_lvl_1, g.value FROM people JOIN places USING (c__id) JOIN c_a USING (c__id)
        JOIN c_a_b v USING (c__id, a_index_lvl_0) JOIN c_grid g USING (c__id) WHERE c__id = '0123456789abcdef01234567'
        """;

    private static readonly BsonDocument[] Tables =
    [
        Table("people", $"{{ {Id} }}",
            "{ fieldPath: 'home.city', sqlName: 'town', sqlType: 'varchar', dbType: 'string', unknown: 1 }"),
        Table("places", Copy, "{ fieldPath: 'home.zip', sqlName: 'zip', sqlType: 'VARCHAR', dbType: 'INT32' }"),
        Table("c_a", Copy, $"{{ fieldPath: 'a', sqlName: 'a_index_lvl_0', {Index} }}",
            "{ fieldPath: 'a.x', sqlName: 'x', sqlType: 'double' }"),
        Table(
            "c_a_b",
            Copy,
            $"{{ fieldPath: 'a', sqlName: 'a_index_lvl_0', {Index} }}",
            $"{{ fieldPath: 'a.b', sqlName: 'a_b_index_lvl_0', {Index} }}",
            "{ fieldPath: 'a.b', sqlName: 'value', sqlType: 'integer' }"),
        Table(
            "c_grid",
            Copy,
            $"{{ fieldPath: 'grid', sqlName: 'grid_index_lvl_0', {Index} }}",
            $"{{ fieldPath: 'grid', sqlName: 'grid_index_lvl_1', {Index} }}",
            "{ fieldPath: 'grid', sqlName: 'value', sqlType: 'boolean' }"),
    ];

    private TestDatabase _db = null!;

    private string Jdbc => new MongoUrl(_db.ServerSource) is var url
        ? $"jdbc:documentdb://{(url.Username is null ? "" : $"{url.Username}:{url.Password}@")}{url.Server}/{_db.Name}?tls=false"
        : "";

    public async Task InitializeAsync() => await (_db = await TestDatabase.CreateAsync()).InsertAsync(
        "c", "{ _id: ObjectId('0123456789abcdef01234567'), home: { city: 'Y', zip: 7 }, "
            + "a: [{ x: 1, b: [2] }, { x: 3 }], grid: [[true]] }");

    public async Task DisposeAsync() => await _db.DisposeAsync();

    [Fact]
    public async Task An_exported_schema_keeps_its_names_and_its_flattened_fields()
    {
        using var folder = new ExportFolder();
        var export = folder.Write("export.json", new BsonArray(Tables).ToJson());

        var run = await Tool.RunAsync("schema", "import", export, "--output", $"{folder.Root}/m");

        Assert.Equal("Imported 5 tables.\n", run.Error);
        Assert.All(Enum.GetValues<SourceKind>(), kind =>
        {
            using var source = _db.Source(kind, $"Schema={folder.Root}/m");
            Assert.Equal("Y|7|1|2|0|True", source.Rows(Query));
        });
        Assert.Contains(
            "22P04", (await Tool.RunAsync("schema", "import", folder.Write("bad.json", "[{ \"sqlName\": 1 }]"))).Error);
    }

    [Fact]
    public async Task A_jdbc_string_uses_the_latest_schema_that_the_driver_stored()
    {
        await _db.InsertAsync(
            "_sqlTableSchemas", Tables.Select((table, at) => new BsonDocument("_id", $"t::{at}").AddRange(table)));
        await _db.InsertAsync(
            "_sqlSchemas",
            "{ schemaName: '_default', schemaVersion: 2, tables: ['t::0', 't::1', 't::2', 't::3', 't::4'] }",
            "{ schemaName: '_default', schemaVersion: 1, tables: ['t::0'] }");
        using DocSqlDataSource stored = new(Jdbc), anew = new($"{Jdbc}&refreshSchema=true");
        using var other = new DocSqlDataSource($"{Jdbc}&schemaName=other");

        Assert.Equal("Y|7|1|2|0|True", stored.Rows(Query));
        Assert.All([anew, other], source => Assert.Equal("Y", source.Rows("SELECT city FROM c_home")));
        Assert.Equal("Imported 1 table.\n", (await Tool.RunAsync("schema", "import", Jdbc, "--name", "_default@1")).Error);
    }

    [Fact]
    public async Task Its_options_are_honoured()
    {
        await _db.InsertAsync("n", "{ _id: 1 }", "{ _id: 2, late: 1 }", "{ _id: 3 }");
        using var source = new DocSqlDataSource(
            $"{Jdbc}&appName=a&loginTimeoutSec=5&readPreference=primaryPreferred&retryReads=false"
            + "&scanMethod=idForward&scanLimit=1&defaultFetchSize=1&allowDiskUse=disable");
        using var log = new CommandLog(_db);

        Assert.Equal("1; 2; 3", source.Rows("SELECT * FROM n ORDER BY 1"));
        Assert.InRange(log.Names.Count(name => name == "getMore"), 2, 10);
    }

    [Theory]
    [InlineData("sshHost=bastion", "sshHost is not supported")]
    [InlineData("tlsCaFiles=x", "tlsCaFiles is not one")]
    [InlineData("allowDiskUse=yes", "allowDiskUse takes")]
    [InlineData("secret@host/db", "The option is not one")]
    public void Or_refused_by_name(string option, string message) =>
        Assert.Contains(message, Assert.Throws<ArgumentException>(() => new DocSqlDataSource($"{Jdbc}&{option}")).Message);

    private static BsonDocument Table(string name, params string[] columns) =>
        BsonDocument.Parse($"{{ sqlName: '{name}', collectionName: 'c', columns: [{string.Join(", ", columns)}] }}");
}
