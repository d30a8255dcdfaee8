using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace DocSql.Benchmarks.Speed;

/// <summary>
/// Times each pair. The two sides take turns, since the speed of a shared machine drifts from one second to the next.
/// All run in one process, so that the data is loaded once.
/// </summary>
public class Race
{
    private static readonly Stage Stage = new();
    private static readonly TimeSpan RoundTime = TimeSpan.FromMilliseconds(80);
    private static readonly Dictionary<string, Lazy<(Pair Pair, int Repeats)>> Ready = [];
    private static readonly List<(string Case, bool IsOurs, double Cpu, double BytesPerRow)> Costs = [];

    private static readonly (string Name, Func<Stage, Pair> Make)[] All =
    [
        .. QueryCase.All.Select(query => ($"query: {query.Name}", (Func<Stage, Pair>)query.Pair)),
        .. CheckCase.All.Select(check => ($"check: {check.Name}", (Func<Stage, Pair>)check.Pair)),
        ("check: a key that is no array", RowPairs.CheckedPoint),
        ("one sort key", QueryCase.OneSortKey.Pair),
        ("point query", RowPairs.Point),
        ("compiling, not cached", stage => CompilePairs.Of(stage, isCached: false)),
        ("compiling, cached", stage => CompilePairs.Of(stage, isCached: true)),
        ("anonymized", PrivacyPairs.ByCustomer),
        ("anonymized by _id", PrivacyPairs.ById),
        ("check: what the anonymizer needs", PrivacyPairs.Least),
        ("check: what it needs by _id", PrivacyPairs.LeastById),
        ("command line", ProgramPairs.FirstRow),
        ("million rows", RowPairs.Million),
        ("million rows, bridge", ProgramPairs.Bridge),
        ("export, JSON", stage => ExportPairs.Of(stage, "json")),
        ("export, BSON", stage => ExportPairs.Of(stage, "bson")),
    ];

    private static string[] s_wanted = [];

    private Pair _pair = null!;
    private int _repeats;

    public static IEnumerable<string> Cases =>
        All.Select(each => each.Name).Where(name => s_wanted is [] || s_wanted.Any(name.StartsWith));

    public static IEnumerable<int> Rounds => Enumerable.Range(1, 21);

    [ParamsSource(nameof(Cases), Priority = 0)]
    public string Case { get; set; } = "";

    [ParamsSource(nameof(Rounds), Priority = 1)]
    public int Round { get; set; }

    /// <param name="wanted">How the names of the cases start. None for all.</param>
    public static bool Report(string[] wanted)
    {
        using var stage = Stage;
        s_wanted = wanted;
        var job = Job.Default.WithToolchain(new InProcessEmitToolchain(TimeSpan.FromMinutes(30), logOutput: false))
            .WithStrategy(RunStrategy.Monitoring).WithWarmupCount(0).WithIterationCount(1).WithGcForce(false);
        var config = ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance)
            .WithArtifactsPath("artifacts/benchmarks");
        var summary = BenchmarkRunner.Run<Race>(config);
        if (summary.Reports is [] || summary.Reports.Any(report => report.ResultStatistics is null))
        {
            // A case that could not be set up throws again here.
            _ = Ready.Values.Select(ready => ready.Value).ToList();
            Console.Error.WriteLine("A case failed, or none has such a name.");
            return false;
        }

        var times = summary.Reports.ToLookup(
            report => ((string)report.BenchmarkCase.Parameters[nameof(Case)], IsOurs: !report.BenchmarkCase.Descriptor.Baseline),
            report => report.ResultStatistics!.Median / 1e6);
        double Time(string name, bool isOurs) => times[(name, isOurs)].Median / Ready[name].Value.Repeats;
        double Ratio(string name) => times[(name, true)].Zip(times[(name, false)], (ours, peer) => ours / peer).Median;

        Console.WriteLine("| Case | Peer, ms | DocSql, ms | Ratio |\n| --- | --- | --- | --- |");
        foreach (var name in Cases)
            Figures.Print($"| {name} | {Time(name, false):0.###} | {Time(name, true):0.###} | {Ratio(name):0.00#} |");
        if (Cases.Where(name => name.StartsWith("query", StringComparison.Ordinal)).ToList() is [_, ..] queries)
            Figures.Print($"Geometric mean of the queries: {Math.Exp(queries.Average(name => Math.Log(Ratio(name)))):0.00}");
        foreach (var side in Costs.GroupBy(cost => $"{cost.Case}, {(cost.IsOurs ? "DocSql" : "peer")}"))
        {
            var (cpu, bytes) = (side.Select(cost => cost.Cpu).Median, side.Select(cost => cost.BytesPerRow).Median);
            Figures.Print($"{side.Key}: {cpu:0} ms of CPU in this process, {bytes:0.00} bytes allocated for each row");
        }

        if (Cases.Contains("million rows"))
            RowPairs.ReportAllocations(stage);
        return true;
    }

    [GlobalSetup]
    public void SetUp()
    {
        Ready.TryAdd(Case, new(() => Prepare(Case)));
        (_pair, _repeats) = Ready[Case].Value;
    }

    [Benchmark(Baseline = true)]
    public long Peer() => Run(_pair.Peer, isOurs: false);

    [Benchmark]
    public long Ours() => Run(_pair.Ours, isOurs: true);

    private static (Pair, int) Prepare(string name)
    {
        Console.Error.WriteLine($"Timing: {name}");
        var (pair, checks) = (All.Single(each => each.Name == name).Make(Stage), 0);
        pair.Check();

        // Checking until the JIT has done its work.
        var clock = Stopwatch.StartNew();
        for (; clock.Elapsed.TotalSeconds < (Ready.Count == 1 || pair.IsShort ? 6 : 1); checks++)
            pair.Check();
        return (pair, (int)Math.Ceiling(RoundTime / (clock.Elapsed / checks)));
    }

    private long Run(Func<long> work, bool isOurs)
    {
        if (_pair.Rows is not { } rows)
            return Enumerable.Range(0, _repeats).Max(_ => work());

        var (cpu, bytes) = (Environment.CpuUsage.TotalTime, GC.GetTotalAllocatedBytes(precise: true));
        var answer = work();
        var allocated = (double)(GC.GetTotalAllocatedBytes(precise: true) - bytes);
        Costs.Add((Case, isOurs, (Environment.CpuUsage.TotalTime - cpu).TotalMilliseconds, allocated / rows));
        return answer;
    }
}
