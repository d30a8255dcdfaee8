using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using DocSql.Benchmarks.Privacy;
using Perfolizer.Horology;

namespace DocSql.Benchmarks.Speed;

/// <summary>Times each pair. All run in one process, so that the data is loaded once.</summary>
public class Race
{
    private static readonly Stage Stage = new();
    private static readonly Dictionary<string, Pair> Ready = [];
    private static readonly List<(string Case, bool IsOurs, double Cpu, double BytesPerRow)> Costs = [];

    private static readonly (string Name, Func<Stage, Pair> Make)[] All =
    [
        .. QueryCase.All.Select(query => ($"query: {query.Name}", (Func<Stage, Pair>)query.Pair)),
        ("point query", RowPairs.Point),
        ("compiling, not cached", stage => CompilePairs.Of(stage, isCached: false)),
        ("compiling, cached", stage => CompilePairs.Of(stage, isCached: true)),
        ("anonymized", PrivacyPairs.ByCustomer),
        ("anonymized by _id", PrivacyPairs.ById),
        ("command line", ProgramPairs.FirstRow),
        ("million rows", RowPairs.Million),
        ("million rows, bridge", ProgramPairs.Bridge),
        ("export, JSON", stage => ExportPairs.Of(stage, "json")),
        ("export, BSON", stage => ExportPairs.Of(stage, "bson")),
    ];

    private static string[] s_wanted = [];

    private Pair _pair = null!;

    public static IEnumerable<string> Cases =>
        All.Select(each => each.Name).Where(name => s_wanted is [] || s_wanted.Any(name.StartsWith));

    [ParamsSource(nameof(Cases))]
    public string Case { get; set; } = "";

    /// <param name="wanted">How the names of the cases start. None for all.</param>
    public static bool Report(string[] wanted)
    {
        using var stage = Stage;
        s_wanted = wanted;
        var job = Job.Default.WithToolchain(new InProcessEmitToolchain(TimeSpan.FromMinutes(30), logOutput: false))
            .WithUnrollFactor(1).WithMinInvokeCount(1).WithEvaluateOverhead(false)
            .WithIterationTime(TimeInterval.FromMilliseconds(100)).WithWarmupCount(1).WithIterationCount(7);
        var summary = BenchmarkRunner.Run<Race>(DefaultConfig.Instance.AddJob(job).WithArtifactsPath("artifacts/benchmarks"));
        if (summary.HasCriticalValidationErrors || summary.Reports.Any(report => report.ResultStatistics is null))
            return false;

        var times = summary.Reports.ToDictionary(
            report => ((string)report.BenchmarkCase.Parameters[nameof(Case)], IsOurs: !report.BenchmarkCase.Descriptor.Baseline),
            report => report.ResultStatistics!.Median / 1e6);
        double Ratio(string name) => times[(name, true)] / times[(name, false)];

        Console.WriteLine("| Case | Peer, ms | DocSql, ms | Ratio |\n| --- | --- | --- | --- |");
        foreach (var name in Cases)
            Print($"| {name} | {times[(name, false)]:G3} | {times[(name, true)]:G3} | {Ratio(name):0.00} |");
        if (Cases.Where(name => name.StartsWith("query", StringComparison.Ordinal)).ToList() is [_, ..] queries)
            Print($"Geometric mean of the queries: {Math.Exp(queries.Average(name => Math.Log(Ratio(name)))):0.00}");
        foreach (var side in Costs.GroupBy(cost => $"{cost.Case}, {(cost.IsOurs ? "DocSql" : "peer")}"))
        {
            var (cpu, bytes) =
                (Scratch.Median(side.Select(cost => cost.Cpu)), Scratch.Median(side.Select(cost => cost.BytesPerRow)));
            Print($"{side.Key}: {cpu:0} ms of CPU in this process, {bytes:0.00} bytes allocated for each row");
        }

        return true;
    }

    [GlobalSetup]
    public void SetUp()
    {
        if (Ready.TryGetValue(Case, out _pair!))
            return;

        // Checking until the JIT has done its work.
        _pair = All.Single(each => each.Name == Case).Make(Stage);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < (Ready.Count == 0 ? 5 : 1);)
            _pair.Check();
        Ready[Case] = _pair;
    }

    [Benchmark(Baseline = true)]
    public long Peer() => Run(_pair.Peer, isOurs: false);

    [Benchmark]
    public long Ours() => Run(_pair.Ours, isOurs: true);

    private static void Print(FormattableString line) => Console.WriteLine(FormattableString.Invariant(line));

    private long Run(Func<long> work, bool isOurs)
    {
        if (_pair.Rows is not { } rows)
            return work();

        var (cpu, bytes) = (Environment.CpuUsage.TotalTime, GC.GetTotalAllocatedBytes(precise: true));
        var answer = work();
        var allocated = (double)(GC.GetTotalAllocatedBytes(precise: true) - bytes);
        Costs.Add((Case, isOurs, (Environment.CpuUsage.TotalTime - cpu).TotalMilliseconds, allocated / rows));
        return answer;
    }
}
