namespace DocSql.Sources.Files;

/// <summary>Finds and opens the files that mongoexport and mongodump write.</summary>
internal static class ExportFiles
{
    /// <summary>The full path of each collection's file, by collection name.</summary>
    public static ImmutableSortedDictionary<string, string> List(string folderOrFile)
    {
        try
        {
            if (File.Exists(folderOrFile))
                return ByCollection([Path.GetFullPath(folderOrFile)]);

            if (!Directory.Exists(folderOrFile))
                throw FileErrors.Missing(folderOrFile);

            var folder = new DirectoryInfo(folderOrFile);
            var collections = ByCollection(CollectionFiles(folder, ignoreInaccessible: false));
            if (collections.IsEmpty)
                RefuseDumpRoot(folder);

            return collections;
        }
        catch (Exception error) when (FileErrors.IsAccessFailure(error))
        {
            throw FileErrors.Unreadable(folderOrFile, error);
        }
    }

    /// <summary>Touches the file only at the first fetch.</summary>
    public static DocumentCursor Open(string path, FieldChoice? fields = null)
    {
        var name = NameOf(path);
        var window = new FileWindow(path, name);
        return name.IsBson ? new BsonFileCursor(window, fields) : new JsonFileCursor(window, fields);
    }

    private static ExportName NameOf(string path) => ExportName.Of(path) ?? throw new DocSqlException(
        SqlStates.UnableToConnect,
        $"'{path}' is not named like an export. End its name in .json, .jsonl, .ndjson or .bson, then .gz if it is gzipped.");

    private static ImmutableSortedDictionary<string, string> ByCollection(IEnumerable<string> paths)
    {
        var collections = ImmutableSortedDictionary.CreateBuilder<string, string>(StringComparer.Ordinal);
        foreach (var path in paths.Order(StringComparer.Ordinal))
        {
            var collection = NameOf(path).Collection;
            if (!collections.TryAdd(collection, path))
            {
                throw new DocSqlException(
                    SqlStates.BrokenFile,
                    $"Both '{collections[collection]}' and '{path}' hold the collection '{collection}'. Move or rename one.");
            }
        }

        return collections.ToImmutable();
    }

    private static IEnumerable<string> CollectionFiles(DirectoryInfo folder, bool ignoreInaccessible) => folder
        .EnumerateFiles("*", new EnumerationOptions { IgnoreInaccessible = ignoreInaccessible })
        .Where(file => IsVisible(file) && IsCollection(file))
        .Select(file => file.FullName);

    // Enumeration skips what the system marks as hidden, but Windows does not mark the ._ files that come from a Mac.
    private static bool IsVisible(FileSystemInfo entry) => !entry.Name.StartsWith('.');

    private static bool IsCollection(FileInfo file) => ExportName.Of(file.Name) switch
    {
        null => false,

        // A collection that happens to be called oplog has metadata. The log that --oplog writes has none.
        { IsBson: true, Stem: "oplog" } => file.Directory!.EnumerateFiles("oplog.metadata.json*").Any(),
        { IsBson: true } => true,
        { Stem: var stem } => stem != "prelude"
            && !stem.EndsWith(".metadata", StringComparison.OrdinalIgnoreCase)
            && !stem.EndsWith(".mapping", StringComparison.OrdinalIgnoreCase),
    };

    private static void RefuseDumpRoot(DirectoryInfo folder)
    {
        var databases = folder.EnumerateDirectories()
            .Where(child => IsVisible(child) && CollectionFiles(child, ignoreInaccessible: true).Any())
            .Select(child => $"'{child.Name}'")
            .Order(StringComparer.Ordinal)
            .ToList();

        if (databases is not [])
        {
            throw new DocSqlException(
                SqlStates.UnableToConnect,
                $"'{folder.FullName}' holds databases, not collections. Choose a folder in it: {string.Join(", ", databases)}.");
        }
    }
}
