using System.Diagnostics;
using System.Globalization;

namespace DocSql.Benchmarks.Speed;

/// <summary>What ten times the documents cost. Each step runs in a process of its own, for the sake of its peak memory.</summary>
internal static class Growth
{
    private const string Join = "SELECT country, SUM(cents) FROM orders JOIN customers ON customer = {0} GROUP BY country";

    private static readonly Dictionary<string, Func<Stage, string, Action>> Steps = new()
    {
        ["scan"] = Query(RowPairs.Scan),
        ["aggregate"] = Query(PrivacyPairs.Sql),
        ["anonymized aggregate"] = (stage, address) =>
        {
            var source = stage.Keep(PrivacyPairs.Anonymized(stage, address, "customer"));
            return () => PrivacyPairs.Total(source);
        },
        ["discovery of all documents"] = (_, address) => () =>
        {
            using var source = new DocSqlDataSource($"{address};Scan Method=all");
            Digests.Sum(source, "SHOW COLUMNS FROM orders", _ => 1);
        },
        ["join with an index"] = Query(Join.Replace("{0}", "customers__id", StringComparison.Ordinal)),
        ["join without one"] = Query(Join.Replace("{0}", "code", StringComparison.Ordinal)),
    };

    public static void Report()
    {
        using Shop small = new(Stage.Million / 10), large = new(Stage.Million);
        Console.WriteLine("| Work | Time, ms | Grows | Peak memory, MB | Grows |\n| --- | --- | --- | --- | --- |");
        foreach (var step in Steps.Keys)
        {
            var (few, many) = (Measure(step, small), Measure(step, large));
            var (time, memory) = (many[0] / few[0], many[1] / few[1]);
            Figures.Print($"| {step} | {few[0]:0} to {many[0]:0} | {time:0.0} | {few[1]:0} to {many[1]:0} | {memory:0.00} |");
        }
    }

    /// <summary>Prints the least time of the runs after the first, and the peak memory of all.</summary>
    public static void Step(string name, string address)
    {
        using var stage = new Stage();
        var work = Steps[name](stage, address);
        var times = Enumerable.Range(0, 5).Select(_ => Figures.Milliseconds(work)).ToList();
        using var process = Process.GetCurrentProcess();
        Figures.Print($"{times[1..].Min()} {process.PeakWorkingSet64 / 1e6}");
    }

    private static Func<Stage, string, Action> Query(string sql) => (stage, address) =>
    {
        var source = stage.Keep(new DocSqlDataSource(address));
        return () => Digests.Sum(source, sql, _ => 1);
    };

    private static double[] Measure(string step, Shop shop) =>
    [
        .. ProgramPairs.Run("DocSql.Benchmarks", "growth-step", step, Shop.AddressOf(shop.Orders.Database))
            .Split(' ').Select(figure => double.Parse(figure, CultureInfo.InvariantCulture)),
    ];
}
