using DocSql.Sources.Files;

namespace DocSql.Tests.Sources;

public sealed class ExportListingTests : IDisposable
{
    private readonly ExportFolder _folder = new();

    [Theory]
    [InlineData("orders.json", "orders")]
    [InlineData("orders.jsonl", "orders")]
    [InlineData("orders.ndjson.gz", "orders")]
    [InlineData("Orders.BSON.GZ", "Orders")]
    [InlineData("fs.files.bson", "fs.files")]
    [InlineData("a%2Fb+c.bson", "a/b c")]
    [InlineData("a%2Fb+c.json", "a%2Fb+c")]
    public void Names_a_collection_after_its_file(string file, string collection)
    {
        var path = _folder.Write(file);

        Assert.Equal(new(collection, path), Assert.Single(ExportFiles.List(_folder.Root)));
        Assert.Equal(new(collection, path), Assert.Single(ExportFiles.List(path)));
    }

    [Theory]
    [InlineData("orders.metadata.json")]
    [InlineData("orders.metadata.json.gz")]
    [InlineData("shop.mapping.json")]
    [InlineData("prelude.json")]
    [InlineData("oplog.bson")]
    [InlineData("._orders.bson")]
    [InlineData("notes.txt")]
    [InlineData("older/people.bson")]
    public void Skips_what_is_no_collection(string file)
    {
        _folder.Write("orders.bson");
        _folder.Write(file);

        Assert.Equal(["orders"], ExportFiles.List(_folder.Root).Keys);
    }

    [Fact]
    public void Keeps_a_collection_that_is_called_oplog()
    {
        _folder.Write("oplog.bson");
        _folder.Write("oplog.metadata.json");

        Assert.Equal(["oplog"], ExportFiles.List(_folder.Root).Keys);
    }

    [Fact]
    public void Refuses_two_files_for_one_collection()
    {
        var (bson, json) = (_folder.Write("orders.bson"), _folder.Write("orders.json"));

        var error = Assert.Throws<DocSqlException>(() => ExportFiles.List(_folder.Root));

        Assert.Contains($"'{bson}' and '{json}'", error.Message);
    }

    [Fact]
    public void Names_the_databases_in_the_root_of_a_dump()
    {
        _folder.Write("shop/orders.bson");
        _folder.Write("crm/people.bson");

        var error = Assert.Throws<DocSqlException>(() => ExportFiles.List(_folder.Root));

        Assert.Equal(SqlStates.UnableToConnect, error.SqlState);
        Assert.Contains("'crm', 'shop'", error.Message);
    }

    [Fact]
    public void Names_the_extensions_for_a_file_that_has_another()
    {
        var error = Assert.Throws<DocSqlException>(() => ExportFiles.List(_folder.Write("orders.csv")));

        Assert.Equal(SqlStates.UnableToConnect, error.SqlState);
        Assert.Contains(".json", error.Message);
    }

    [Fact]
    public async Task Cannot_connect_to_a_missing_path()
    {
        var path = Path.Combine(_folder.Root, "gone.json");

        var listing = Assert.Throws<DocSqlException>(() => ExportFiles.List(path));
        var reading = await Assert.ThrowsAsync<DocSqlException>(() => ExportFolder.DrainAsync(ExportFiles.Open(path)));

        Assert.All([listing, reading], error =>
        {
            Assert.Equal(SqlStates.UnableToConnect, error.SqlState);
            Assert.Contains(path, error.Message);
        });
    }

    public void Dispose() => _folder.Dispose();
}
