using DocSql.Catalog;
using DocSql.Types;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;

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

    public override DocumentCursor Open(string collection, FieldChoice? fields = null) =>
        ExportFiles.List(Location).TryGetValue(collection, out var path)
            ? ExportFiles.Open(path, fields)
            : throw new DocSqlException(
                SqlStates.UnknownTable,
                $"'{Location}' has no export of the collection '{collection}'. Add it, or correct the mapping.");

    // The metadata of a dump only adds to what its documents tell, so one that cannot be read is passed over.
    public override BsonDocument? ValidatorOf(CollectionInfo collection)
    {
        var path = ExportFiles.List(Location).GetValueOrDefault(collection.Name, "");
        var end = path.LastIndexOf(".bson", StringComparison.OrdinalIgnoreCase);
        var metadata = end < 0 ? "" : $"{path[..end]}.metadata.json{path[(end + ".bson".Length)..]}";
        if (!File.Exists(metadata))
            return null;

        var cursor = ExportFiles.Open(metadata);
        try
        {
            while (cursor.HasMorePages)
            {
                cursor.FetchAsync(async: false, CancellationToken.None).Completed();
                if (cursor.TryNext(out var document))
                    return ValidatorIn(BsonSerializer.Deserialize<BsonDocument>(document.Bytes.ToArray()));
            }

            return null;
        }
        catch (Exception error) when (error is DocSqlException or InvalidOperationException or FormatException or BsonException)
        {
            return null;
        }
        finally
        {
            cursor.CloseAsync(async: false).Completed();
        }
    }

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
