using System.Globalization;
using DocSql.Tests.Provider;
using DocSql.Tests.Sql.Runner;
using Xunit.Abstractions;

namespace DocSql.Tests.Modeling.Generated;

public sealed class PropertyTests(Worlds worlds, ITestOutputHelper output) : IClassFixture<Worlds>
{
    private static readonly int Seeds =
        int.Parse(Environment.GetEnvironmentVariable("DOCSQL_TEST_SEEDS") ?? "4", CultureInfo.InvariantCulture);

    [Theory]
    [InlineData(SourceKind.Files, 150)]
    [InlineData(SourceKind.Server, 25)]
    public async Task A_column_that_is_inferred_NOT_NULL_is_never_NULL(SourceKind kind, int perSeed)
    {
        var sources = worlds.Open(kind, "Access=Full");
        var (faults, answered) = (new List<string>(), 0);
        foreach (var (sql, _) in Commands(kind, perSeed, slips: 0.15))
        {
            var outcome = await Outcome.OfAsync(sources[sql.Length % 4 == 0 ? 2 : 0], sql);
            var rows = outcome.Results.SelectMany(result => result.Rows).ToList();
            answered += rows is [] ? 0 : 1;
            if (IsBroken(outcome) || rows.Exists(row => row.Contains("NULL in a NOT NULL column", StringComparison.Ordinal)))
                faults.Add($"{sql}\n{outcome}");
        }

        Array.ForEach(sources, source => source.Dispose());
        output.WriteLine($"{answered} of {Seeds * perSeed} commands gave rows.");
        AssertNone(faults);
        Assert.InRange(answered, Seeds * perSeed * 0.4, Seeds * perSeed);
    }

    // Rows are compared in the order in which they come. Warn makes a notice of each step that the server does not take.
    [Theory]
    [InlineData(SourceKind.Files, 150)]
    [InlineData(SourceKind.Server, 20)]
    public async Task Sensitive_values_change_nothing_that_NonSensitive_accepts(SourceKind kind, int perSeed)
    {
        var sources = worlds.Open(kind, "Access=NonSensitive;Client Evaluation=Warn");
        var (faults, refused, telling) = (new List<string>(), 0, 0);
        foreach (var (sql, readsSecret) in Commands(kind, perSeed, slips: 0.05))
        {
            var outcomes = await Task.WhenAll(sources.Select(source => Outcome.OfAsync(source, sql)));
            var seen = outcomes
                .Select(each => string.Join('\n', [.. each.Results.Select(Settled), .. each.Notices, each.Error?.Message]))
                .ToList();
            refused += outcomes[0].Error is DocSqlException { SqlState: "42501" } ? 1 : 0;
            telling += readsSecret && outcomes[0].Error is null ? 1 : 0;
            if (IsBroken(outcomes[0]) || seen.Distinct().Count() > 1)
                faults.Add($"{sql}\n{outcomes[0].Error?.StackTrace}\n{string.Join("\n  or\n", seen.Distinct())}");
        }

        Array.ForEach(sources, source => source.Dispose());
        output.WriteLine($"Of {Seeds * perSeed} commands {refused} were refused, and {telling} ran though they name a secret.");
        AssertNone(faults);
        Assert.All([refused, telling], count => Assert.InRange(count, Seeds * perSeed * 0.15, Seeds * perSeed));

        // MongoDB gives the same groups in another order each time. Files show whether a secret decides an order.
        ResultText Settled(ResultText result) =>
            kind == SourceKind.Files ? result : result with { Rows = [.. result.Rows.Order()] };
    }

    private static IEnumerable<(string Sql, bool ReadsSecret)> Commands(SourceKind kind, int perSeed, double slips) =>
        from seed in Enumerable.Range(1, Seeds)
        let maker = new QueryMaker(2 * seed + (int)kind, slips)
        from _ in Enumerable.Range(0, perSeed)
        select (maker.Command(), maker.ReadsSecret);

    // A command may meet bad data or be refused. Any other failure would make the property hold for no good reason.
    private static bool IsBroken(Outcome outcome) =>
        outcome.Error is not (null or DocSqlException { SqlState: ['2', '1' or '2', ..] or "P0002" or "42501" });

    private static void AssertNone(List<string> faults) => Assert.True(
        faults is [],
        $"{faults.Count} failed. The shortest:\n\n{string.Join("\n\n", faults.OrderBy(fault => fault.Length).Take(6))}");
}
