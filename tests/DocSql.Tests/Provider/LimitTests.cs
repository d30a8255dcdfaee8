namespace DocSql.Tests.Provider;

public sealed class LimitTests(Shop shop) : IClassFixture<Shop>
{
    [Theory]
    [OnBoth("many__id IN (#)", "{0}", ", ", 10_000, 1500)]
    [OnBoth("many__id NOT IN (#)", "{0}", ", ", 10_000, 1500)]
    [OnBoth("CAST(many__id AS VARCHAR) IN (#)", "'{0}'", ", ", 10_000, 1500)]
    [OnBoth("(many__id, digit) IN (#)", "({0}, 4)", ", ", 2000, 300)]
    [OnBoth("#", "many__id = {0}", " OR ", 2000, 1500)]
    [OnBoth("#", "many__id <> {0}", " AND ", 2000, 1500)]
    [OnBoth("#", "(many__id = {0} AND digit = 4)", " OR ", 2000, 300)]
    [OnBoth("#", "many__id + 1 BETWEEN {0} AND {0}", " OR ", 2000, 1500)]
    [OnBoth("CASE # END = 1", "WHEN many__id = {0} THEN 1", " ", 2000, 1500)]
    public void A_long_list_works(SourceKind kind, string frame, string item, string separator, int items, int expected)
    {
        using var connection = shop.Open(kind);
        var list = string.Join(separator, Enumerable.Range(0, items).Select(i => item.Replace("{0}", $"{2 * i}")));

        Assert.Equal([$"{expected}"], connection.Rows($"SELECT COUNT(*) FROM many WHERE {frame.Replace("#", list)}"));
    }

    [Theory]
    [OnBoth]
    public void A_list_of_parameters_works(SourceKind kind)
    {
        using var connection = shop.Open(kind);
        object[] even = [.. Enumerable.Range(0, 10_000).Select(i => (object)(2 * i))];
        var marks = string.Join(',', even.Select(_ => '?'));

        Assert.Equal(["1500"], connection.Rows($"SELECT COUNT(*) FROM many WHERE many__id IN ({marks})", even));
    }

    [Theory]
    [OnBoth]
    public void A_text_may_have_16_MiB_and_no_more(SourceKind kind)
    {
        using var connection = shop.Open(kind);
        const string Start = "SELECT COUNT(*) FROM items WHERE name <> '";
        var longest = $"{Start}{new string('é', (16 << 20) - Start.Length - 1)}'";

        Assert.Equal(["2"], connection.Rows(longest));
        Shortcuts.Fails("54000", () => connection.Rows($"{longest} "));
    }

    [Fact]
    public void A_pipeline_that_no_command_can_hold_runs_in_process()
    {
        using var source = shop.Db.Source(SourceKind.Server, "Client Evaluation=Warn");
        using var connection = source.OpenConnection();
        var notices = connection.Notices();
        object[] texts = [.. "abcd".Select(letter => new string(letter, 13 << 20))];

        Assert.Equal(["2"], connection.Rows("SELECT COUNT(*) FROM items WHERE name NOT IN (?, ?, ?, ?)", texts));
        Assert.Contains("a pipeline of over 15 MiB", Assert.Single(notices));
    }

    [Theory]
    [InlineData("SELECT ", "(", "1", ")", "54001")]
    [InlineData("SELECT ", "NOT ", "TRUE", "", "54001")]
    [InlineData("SELECT ", "- ", "1", "", "54001")]
    [InlineData("SELECT ", "ABS(", "1", ")", "54001")]
    [InlineData("SELECT ", "1 + ", "1", "", "54001")]
    [InlineData("SELECT ", "CASE WHEN TRUE THEN ", "1", " END", "54001")]
    [InlineData("", "SELECT * FROM (", "SELECT 1", ") t", "54001")]
    [InlineData("SELECT 1 FROM items", ", items", "", "", "54001")]
    [InlineData("SELECT 1 IN (", "1,1,1,1,1,1,", "1)", "", "54000")]
    public void Past_a_limit_is_an_error(string start, string before, string middle, string after, string sqlState)
    {
        using var connection = shop.Open(SourceKind.Files);
        static string Many(string text) => string.Concat(Enumerable.Repeat(text, 100_000));

        Shortcuts.Fails(sqlState, () => connection.Rows(start + Many(before) + middle + Many(after)));
    }
}
