using System.Text;

namespace DocSql.Catalog;

/// <summary>A mapping file on disk. It is shared between threads.</summary>
internal sealed class MappingFileStore(string path)
{
    private const long MaxBytes = 256L << 20;

    private readonly string _path = Path.GetFullPath(path);
    private volatile Loaded? _loaded;

    /// <summary>Whether there is anything in the file that saving could lose.</summary>
    public bool HasContent => Guarded("read", Stamp) is { Length: > 0 };

    /// <summary>The file's tables: the same instance until the file changes, so that plans stay cached.</summary>
    public async ValueTask<Mapping> GetAsync(bool async, CancellationToken cancellation)
    {
        // Stamped before it is read, so that a change in between is seen the next time.
        var stamp = Guarded("read", Stamp);
        if (_loaded is { } known && known.Stamp == stamp)
            return known.Mapping;

        return (_loaded = new(stamp, (await ReadAsync(async, cancellation).ConfigureAwait(false)).ToMapping())).Mapping;
    }

    public void Refresh() => _loaded = null;

    public async ValueTask<MappingFile> ReadAsync(bool async, CancellationToken cancellation)
    {
        try
        {
            if (Stamp() is { Length: > MaxBytes })
                throw new DocSqlException(SqlStates.PastLimit, $"'{_path}' is too large: a mapping may take 256 MiB.");

            var bytes = async
                ? await File.ReadAllBytesAsync(_path, cancellation).ConfigureAwait(false)
                : File.ReadAllBytes(_path);
            return MappingFileReader.Parse(Decode(bytes), _path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure("read", error);
        }
    }

    /// <summary>Replaces the file in one step, so that neither a reader nor a crash meets half of it.</summary>
    public void Save(MappingFile mapping) => Guarded("write", () =>
    {
        var bytes = Encoding.UTF8.GetBytes(MappingFileWriter.Format(mapping));

        // What exists and is empty may be a device or a pipe, which must not be replaced.
        if (!HasContent && File.Exists(_path))
            File.WriteAllBytes(_path, bytes);
        else
            Replace(Target(), bytes);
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

    private string Decode(byte[] bytes)
    {
        static UnicodeEncoding Utf16(bool bigEndian) => new(bigEndian, byteOrderMark: false, throwOnInvalidBytes: true);

        try
        {
            return bytes switch
            {
                [0xFF, 0xFE, .. var rest] => Utf16(bigEndian: false).GetString(rest),
                [0xFE, 0xFF, .. var rest] => Utf16(bigEndian: true).GetString(rest),
                _ => new UTF8Encoding(false, throwOnInvalidBytes: true).GetString(bytes).TrimStart('\uFEFF'),
            };
        }
        catch (DecoderFallbackException)
        {
            throw new DocSqlException(
                SqlStates.BrokenFile, $"'{_path}' is neither UTF-8 nor UTF-16 with a byte-order mark. Save it as UTF-8.");
        }
    }

    private FileInfo Target() => new FileInfo(_path) is var file && file.LinkTarget is null
        ? file
        : (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;

    private (long Length, DateTime Written)? Stamp() =>
        Target() is { Exists: true } file ? (file.Length, file.LastWriteTimeUtc) : null;

    private T Guarded<T>(string verb, Func<T> access)
    {
        try
        {
            return access();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure(verb, error);
        }
    }

    private DocSqlException Failure(string verb, Exception cause)
    {
        var (sqlState, reason) = cause switch
        {
            _ when Directory.Exists(_path) => (SqlStates.UnableToConnect, "it is a folder. Name a file."),
            FileNotFoundException => (SqlStates.UnableToConnect, "there is no such file. Make it with docsql discover --output."),
            DirectoryNotFoundException => (SqlStates.UnableToConnect, "its folder does not exist. Check the path."),
            UnauthorizedAccessException => (SqlStates.NotPermitted, "that is not permitted. Check its permissions."),
            _ => (SqlStates.ConnectionFailure, cause.Message),
        };
        return new(sqlState, $"Cannot {verb} the mapping '{_path}': {reason}", cause);
    }

    private sealed record Loaded((long, DateTime)? Stamp, Mapping Mapping);
}
