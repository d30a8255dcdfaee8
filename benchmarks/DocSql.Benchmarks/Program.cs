using BenchmarkDotNet.Running;
using DocSql.Benchmarks;

if (string.IsNullOrEmpty(Shop.Address))
{
    Console.Error.WriteLine("Name a server first, as in: export DOCSQL_TEST_URI=$(tests/engine/engine up)");
    return 2;
}

var summaries = BenchmarkSwitcher.FromAssembly(typeof(Shop).Assembly).Run(args is [] ? ["--filter", "*"] : args);
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
