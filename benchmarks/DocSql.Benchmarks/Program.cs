using DocSql.Benchmarks;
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
}

if (args is ["growth-step", var step, var address])
{
    Growth.Step(step, address);
    return 0;
}

var succeeded = args is ["growth"] || Race.Report(args);
if (args is [] or ["growth"])
    Growth.Report();
return succeeded ? 0 : 1;
