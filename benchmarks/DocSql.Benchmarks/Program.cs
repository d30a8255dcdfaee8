using BenchmarkDotNet.Running;
using DocSql.Benchmarks;
using DocSql.Benchmarks.Privacy;

if (string.IsNullOrEmpty(Shop.Address))
{
    Console.Error.WriteLine("Name a server first, as in: export DOCSQL_TEST_URI=$(tests/engine/engine up)");
    return 2;
}

switch (args)
{
    case ["accuracy", var folder]:
        BerkaAccuracy.Report(folder);
        return 0;

    case ["join-timing"]:
        JoinTiming.Report();
        return 0;
}

var summaries = BenchmarkSwitcher.FromAssembly(typeof(Shop).Assembly).Run(args is [] ? ["--filter", "*"] : args);
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
