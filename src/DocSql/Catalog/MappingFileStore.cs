using System.Text;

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

    /// <summary>Replaces the file in one step, so that neither a reader nor a crash meets half of it.</summary>
    public void Save(MappingFile mapping) => _file.Guarded("write", () =>
    {
        var bytes = Encoding.UTF8.GetBytes(MappingFileWriter.Format(mapping));

        // What exists and is empty may be a device or a pipe, which must not be replaced.
        if (!HasContent && File.Exists(_file.Path))
            File.WriteAllBytes(_file.Path, bytes);
        else
            Replace(_file.Target(), bytes);
        return true;
    });

    private static void Replace(FileInfo target, byte[] bytes)
    {
        var draft = Path.Combine(target.DirectoryName!, $".docsql-{Guid.NewGuid():N}.tmp");
        var stream = new FileStream(draft, FileMode.CreateNew);
        try
        {
            using (stream)
            {
                if (target.Exists && !OperatingSystem.IsWindows())
                    File.SetUnixFileMode(stream.SafeFileHandle, target.UnixFileMode);
                stream.Write(bytes);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, target.FullName, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private sealed record Loaded((long, DateTime)? Stamp, Mapping Mapping);
}
