using DocSql.Benchmarks.Privacy;
using DocSql.Tests.Provider;
using MongoDB.Bson;

namespace DocSql.Benchmarks;

/// <summary>Whether one data source gives right answers to 64 threads for five minutes, and whether its memory grows.</summary>
internal static class Soak
{
    private const int Samples = 10, WarmUpSamples = 1, SecondsApart = 30;

    /// <returns>The exit code. A wrong answer throws.</returns>
    public static int Run()
    {
        using var scratch = new Scratch(model: "");
        foreach (var (name, documents) in MixedLoad.Collections)
            scratch.Database.GetCollection<BsonDocument>(name).InsertMany(documents);
        using var source = new DocSqlDataSource($"Data Source=\"{Shop.AddressOf(scratch.Database)}\";{MixedLoad.Keys}");
        using var stop = new CancellationTokenSource();
        var load = new MixedLoad(source);
        var running = load.RunAsync(_ => !stop.IsCancellationRequested);

        Console.WriteLine("| Seconds | Queries | Live memory |\n| --- | --- | --- |");
        List<double> megabytes = [];
        while (megabytes.Count < Samples && !running.Wait(TimeSpan.FromSeconds(SecondsApart)))
        {
            // What the collection found alive. The size of the heap would count what the threads have made since.
            GC.Collect();
            megabytes.Add(GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes / 1e6);
            Figures.Print($"| {megabytes.Count * SecondsApart} | {load.Queries} | {megabytes[^1]:0.0} MB |");
        }

        stop.Cancel();
        running.Wait();
        Console.WriteLine($"\n{load.Queries:D} queries on {MixedLoad.Threads:D} threads, every answer right.");
        var growth = megabytes[^1] / megabytes[WarmUpSamples];
        Figures.Print($"Live memory, last to first after warm-up: {growth:0.00}");
        return 0;
    }
}
