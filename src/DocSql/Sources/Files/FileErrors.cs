namespace DocSql.Sources.Files;

/// <summary>Turns what the file system throws into <see cref="DocSqlException"/>.</summary>
internal static class FileErrors
{
    public static DocSqlException Missing(string path, Exception? cause = null) => MayHoldPassword(path)
        ? new(SqlStates.UnableToConnect, "Data Source is no file or folder. An address starts with mongodb:// or mongodb+srv://.")
        : new(SqlStates.UnableToConnect, $"There is no file or folder '{path}'. Check the path.", cause);

    /// <summary>An address whose scheme is mistyped or missing passes for a path. A drive's colon does not count.</summary>
    public static bool MayHoldPassword(string path)
    {
        var rest = path.AsSpan(Path.GetPathRoot(path.AsSpan()).Length);
        var colon = rest.IndexOf(':');
        return colon >= 0 && rest[colon..].Contains('@');
    }

    public static bool IsAccessFailure(Exception error) => error is IOException or UnauthorizedAccessException;

    public static DocSqlException Unreadable(string path, Exception cause) => cause switch
    {
        FileNotFoundException or DirectoryNotFoundException => Missing(path, cause),
        UnauthorizedAccessException =>
            new(SqlStates.NotPermitted, $"Reading '{path}' is not permitted. Check its permissions.", cause),
        _ => new(SqlStates.ConnectionFailure, $"Could not read '{path}': {cause.Message}", cause),
    };
}
