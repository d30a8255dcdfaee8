using System.CommandLine;
using DocSql.Cli.Output;
using DocSql.Privacy.Analysis;
using DocSql.Types;
using Spectre.Console;

namespace DocSql.Cli.Commands;

internal sealed class AnalyzeCommand : SourceCommand
{
    public AnalyzeCommand()
        : base("analyze", "Analyze the personal columns of a model, so that no anonymized query has to wait for that.")
    {
        AddKey("Model", "--model", "file", "The model, which names the user ids.");
        AddKey("Analysis File", "--output", "file", "Where to keep the results. Queries read it as Analysis File.");
        AddKey("Salt File", "--salt-file", "file", "The salt that the queries use. The default is the variable DOCSQL_SALT.");
        AddKey("Schema", "--schema", "file", "A mapping file. Without one, tables are discovered.");
    }

    protected override async Task<ExitCode> RunAsync(ParseResult parsed, StandardOutput output, CancellationToken cancellation)
    {
        var settings = ReadSettings(parsed);
        if (settings is { Model: null } or { AnalysisFile: null })
            throw new UsageException("--model and --output are needed.");

        (settings.Access, settings.WaitForAnalysis) = (AccessLevel.Anonymized, true);
        await using var source = new DocSqlDataSource(settings.ConnectionString);
        var database = source.Database;
        await database.ConnectAsync(async: true, cancellation);
        var probes = await database.WithModelAsync([], model => Probe.All(model.Context.Mapping).ToList(), true, cancellation);
        if (probes is [])
            throw new UsageException("The model has no personal column to analyze. Give a collection a @user_id.");

        List<(Probe Probe, ColumnFacts Facts)> found = [];
        await ProgressBar.ShowAsync(async report =>
        {
            foreach (var probe in probes)
            {
                report(NameOf(probe), found.Count / (double)probes.Count);
                found.Add((probe, await database.Anonymized.AnalyzeAsync(probe, database.Anonymized.NewRun(cancellation), true)));
            }
        });

        var width = found.Max(each => NameOf(each.Probe).GetCellWidth());
        foreach (var (probe, facts) in found)
            output.Writer.WriteLine(
                $"{NameOf(probe)}{new string(' ', width - NameOf(probe).GetCellWidth())}  {Summary(probe, facts)}");
        return ExitCode.Done;
    }

    private static string NameOf(Probe probe) => Escapes.Visible(
        $"{probe.Place.Table.Name}.{probe.Place.Column.Name}"
        + (probe.Route is [var (key, _), ..] ? $" by {key.Table.Name}.{key.Column.Name}" : ""));

    private static string Summary(Probe probe, ColumnFacts facts) =>
        (probe.Place.Column.IsIsolating ?? facts.IsIsolating ? "isolating" : "not isolating")
        + $", {Wording.Count(facts.Frequent.Count, "frequent value")}"
        + (facts.Bounds is var (low, high)
            ? $", held within {ValueText.Format(low, probe.Type)} and {ValueText.Format(high, probe.Type)}"
            : "");
}
