namespace DocSql.LogicTest;

/// <summary>Prints a line for each file as it ends, then the totals.</summary>
internal sealed class Report(TextWriter output, bool verbose)
{
    private const int SlowestShown = 10;

    private readonly List<(string File, Outcome Outcome)> _all = [];

    public bool AllPassed => _all.All(entry => entry.Outcome.Failure is null);

    public void Start() => output.WriteLine($"{"passed",8}{"failed",8}{"notices",8}{"seconds",8}  file");

    public void Add(string file, IEnumerable<Outcome> outcomes)
    {
        var first = _all.Count;
        foreach (var outcome in outcomes)
        {
            _all.Add((file, outcome));
            if (verbose && outcome is { Failure: var (kind, detail), Query: var query })
                output.WriteLine($"{file}:{query.Line}: {kind}\n    {OneLine(query.Sql)}\n    {OneLine(detail)}");
        }

        Counts(file, [.. _all.Skip(first).Select(entry => entry.Outcome)]);
    }

    public void End()
    {
        var passed = _all.Count(entry => entry.Outcome.Failure is null);
        var percent = Math.Floor(10_000.0 * passed / Math.Max(_all.Count, 1)) / 100;
        Counts($"in all, {percent:F2}% passed", [.. _all.Select(entry => entry.Outcome)]);

        var kinds = _all.Where(entry => entry.Outcome.Failure is not null).GroupBy(entry => entry.Outcome.Failure!.Kind);
        foreach (var kind in kinds.OrderByDescending(kind => kind.Count()))
        {
            var (file, shortest) = kind.MinBy(entry => entry.Outcome.Query.Sql.Length);
            output.WriteLine($"\n{kind.Count(),8}  {kind.Key}");
            output.WriteLine($"{"",10}{file}:{shortest.Query.Line}: {OneLine(shortest.Query.Sql)}");
        }

        if (!verbose)
            return;

        output.WriteLine("\nSlowest:");
        foreach (var (file, outcome) in _all.OrderByDescending(entry => entry.Outcome.Time).Take(SlowestShown))
            output.WriteLine($"{outcome.Time.TotalMilliseconds,8:F0} ms  {file}:{outcome.Query.Line}");
    }

    private void Counts(string name, List<Outcome> outcomes)
    {
        var failed = outcomes.Count(outcome => outcome.Failure is not null);
        var notices = outcomes.Count(outcome => outcome.HadNotice);
        var seconds = outcomes.Sum(outcome => outcome.Time.TotalSeconds);
        output.WriteLine($"{outcomes.Count - failed,8}{failed,8}{notices,8}{seconds,8:F1}  {name}");
    }

    private static string OneLine(string text) => text.ReplaceLineEndings(" ");
}
