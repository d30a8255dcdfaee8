using System.Diagnostics;
using DocSql.Benchmarks.Speed;

namespace DocSql.Benchmarks.Limits;

/// <summary>How long a command goes on after it is told to stop. The figure is the worst of several moments to tell it.</summary>
internal static class Stopping
{
    private const int Orders = 20_000;
    private const string Pairs = "orders a, (SELECT * FROM orders LIMIT 100) b";

    private static readonly int[] Moments = [20, 200, 700, 1500, 2500];

    private static readonly (string Name, string Sql)[] Work =
    [
        ("Join", "SELECT SUM(a.cents + b.cents + c.cents) FROM orders a, orders b, orders c"),
        ("Grouping", $"SELECT a.cents, b.cents, COUNT(DISTINCT a.status) FROM {Pairs} GROUP BY 1, 2"),
        ("Sort", $"SELECT a.reference, b.status FROM {Pairs} ORDER BY 2, 1 DESC"),
        ("Window", $"SELECT MAX(a.cents) OVER (ORDER BY a.weight ROWS 5000 PRECEDING) FROM {Pairs}"),
        ("Subquery", "SELECT (SELECT MAX(b.cents - a.cents) FROM orders b WHERE b.weight + 1 < a.weight) FROM orders a"),
        ("Recursion", "WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r, orders) SELECT COUNT(*) FROM r"),
        ("Long text", "SELECT MAX(UPPER(REPEAT(reference, 2000000))) FROM orders"),
        ("Pattern", "SELECT COUNT(*) FROM orders WHERE REPEAT(reference, 100000) ~ '(R|[0-9]){1,200}[xy]'"),
        ("SQL of 100,000 tokens", LongOr(20_000)),
        ("SQL of 1 million tokens", LongOr(199_000)),
    ];

    public static void Report()
    {
        using var stage = new Stage();
        var sources = BothSources.Of(stage, Orders);
        Console.WriteLine("| Work | Source | After Cancel, ms | After a timeout, ms |\n| --- | --- | --- | --- |");
        foreach (var (name, sql) in Work)
        {
            foreach (var (where, source) in sources)
            {
                // The longest SQL takes seconds to parse, and its planning must be met too.
                var cancelled = Moments.Max(at => AfterCancel(source, sql, sql.Length > 1_000_000 ? 4 * at : at));
                Figures.Print($"| {name} | {where} | {cancelled:0} | {AfterTimeout(source, sql):0} |");
            }
        }

        foreach (var (where, source) in sources)
        {
            using var command = source.CreateCommand("SELECT * FROM orders a, orders b");
            var worst = Moments.Max(_ => Figures.Milliseconds(command.ExecuteReader().Dispose));
            Figures.Print($"Disposing of a reader at its first row, {where}: {worst:0} ms");
        }
    }

    private static string LongOr(int terms) =>
        $"SELECT 1 FROM orders WHERE {string.Join(" OR ", Enumerable.Range(0, terms).Select(term => $"cents < -{term:D}"))}";

    private static double? AfterCancel(DocSqlDataSource source, string sql, int moment)
    {
        using var command = source.CreateCommand(sql);
        using var timer = new Timer(_ => command.Cancel(), null, moment, Timeout.Infinite);
        return Overrun(command, moment);
    }

    private static double? AfterTimeout(DocSqlDataSource source, string sql)
    {
        using var command = source.CreateCommand(sql);
        command.CommandTimeout = 1;
        return Overrun(command, moment: 1000);
    }

    /// <summary>Null when the command was done before that moment.</summary>
    private static double? Overrun(DocSqlCommand command, int moment)
    {
        var clock = Stopwatch.StartNew();
        try
        {
            // A timeout is for each read, so it does not end rows that keep coming.
            using var reader = command.ExecuteReader();
            while (clock.ElapsedMilliseconds < moment && reader.Read())
            {
            }
        }
        catch (DocSqlException stop) when (stop.SqlState == "57014")
        {
            return Math.Max(0, clock.ElapsedMilliseconds - moment);
        }

        return clock.ElapsedMilliseconds >= moment ? clock.ElapsedMilliseconds - moment : null;
    }
}
