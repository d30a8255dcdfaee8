using DocSql.Tests.Engine;
using DocSql.Tests.Pipelines;
using DocSql.Tests.Sql.Runner;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Tests.Sql;

/// <summary>
/// Faults that users have met in other SQL layers over MongoDB, where Cases/field-reports.slt cannot state them.
/// </summary>
[Collection(nameof(FieldReportTests))]
[CollectionDefinition(nameof(FieldReportTests), DisableParallelization = true)]
public sealed class FieldReportTests : IAsyncLifetime
{
    private TestDatabase _db = null!;

    public static TheoryData<string> Targets => [.. Target.All.Except(Target.Profiles).Select(target => target.Name)];

    public async Task InitializeAsync() => _db = await TestDatabase.CreateAsync();

    public async Task DisposeAsync() => await _db.DisposeAsync();

    [Theory]
    [MemberData(nameof(Targets))]
    public async Task A_collection_that_was_empty_gets_its_columns_on_refresh(string target)
    {
        await _db.InsertAsync("c");
        await using var source = Open(target);
        Assert.Equal(["0"], await RowsAsync(source, "SELECT COUNT(*) FROM c"));

        await _db.InsertAsync("c", "{ _id: 1, a: 2 }");
        source.RefreshSchema();

        Assert.Equal(["2"], await RowsAsync(source, "SELECT a FROM c"));
    }

    [Theory]
    [MemberData(nameof(Targets))]
    public async Task A_new_sample_removes_no_column(string target)
    {
        await _db.InsertAsync("c", "{ _id: 1, a: 1 }");
        await using var source = Open(target, "Scan Method=idReverse;Scan Limit=1");
        Assert.Equal(["1"], await RowsAsync(source, "SELECT a FROM c"));

        await _db.InsertAsync("c", "{ _id: 2 }");
        source.RefreshSchema();

        Assert.Equal(["1", "NULL"], await RowsAsync(source, "SELECT a FROM c ORDER BY c__id"));
    }

    // On the server alone, since a file system may not tell the two names apart.
    [Fact]
    public async Task Collections_that_differ_in_case_are_different_tables()
    {
        await _db.Server.GetCollection<BsonDocument>("Log").InsertOneAsync(new() { ["_id"] = 1, ["a"] = 1 });
        await _db.Server.GetCollection<BsonDocument>("log").InsertOneAsync(new() { ["_id"] = 1, ["a"] = 2 });
        await using var source = Target.Server.Open(_db);

        Assert.Equal(["1"], await RowsAsync(source, "SELECT a FROM \"Log\""));
        Assert.Equal(["2"], await RowsAsync(source, "SELECT a FROM log"));
    }

    [Fact]
    public async Task A_view_is_a_table()
    {
        await _db.InsertAsync("c", "{ _id: 1, a: 1 }");
        await _db.CreateViewAsync("myView", "c", "[]");
        await using var source = Target.Server.Open(_db, options: "Scan Method=random");

        Assert.Equal(["1"], await RowsAsync(source, "SELECT a FROM \"myView\""));
    }

    [Fact]
    public async Task An_ObjectId_parameter_is_not_sent_as_text()
    {
        await _db.InsertAsync("c", "{ _id: { $oid: '0123456789abcdef01234567' } }");
        await using var source = Target.Server.Open(_db);
        var id = new BsonElement("id", "0123456789abcdef01234567");

        Assert.Equal(["1"], await RowsAsync(source, "SELECT COUNT(*) FROM c WHERE c__id = @id", id));
        Assert.Equal(["0"], await RowsAsync(source, "SELECT COUNT(*) FROM c WHERE c__id <> @id", id));
        var plan = await _db.ExplainAsync("c", await _db.PipelineAsync("SELECT COUNT(*) FROM c WHERE c__id = @id", id));
        Assert.Equal(["_id_"], plan.IndexesUsed);
    }

    // A server without logins shows only that the JDBC driver's name for authSource is accepted.
    [Fact]
    public async Task The_database_of_the_login_can_be_chosen()
    {
        await _db.InsertAsync("c", "{ _id: 1 }");
        var address = new MongoUrlBuilder(_db.ServerSource);
        address.AuthenticationSource ??= "shop";
        await using var source = new DocSqlDataSource($"{address}".Replace("authSource=", "defaultAuthDb="));

        Assert.Equal(["1"], await RowsAsync(source, "SELECT COUNT(*) FROM c"));
    }

    // It changes the zone of the whole process, which is why this class runs alone. Windows ignores TZ.
    [Theory]
    [MemberData(nameof(Targets))]
    public async Task Rows_and_groups_are_in_UTC_whatever_the_zone_of_the_client(string target)
    {
        await _db.InsertAsync("c", "{ _id: 1, t: { $date: '2025-02-01T03:00:00Z' } }");
        await using var source = Open(target);
        var zone = Environment.GetEnvironmentVariable("TZ");
        SetZone("Etc/GMT+8");
        try
        {
            Assert.True(OperatingSystem.IsWindows() || TimeZoneInfo.Local.BaseUtcOffset.Hours == -8, "The test needs tzdata.");
            Assert.Equal(
                ["2025-02-01 03:00:00 | 2"],
                await RowsAsync(source, "SELECT t, MONTH(t) FROM c WHERE t = '2025-02-01 03:00' GROUP BY t"));
        }
        finally
        {
            SetZone(zone);
        }

        static void SetZone(string? name)
        {
            Environment.SetEnvironmentVariable("TZ", name);
            TimeZoneInfo.ClearCachedData();
        }
    }

    private static async Task<IReadOnlyList<string>> RowsAsync(
        DocSqlDataSource source, string sql, params BsonElement[] parameters) =>
        (await Outcome.OfAsync(source, sql, parameters)).Rows;

    private DocSqlDataSource Open(string target, string options = "") =>
        Target.All.Single(each => each.Name == target).Open(_db, options: options);
}
