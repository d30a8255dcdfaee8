namespace DocSql.Sources.Files;

/// <summary>Turns what the file system throws into <see cref="DocSqlException"/>.</summary>
internal static class FileErrors
{
    public static DocSqlException Missing(string path, Exception? cause = null) =>
        new(SqlStates.UnableToConnect, $"There is no file or folder '{path}'. Check the path.", cause);

    public static bool IsAccessFailure(Exception error) => error is IOException or UnauthorizedAccessException;

    public static DocSqlException Unreadable(string path, Exception cause) => cause switch
    {
        FileNotFoundException or DirectoryNotFoundException => Missing(path, cause),
        UnauthorizedAccessException =>
            new(SqlStates.NotPermitted, $"Reading '{path}' is not permitted. Check its permissions.", cause),
        _ => new(SqlStates.ConnectionFailure, $"Could not read '{path}': {cause.Message}", cause),
    };
}
