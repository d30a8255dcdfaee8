using System.Runtime.Versioning;
using DocSql.Tests.Catalog;
using DocSql.Tests.Engine;
using DocSql.Tests.Sources;

namespace DocSql.Tests.Cli;

public sealed class DiscoverCommandTests : IDisposable
{
    private readonly ExportFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("shop", """
        Found 8 tables with 35 columns in 3 collections.
        Columns of mixed types:
          customers.postcode: int 50%, string 50%
        Likely references, for a model:
          CREATE TABLE orders (customerId REFERENCES customers(customers__id));
          CREATE TABLE orders_items (sku REFERENCES products(products__id));

        """)]
    [InlineData("customer", "Found 4 tables with 12 columns in 1 collection.\n")]
    public async Task A_samples_mapping_is_what_discovery_gives(string sample, string summary)
    {
        var committed = File.ReadAllText(Path.Combine(Tool.Sample(sample), $"{sample}.mapping.json"));

        Assert.Equal(new ChildProcess(0, committed, summary), await Tool.RunAsync("discover", Tool.Sample(sample)));
        Assert.True(MappingText.FitsJsonSchema(committed));
    }

    [Fact]
    public async Task A_servers_mapping_follows_the_scan_options_and_can_be_queried()
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("c", "{ _id: 1, early: 1 }", "{ _id: 2, late: 2 }");
        await db.CreateViewAsync("v", "c", "[{ $project: { _id: 0 } }]");
        var file = Path.Combine(_folder.Root, "m.json");

        var run = await Tool.RunAsync(
            "discover", db.ServerSource, "--output", file, "--scan-method", "IDREVERSE", "--scan-limit", "1");

        Assert.Equal((0, ""), (run.ExitCode, run.Output));
        using var source = MappingText.Connect(db.ServerSource, file);
        Assert.Equal("1|NULL; 2|2", source.Rows("SELECT * FROM c ORDER BY 1"));
        Assert.Equal("NULL; NULL", source.Rows("SELECT v__id FROM v"));
    }

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public async Task Discovering_again_keeps_the_edits_the_link_and_the_permissions()
    {
        const UnixFileMode ownerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        _folder.Write("data/c.json", """{ "_id": 1.5, "n": 1, "a": [2] }""");
        var file = _folder.Write("real/m.json", MappingText.Of(MappingText.Table("mine", "$", MappingText.Key)));
        var link = File.CreateSymbolicLink(Path.Combine(_folder.Root, "link.json"), file);
        File.SetUnixFileMode(file, ownerOnly);
        string[] discover = ["discover", Path.Combine(_folder.Root, "data"), "--output", link.FullName];

        var run = await Tool.RunAsync(discover);

        Assert.EndsWith(
            "3 changes to the mapping:\n  ~ mine.id widens from INTEGER to DOUBLE\n"
            + "  + column mine.n INTEGER\n  + table c_a\n",
            run.Error);
        using var source = MappingText.Connect(discover[1], file);
        Assert.Equal("1.5|1|0|2", source.Rows("SELECT * FROM mine NATURAL JOIN c_a"));
        Assert.Equal(ownerOnly, File.GetUnixFileMode(file));
        Assert.Equal([file], Directory.GetFiles(Path.GetDirectoryName(file)!));

        File.AppendAllText(file, "\n\n");
        Assert.EndsWith("The mapping has them all.\n", (await Tool.RunAsync(discover)).Error);
        Assert.EndsWith("}\n\n\n", File.ReadAllText(file));
    }

    [Theory]
    [InlineData("{ \"version\": 1, \"tables\": [", "{}")]
    [InlineData("{ \"_id\": 1, \"note\": \"an export, named by mistake\" }", "{}")]
    [InlineData("{ \"version\": 1, \"tables\": [] }", "{ \"cut\": ")]
    public async Task A_failure_leaves_the_file_as_it_was(string mapping, string documents)
    {
        var file = _folder.Write("m.json", mapping);

        var run = await Tool.RunAsync("discover", _folder.Write("c.json", documents), "--output", file);

        Assert.Equal((1, mapping), (run.ExitCode, File.ReadAllText(file)));
        Assert.StartsWith("error 22P04: ", run.Error);
    }

    [Fact]
    public async Task An_empty_file_is_filled_and_a_name_that_looks_like_an_export_is_remarked()
    {
        _folder.Write("c.json", """{ "_id": 1 }""");
        var file = _folder.Write("schema.json");

        var run = await Tool.RunAsync("discover", $"Data Source={_folder.Root};Schema={file}", "--output", file);

        Assert.Equal(0, run.ExitCode);
        Assert.Contains("will be read as a collection", run.Error);
        Assert.True(MappingText.FitsJsonSchema(File.ReadAllText(file)));
    }

    [Fact]
    public async Task A_folder_that_is_missing_is_reported()
    {
        var run = await Tool.RunAsync("discover", Tool.Shop, "--output", Path.Combine(_folder.Root, "absent", "m.json"));

        Assert.Equal(1, run.ExitCode);
        Assert.Matches(@"\Aerror 08001: Cannot write the mapping .*its folder does not exist.*\n\z", run.Error);
    }
}
