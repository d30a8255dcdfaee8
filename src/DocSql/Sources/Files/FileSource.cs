using DocSql.Catalog;
using DocSql.Types;

namespace DocSql.Sources.Files;

/// <summary>A folder of exports, or one export. It is listed anew each time, since that is cheap.</summary>
internal sealed class FileSource(string folderOrFile) : DocumentSource
{
    public override string Location { get; } = FileErrors.MayHoldPassword(folderOrFile) && !Path.Exists(folderOrFile)
        ? throw FileErrors.Missing(folderOrFile)
        : Path.TrimEndingDirectorySeparator(Path.GetFullPath(folderOrFile));

    public override string Database => Path.GetFileName(Location);

    public override ValueTask<string> ConnectAsync(bool async, CancellationToken cancellation)
    {
        ExportFiles.List(Location);
        return new(typeof(FileSource).Assembly.GetName().Version!.ToString(3));
    }

    public override ValueTask<Seq<CollectionInfo>> ListAsync(bool async, CancellationToken cancellation) =>
        new([.. ExportFiles.List(Location).Select(entry => new CollectionInfo(entry.Key, Stamp: StampOf(new(entry.Value))))]);

    // Only the proportions matter, so any usual size of a document will do.
    public override ValueTask<CollectionSize> SizeAsync(string collection, bool async, CancellationToken cancellation) =>
        new(ExportFiles.List(Location).TryGetValue(collection, out var path) && new FileInfo(path) is { Exists: true } file
            ? new(file.Length / 256 + 1, [])
            : CollectionSize.Unknown);

    public override DocumentCursor Open(string collection) => ExportFiles.List(Location).TryGetValue(collection, out var path)
        ? ExportFiles.Open(path)
        : throw new DocSqlException(
            SqlStates.UnknownTable,
            $"'{Location}' has no export of the collection '{collection}'. Add it, or correct the mapping.");

    public override void Dispose()
    {
    }

    // A link that leads nowhere has no stamp, and is reported when it is read.
    private static string StampOf(FileInfo file)
    {
        try
        {
            var target = file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true);
            return target is FileInfo { Exists: true } found ? $"{found.Length:D} {found.LastWriteTimeUtc.Ticks:D}" : "";
        }
        catch (Exception error) when (FileErrors.IsAccessFailure(error))
        {
            return "";
        }
    }
}
