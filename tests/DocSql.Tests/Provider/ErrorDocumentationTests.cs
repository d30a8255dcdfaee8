using System.Text.RegularExpressions;
using DocSql.Tests.Engine;

namespace DocSql.Tests.Provider;

public sealed partial class ErrorDocumentationTests
{
    [Theory]
    [InlineData("errors.md", typeof(SqlStates))]
    [InlineData("bridge.md", typeof(DocSql.Bridge.BridgeStates))]
    public void The_manual_lists_each_SQLSTATE_once_and_no_other(string file, Type codes)
    {
        var page = File.ReadAllText(Path.Combine(Repository.Root, "docs", file));

        Assert.Equal(
            codes.GetFields().Select(field => (string)field.GetRawConstantValue()!).Order(StringComparer.Ordinal),
            Row().Matches(page).Select(row => row.Groups[1].Value));
    }

    [GeneratedRegex(@"^\| `([0-9A-Z]{5})` \|", RegexOptions.Multiline)]
    private static partial Regex Row();
}
