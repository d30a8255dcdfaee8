using DocSql.Tests.Provider;

namespace DocSql.Tests.Sources;

public sealed class MongoshTests
{
    [Theory]
    [InlineData("Long('9007199254740993')", "9007199254740993")]
    [InlineData("Decimal128('1.50')", "1.50")]
    [InlineData("Double(2.5)", "2.5")]
    [InlineData("Int32(-4)", "-4")]
    [InlineData("\"Long('1')\"", "Long('1')")]
    [InlineData("new Date('2024-01-01T10:00:00')", "2024-01-01T10:00:00")]
    [InlineData("new Date(86400000)", "1970-01-02T00:00:00")]
    [InlineData("Timestamp({ t: 5, i: 1 })", "1970-01-01T00:00:05")]
    [InlineData("Binary.createFromBase64('AP8=', 0)", "00FF")]
    [InlineData("NumberInt(2147483648)", null)]
    public void What_mongosh_prints_is_read(string printed, string? expected)
    {
        using var folder = new ExportFolder();
        using var source = new DocSqlDataSource(folder.Write("c.json", $"[\n  {{ v: {printed} }}\n]"));

        if (expected is null)
            Shortcuts.Fails("22P04", () => source.Rows("SELECT v FROM c"));
        else
            Assert.Equal([expected], source.Rows("SELECT v FROM c"));
    }
}
