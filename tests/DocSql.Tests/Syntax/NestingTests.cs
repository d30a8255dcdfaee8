using DocSql.Tests.Provider;

namespace DocSql.Tests.Syntax;

public sealed class NestingTests(Shop shop) : IClassFixture<Shop>
{
    // What Windows gives a thread. Linux gives more, which would hide an overflow.
    private const int StackSize = 1 << 20;

    [Theory]
    [OnBoth("SELECT # FROM items WHERE items__id = 1", "# + 0", "7")]
    [OnBoth("SELECT # FROM items WHERE items__id = 1", "- - #", "7")]
    [OnBoth("SELECT max(#) FROM items WHERE items__id = 1", "ABS(#)", "7")]
    [OnBoth("SELECT # FROM items WHERE items__id = 1 GROUP BY 1 ORDER BY 1", "COALESCE(#, stock)", "7")]
    [OnBoth("SELECT # FROM items WHERE items__id = 1", "CASE WHEN fresh THEN # END", "7")]
    [OnBoth("SELECT # FROM items WHERE items__id = 1", "CAST(CAST(# AS VARCHAR) AS INTEGER)", "7")]
    [OnBoth("SELECT count(*) FROM items WHERE #", "NOT NOT #", "2")]
    [OnBoth("SELECT # FROM items WHERE items__id = 1", "(fresh AND (weight < 0 OR #))", "True")]
    public void The_deepest_expression_that_parses_also_runs(SourceKind kind, string query, string level, string expected)
    {
        var around = level.Split('#');
        string Nest(int depth) => query.Replace("#", $"{Repeat(around[0], depth)}stock{Repeat(around[1], depth)}");

        AssertRunsUpToTheLimit(kind, Nest, expected);
    }

    [Theory]
    [OnBoth]
    public void A_FROM_takes_64_tables_and_no_more(SourceKind kind)
    {
        static string Chain(int tables) => "SELECT count(*) FROM items t1" + string.Concat(Enumerable.Range(2, tables - 1)
            .Select(i => $" {(i % 8 == 0 ? "LEFT " : "")}JOIN items t{i} ON t{i}.stock = t{i - 1}.stock"));
        using var source = shop.Db.Source(kind);

        // Two of the three items have a stock.
        Assert.Equal(["2"], source.Rows(Chain(64)));
        Shortcuts.Fails("54001", () => source.Rows(Chain(65)));
    }

    [Theory]
    [OnBoth]
    public void Parentheses_and_long_lists_are_not_nesting(SourceKind kind)
    {
        var numbers = Enumerable.Range(0, 2000).ToList();
        string[] conditions =
        [
            $"{Repeat("(", 20_000)}stock > 0{Repeat(")", 20_000)}",
            $"stock IN ({string.Join(", ", numbers)})",
            string.Join(" OR ", numbers.Select(n => $"stock = {n}")),
            string.Join(" AND ", numbers.Select(n => $"stock > -{n}")),
            $"CASE stock {string.Concat(numbers.Select(n => $"WHEN {n} THEN TRUE "))}END",
        ];

        Assert.All(conditions, test => Assert.Equal(["2"], Run(kind, $"SELECT count(*) FROM items WHERE {test}")));
    }

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    private static bool Parses(string sql) =>
        Record.Exception(() => DocSql.Syntax.SqlParser.Read(sql)) is not DocSqlException { SqlState: "54001" };

    private void AssertRunsUpToTheLimit(SourceKind kind, Func<int, string> nest, string expected)
    {
        var (deepest, refused) = (1, 1024);
        while (refused - deepest > 1 && (deepest + refused) / 2 is var middle)
            (deepest, refused) = Parses(nest(middle)) ? (middle, refused) : (deepest, middle);

        Assert.InRange(deepest, 100, 256);
        Assert.Equal([expected], Run(kind, nest(deepest)));
        Assert.NotEmpty(Run(kind, $"EXPLAIN {nest(deepest - 1)}"));
        Shortcuts.Fails("54001", () => Run(kind, nest(refused)));
        Shortcuts.Fails("54001", () => Run(kind, nest(10_000)));
    }

    private List<string> Run(SourceKind kind, string sql)
    {
        using var connection = shop.Open(kind);
        var query = new Task<List<string>>(() => connection.Rows(sql));
        var thread = new Thread(() => query.RunSynchronously(), StackSize);
        thread.Start();
        thread.Join();
        return query.GetAwaiter().GetResult();
    }
}
