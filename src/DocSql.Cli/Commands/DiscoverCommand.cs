using System.CommandLine;
using DocSql.Catalog;
using DocSql.Cli.Output;
using DocSql.Discovery;
using DocSql.Sources.Files;

namespace DocSql.Cli.Commands;

internal sealed class DiscoverCommand : SourceCommand
{
    private readonly Option<string> _output;

    public DiscoverCommand()
        : base("discover", "Find the tables of a source and write their mapping.")
    {
        _output = AddOption("--output", "file", "The mapping file, whose edits are kept. The default is standard output.");
        AddKey("Scan Method", "--scan-method", "random|idForward|idReverse|all", "The default is random, or all for files.");
        AddKey("Scan Limit", "--scan-limit", "count", "The documents to sample from each collection. The default is 1000.");
    }

    protected override async Task<ExitCode> RunAsync(ParseResult parsed, StandardOutput output, CancellationToken cancellation)
    {
        var (settings, path) = (ReadSettings(parsed), parsed.GetValue(_output));
        var store = path is null ? null : new MappingFileStore(path);

        // A broken file is reported before the scan. It is read again after, in case it was edited meanwhile.
        async Task<MappingFile> ReadKeptAsync() =>
            store is { HasContent: true } ? await store.ReadAsync(async: true, cancellation) : new([]);
        await ReadKeptAsync();
        var found = await DiscoverAsync(settings, cancellation);
        var kept = await ReadKeptAsync();
        var merged = Rediscovery.Merge(kept, found);

        if (store is null)
            output.Writer.Write(MappingFileWriter.Format(merged));
        else if (merged != kept || !store.HasContent)
            store.Save(merged);

        output.Writer.Flush();
        foreach (var line in DiscoverySummary.Lines(found, kept, merged))
            Messages.Line(line);
        if (path is not null && IsExportIn(settings.DataSource, path))
            Messages.Notice($"'{path}' will be read as a collection of its folder. End its name in .mapping.json, or move it.");
        return ExitCode.Done;
    }

    private static async Task<MappingFile> DiscoverAsync(DocSqlConnectionStringBuilder settings, CancellationToken cancellation)
    {
        // The file that the connection string names may be the one that is about to be made.
        settings.Schema = null;
        await using var source = new DocSqlDataSource(settings.ConnectionString);
        await source.Database.Source.ConnectAsync(async: true, cancellation);
        using var schema = new DiscoveredSchema(source.Database.Source, settings.ScanMethod, settings.ScanLimit);
        return MappingFile.Of(await schema.GetAsync(names: null, isDoubted: false, async: true, cancellation));
    }

    private static bool IsExportIn(string folder, string path) =>
        Directory.Exists(folder) && ExportFiles.List(folder).ContainsValue(Path.GetFullPath(path));
}
