using System.Diagnostics;
using System.Globalization;

namespace DocSql.Benchmarks.Speed;

/// <summary>What ten times the documents cost. For its peak memory, each step also runs in a process of its own.</summary>
internal static class Growth
{
    private const int Rounds = 5;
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
            var (few, many) = (PeakMemory(step, small), PeakMemory(step, large));
            var (brief, full, ratio) = Times(step, small, large);
            Figures.Print($"| {step} | {brief:0} to {full:0} | {ratio:0.0} | {few:0} to {many:0} | {many / few:0.00} |");
        }
    }

    /// <summary>Prints the peak memory of several runs.</summary>
    public static void Step(string name, string address)
    {
        using var stage = new Stage();
        var work = Steps[name](stage, address);
        for (var run = 0; run < Rounds; run++)
            work();
        using var process = Process.GetCurrentProcess();
        Figures.Print($"{process.PeakWorkingSet64 / 1e6}");
    }

    private static Func<Stage, string, Action> Query(string sql) => (stage, address) =>
    {
        var source = stage.Keep(new DocSqlDataSource(address));
        return () => Digests.Sum(source, sql, _ => 1);
    };

    private static double PeakMemory(string step, Shop shop) => double.Parse(
        ProgramPairs.Run("DocSql.Benchmarks", "growth-step", step, Shop.AddressOf(shop.Orders.Database)),
        CultureInfo.InvariantCulture);

    // The sizes take turns, and the small one runs ten times in each, so that a drift in the machine's speed hits both.
    private static (double Small, double Large, double Ratio) Times(string step, Shop small, Shop large)
    {
        using var stage = new Stage();
        Action Work(Shop shop) => Steps[step](stage, Shop.AddressOf(shop.Orders.Database));
        double Mean(Action work, int runs) => Enumerable.Range(0, runs).Average(_ => Figures.Milliseconds(work));

        var (few, many) = (Work(small), Work(large));
        few();
        many();
        var rounds = Enumerable.Range(0, Rounds).Select(_ => (Few: Mean(few, 10), Many: Mean(many, 1))).ToList();
        return (
            rounds.Select(round => round.Few).Median,
            rounds.Select(round => round.Many).Median,
            rounds.Select(round => round.Many / round.Few).Median);
    }
}
