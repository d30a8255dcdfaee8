using System.CommandLine;
using DocSql.Catalog;
using DocSql.Cli.Output;
using DocSql.Cli.Schemas;
using DocSql.Discovery;
using DocSql.Sources.Files;

namespace DocSql.Cli.Commands;

internal sealed class DiscoverCommand : SourceCommand
{
    private readonly Option<string> _output;

    private readonly Option<string[]> _maps = new("--map")
    {
        HelpName = "table",
        Description = "Take the object of this table for a map, whose field names are data.",
    };

    private readonly Option<string[]> _objects = new("--no-map")
    {
        HelpName = "table",
        Description = "Take the map of this table for an object, whose fields are columns.",
    };

    public DiscoverCommand()
        : base("discover", "Find the tables of a source and write their mapping.")
    {
        _output = AddOption("--output", "file", "The mapping file, whose edits are kept. The default is standard output.");
        AddScanKeys();
        Add(_maps);
        Add(_objects);
    }

    protected override async Task<ExitCode> RunAsync(ParseResult parsed, StandardOutput output, CancellationToken cancellation)
    {
        var (settings, path) = (ReadSettings(parsed), parsed.GetValue(_output));
        var store = path is null ? null : new MappingFileStore(path);

        // A broken file is reported before the scan. It is read again after, in case it was edited meanwhile.
        async Task<MappingFile> ReadKeptAsync() =>
            store is { HasContent: true } ? await store.ReadAsync(async: true, cancellation) : new([]);

        var (choices, before) = (new MapChoices(), await ReadKeptAsync());
        var survey = await Survey.TakeAsync(settings, choices.Precedents(before), cancellation);
        var (maps, objects) = (parsed.GetValue(_maps) ?? [], parsed.GetValue(_objects) ?? []);
        if (choices.Read(Rediscovery.Merge(before, survey.Mapping), maps, objects))
            survey = await Survey.TakeAsync(settings, choices.Precedents(before), cancellation);

        var saved = await ReadKeptAsync();
        var kept = choices.Without(saved);
        var merged = Rediscovery.Merge(kept, survey.Mapping);
        if (store is null)
            output.Writer.Write(MappingFileWriter.Format(merged));
        else if (merged != saved || !store.HasContent)
            store.Save(merged);

        output.Writer.Flush();
        var references = await References.SuggestAsync(settings, merged, cancellation);
        foreach (var line in DiscoverySummary.Lines(survey, kept, merged, references))
            Messages.Line(line);
        if (path is not null && IsExportIn(settings.DataSource, path))
            Messages.Notice($"'{path}' will be read as a collection of its folder. End its name in .mapping.json, or move it.");
        return ExitCode.Done;
    }

    private static bool IsExportIn(string folder, string path) =>
        Directory.Exists(folder) && ExportFiles.List(folder).ContainsValue(Path.GetFullPath(path));
}
