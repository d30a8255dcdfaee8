namespace DocSql.Tests.Provider;

/// <summary>Nothing here opens a connection.</summary>
public sealed class ConnectionStringTests
{
    [Theory]
    [InlineData("mongodb://localhost/shop")]
    [InlineData("mongodb://u:p%40ss@localhost:1,localhost:2/shop?tls=true&replicaSet=rs0")]
    [InlineData("mongodb://u:a;b='c\"d@localhost/shop?tls=true;appName=x")]
    [InlineData("mongodb+srv://cluster.example.invalid/shop?w=1")]
    [InlineData("exports")]
    [InlineData("my exports/orders.json")]
    [InlineData("/data/year=2024/orders.json")]
    [InlineData(@"C:\data\it's here")]
    public void An_address_or_a_path_needs_no_key(string source)
    {
        var alone = new DocSqlConnectionStringBuilder(source);
        var followed = new DocSqlConnectionStringBuilder($"{source}; Scan Limit=5");
        var written = new DocSqlConnectionStringBuilder { DataSource = source }.ConnectionString;

        Assert.Equal(source, alone.DataSource);
        Assert.Equal((source, 5), (followed.DataSource, followed.ScanLimit));
        Assert.Equal(source, new DocSqlConnectionStringBuilder(written).DataSource);
    }

    [Fact]
    public void Keys_have_defaults()
    {
        var files = new DocSqlConnectionStringBuilder("exports");

        Assert.Equal(ScanMethod.Random, new DocSqlConnectionStringBuilder("mongodb://localhost/shop").ScanMethod);
        Assert.Equal(
            (ScanMethod.All, 1000, true, EmptySum.Null, TypeMismatch.Warn, ClientEvaluation.Allow, 1024L * 1024 * 1024),
            ValuesOf(files));
        Assert.Null(files.Schema);
    }

    [Fact]
    public void Keys_and_named_values_ignore_case_and_survive_a_round_trip()
    {
        var builder = new DocSqlConnectionStringBuilder(
            "DATA SOURCE=Exports; scanmethod=IDREVERSE; scan limit=7; Strict joins=FALSE; empty sum=zero; "
            + "TYPE MISMATCH=error; client evaluation=REFUSE; memory limit=2mb");
        var expected = (ScanMethod.IdReverse, 7, false, EmptySum.Zero, TypeMismatch.Error, ClientEvaluation.Refuse, 2L << 20);

        Assert.Equal("Exports", builder.DataSource);
        Assert.Equal(expected, ValuesOf(builder));
        Assert.Equal(expected, ValuesOf(new(builder.ConnectionString)));
        Assert.True(builder.ContainsKey("SCANLIMIT"));
        Assert.True(builder.Remove("scanlimit"));
        Assert.Equal(1000, builder.ScanLimit);
    }

    [Theory]
    [InlineData("512", 512)]
    [InlineData("3 KB", 3 << 10)]
    [InlineData("4MiB", 4 << 20)]
    [InlineData("5g", 5L << 30)]
    public void A_size_takes_a_unit(string text, long bytes) =>
        Assert.Equal(bytes, new DocSqlConnectionStringBuilder($"Memory Limit={text}").MemoryLimit);

    [Theory]
    [InlineData("Scan Limt=5", "Did you mean \"Scan Limit\"?")]
    [InlineData("Pooling=true", "The keys are Data Source")]
    [InlineData("Scan Method=first", "Random or IdForward or IdReverse or All")]
    [InlineData("Scan Method=1", "Scan Method takes")]
    [InlineData("Scan Limit=0", "above 0")]
    [InlineData("Scan Limit=99999999999", "Scan Limit takes")]
    [InlineData("Strict Joins=maybe", "true or false")]
    [InlineData("Memory Limit=-1", "512MB")]
    [InlineData("Memory Limit=0", "512MB")]
    [InlineData("Type Mismatch=Warn,Error", "Warn or Error")]
    public void A_bad_key_or_value_is_refused_at_once(string keys, string advice)
    {
        var text = $"Data Source=exports;{keys}";

        Assert.Contains(advice, Assert.Throws<ArgumentException>(() => new DocSqlConnectionStringBuilder(text)).Message);
        Assert.Throws<ArgumentException>(() => new DocSqlConnection(text));
        Assert.Throws<ArgumentException>(() => new DocSqlDataSource(text));
    }

    [Fact]
    public void A_refused_string_leaves_the_earlier_one()
    {
        var builder = new DocSqlConnectionStringBuilder("exports;Scan Limit=5");
        using var connection = new DocSqlConnection("exports");

        Assert.Throws<ArgumentException>(() => builder.ConnectionString = "Data Source=other;Scan Limit=x");
        Assert.Throws<ArgumentException>(() => builder.ScanLimit = 0);
        Assert.Throws<ArgumentException>(() => connection.ConnectionString = "Data Source=other;Scan Limit=x");

        Assert.Equal(("exports", 5, "exports"), (builder.DataSource, builder.ScanLimit, connection.ConnectionString));
    }

    [Theory]
    [InlineData("mongodb://u:p%40ss@localhost:1/shop?appName=@account@")]
    [InlineData("mongodb://u:p@localhost:1/shop?defaultAuthDb=users")]
    public void Addresses_that_other_tools_write_are_read(string address)
    {
        using var connection = new DocSqlConnection(address);

        Assert.Equal(("shop", "localhost:1"), (connection.Database, connection.DataSource));
    }

    private static (ScanMethod, int, bool, EmptySum, TypeMismatch, ClientEvaluation, long) ValuesOf(
        DocSqlConnectionStringBuilder b) =>
        (b.ScanMethod, b.ScanLimit, b.StrictJoins, b.EmptySum, b.TypeMismatch, b.ClientEvaluation, b.MemoryLimit);
}
