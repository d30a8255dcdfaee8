namespace DocSql.Catalog;

/// <summary>A mapping file on disk. It is shared between threads.</summary>
internal sealed class MappingFileStore(string path)
{
    private readonly TextFile _file = new(path, "mapping", "Make it with docsql discover --output.");
    private volatile Loaded? _loaded;

    /// <summary>Whether there is anything in the file that saving could lose.</summary>
    public bool HasContent => _file.Stamp() is { Length: > 0 };

    /// <summary>The file's tables: the same instance until the file changes, so that plans stay cached.</summary>
    public async ValueTask<Mapping> GetAsync(bool async, CancellationToken cancellation)
    {
        // Stamped before it is read, so that a change in between is seen the next time.
        var stamp = _file.Stamp();
        if (_loaded is { } known && known.Stamp == stamp)
            return known.Mapping;

        return (_loaded = new(stamp, (await ReadAsync(async, cancellation).ConfigureAwait(false)).ToMapping())).Mapping;
    }

    public void Refresh() => _loaded = null;

    public async ValueTask<MappingFile> ReadAsync(bool async, CancellationToken cancellation) =>
        MappingFileReader.Parse(await _file.ReadAsync(async, cancellation).ConfigureAwait(false), _file.Path);

    public void Save(MappingFile mapping) => _file.Save(MappingFileWriter.Format(mapping), isPrivate: false);

    private sealed record Loaded((long, DateTime)? Stamp, Mapping Mapping);
}
