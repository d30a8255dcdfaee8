using System.Data;
using DocSql.Tests.Sources;

namespace DocSql.Tests.Provider;

public sealed class MetadataTests(Shop shop) : IClassFixture<Shop>
{
    [Theory]
    [OnBoth]
    public async Task Tables_columns_and_keys_are_listed_under_restrictions(SourceKind kind)
    {
        await using var connection = shop.Open(kind);

        Assert.Equal(["items", "items_tags", "many"], Show(await connection.GetSchemaAsync("tables"), "TABLE_NAME"));
        Assert.Empty(connection.GetSchema("Tables", [null, null, null, "VIEW"]).Rows);
        Assert.Equal(
            ["many__id 1 NO INTEGER", "digit 2 YES INTEGER"],
            Show(connection.GetSchema("Columns", [null, null, "many"]), "COLUMN_NAME ORDINAL_POSITION IS_NULLABLE DATA_TYPE"));
        Assert.Equal(
            ["items__id", "tags_index_lvl_0"],
            Show(connection.GetSchema("PrimaryKeys", [connection.Database, "public", "items_tags"]), "COLUMN_NAME"));
        Assert.Equal(
            ["items_tags items__id items items__id"],
            Show(connection.GetSchema("ForeignKeys"), "TABLE_NAME COLUMN_NAME REFERENCED_TABLE_NAME REFERENCED_COLUMN_NAME"));
    }

    [Fact]
    public void Each_listed_collection_exists_and_takes_the_restrictions_that_it_states()
    {
        using var connection = shop.Open(SourceKind.Files);
        var collections = connection.GetSchema().Select();

        Assert.Contains(collections, row => "DataSourceInformation".Equals(row[0]));
        Assert.All(collections, row =>
        {
            var (name, count) = ((string)row["CollectionName"], (int)row["NumberOfRestrictions"]);
            Assert.Equal(name, connection.GetSchema(name, new string[count]).TableName);
            Assert.Equal(count, connection.GetSchema("Restrictions").Select($"CollectionName = '{name}'").Length);
            Assert.Throws<ArgumentException>(() => connection.GetSchema(name, new string[count + 1]));
        });
        Assert.Throws<ArgumentException>(() => connection.GetSchema("Nothing"));
        connection.Close();
        Assert.Throws<InvalidOperationException>(connection.GetSchema);
    }

    [Theory]
    [OnBoth]
    public void An_anonymized_connection_is_told_only_of_what_the_model_declares(SourceKind kind)
    {
        using var folder = new ExportFolder();
        var model = folder.Write("model.sql", "CREATE TABLE many (many__id @user_id, digit);");
        using var source = shop.Db.Source(kind, $"Model={model};Salt={new string('s', 16)}0123456789abcdef");
        using var connection = source.OpenConnection();

        Assert.Equal(["many"], Show(connection.GetSchema("Tables"), "TABLE_NAME"));
        Assert.Equal(["many"], Show(connection.GetSchema("Columns"), "TABLE_NAME").Distinct());
        Assert.Empty(connection.GetSchema("ForeignKeys").Rows);
    }

    [Theory]
    [InlineData("mongodb://ann:hush@127.0.0.1:1/db")]
    [InlineData("mongodb://ann:hush%40hush@127.0.0.1:1/db?appName=@x@")]
    [InlineData("mongodb://ann@127.0.0.1:1/db?tlsCertificateKeyFilePassword=hush&tls=true")]
    [InlineData("mongodb://ann:hush@127.0.0.1:1/db?authMechanismProperties=AWS_SESSION_TOKEN:hush")]
    [InlineData("jdbc:documentdb://ann:hush@127.0.0.1:1/db")]
    [InlineData("mongodb://ann@127.0.0.1:1/db;Salt=hush-hush-hush-hush-hush-hush-hush")]
    public void A_data_source_keeps_its_secrets_unless_it_is_told_not_to(string text)
    {
        using var quiet = new DocSqlDataSource(text);
        using var open = new DocSqlDataSource($"{text};Persist Security Info=true");

        Assert.DoesNotContain("hush", quiet.ConnectionString);
        Assert.Contains("ann@127.0.0.1:1/db", quiet.ConnectionString);
        Assert.Contains("hush", open.ConnectionString);
    }

    private static IEnumerable<string> Show(DataTable table, string columns) =>
        table.Rows.Cast<DataRow>().Select(row => string.Join(' ', columns.Split(' ').Select(column => row[column])));
}
