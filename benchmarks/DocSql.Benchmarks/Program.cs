using DocSql.Benchmarks;
using DocSql.Benchmarks.Limits;
using DocSql.Benchmarks.Privacy;
using DocSql.Benchmarks.Speed;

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

    case ["soak"]:
        return Soak.Run();

    case ["long-sql"]:
        LongSql.Report();
        return 0;

    case ["stopping"]:
        Stopping.Report();
        return 0;

    case ["growth-step", var step, var address]:
        Growth.Step(step, address);
        return 0;
}

if (Shop.IsDebugBuild)
    Console.Error.WriteLine("This server is a debug build. It spills groups to disk on purpose, so its ratios mean little.");

var succeeded = args is ["growth"] || Race.Report(args);
if (args is [] or ["growth"])
    Growth.Report();
return succeeded ? 0 : 1;
