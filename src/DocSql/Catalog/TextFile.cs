using System.Text;

namespace DocSql.Catalog;

/// <summary>A file that a person edits, in whichever encoding their editor saved it.</summary>
/// <param name="path">As the user gave it.</param>
/// <param name="what">What it is, for errors.</param>
/// <param name="ifMissing">What to do when there is no such file.</param>
internal sealed class TextFile(string path, string what, string ifMissing)
{
    private const long MaxBytes = 256L << 20;
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public string Path { get; } = System.IO.Path.GetFullPath(path);

    public async ValueTask<string> ReadAsync(bool async, CancellationToken cancellation)
    {
        try
        {
            if (Stamp() is { Length: > MaxBytes })
                throw new DocSqlException(SqlStates.PastLimit, $"'{Path}' is too large: a {what} may take 256 MiB.");

            var bytes = async ? await File.ReadAllBytesAsync(Path, cancellation).ConfigureAwait(false) : File.ReadAllBytes(Path);
            return Decode(bytes) ?? throw new DocSqlException(
                SqlStates.BrokenFile, $"'{Path}' is neither UTF-8 nor UTF-16 with a byte-order mark. Save it as UTF-8.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure("read", error);
        }
    }

    /// <summary>Null for bytes that are no text.</summary>
    public static string? Decode(byte[] bytes)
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
            return null;
        }
    }

    /// <summary>Replaces the file in one step, so that neither a reader nor a crash meets half of it.</summary>
    /// <param name="text">What it is to hold.</param>
    /// <param name="isPrivate">Whether only its owner may read it, if it is new.</param>
    public void Save(string text, bool isPrivate) => Guarded("write", () =>
    {
        // What exists and is empty may be a device or a pipe, which must not be replaced.
        if (Stamp() is not { Length: > 0 } && File.Exists(Path))
            File.WriteAllBytes(Path, Encoding.UTF8.GetBytes(text));
        else
            Replace(Target(), Encoding.UTF8.GetBytes(text), isPrivate);
        return true;
    });

    private FileInfo Target()
    {
        var file = new FileInfo(Path);
        return file.LinkTarget is null ? file : (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;
    }

    /// <summary>Something that changes when the content does. Null when there is no file.</summary>
    public (long Length, DateTime Written)? Stamp() => Guarded<(long, DateTime)?>(
        "read", () => Target() is { Exists: true } file ? (file.Length, file.LastWriteTimeUtc) : null);

    public T Guarded<T>(string verb, Func<T> access)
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

    private static void Replace(FileInfo target, byte[] bytes, bool isPrivate)
    {
        var draft = System.IO.Path.Combine(target.DirectoryName!, $".docsql-{Guid.NewGuid():N}.tmp");
        var stream = new FileStream(draft, FileMode.CreateNew);
        try
        {
            using (stream)
            {
                if ((target.Exists || isPrivate) && !OperatingSystem.IsWindows())
                    File.SetUnixFileMode(stream.SafeFileHandle, target.Exists ? target.UnixFileMode : OwnerOnly);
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

    private DocSqlException Failure(string verb, Exception cause)
    {
        var (sqlState, reason) = cause switch
        {
            _ when Directory.Exists(Path) => (SqlStates.UnableToConnect, "it is a folder. Name a file."),
            FileNotFoundException => (SqlStates.UnableToConnect, $"there is no such file. {ifMissing}"),
            DirectoryNotFoundException => (SqlStates.UnableToConnect, "its folder does not exist. Check the path."),
            UnauthorizedAccessException => (SqlStates.NotPermitted, "that is not permitted. Check its permissions."),
            _ => (SqlStates.ConnectionFailure, cause.Message),
        };
        return new(sqlState, $"Cannot {verb} the {what} '{Path}': {reason}", cause);
    }
}
