using System.Text;

namespace DocSql.Catalog;

/// <summary>A file that a person edits, in whichever encoding their editor saved it.</summary>
/// <param name="path">As the user gave it.</param>
/// <param name="what">What it is, for errors.</param>
/// <param name="ifMissing">What to do when there is no such file.</param>
internal sealed class TextFile(string path, string what, string ifMissing)
{
    private const long MaxBytes = 256L << 20;

    public string Path { get; } = System.IO.Path.GetFullPath(path);

    public async ValueTask<string> ReadAsync(bool async, CancellationToken cancellation)
    {
        try
        {
            if (Stamp() is { Length: > MaxBytes })
                throw new DocSqlException(SqlStates.PastLimit, $"'{Path}' is too large: a {what} may take 256 MiB.");

            var bytes = async ? await File.ReadAllBytesAsync(Path, cancellation).ConfigureAwait(false) : File.ReadAllBytes(Path);
            return Decode(bytes);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure("read", error);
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
                SqlStates.BrokenFile, $"'{Path}' is neither UTF-8 nor UTF-16 with a byte-order mark. Save it as UTF-8.");
        }
    }

    public FileInfo Target()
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
