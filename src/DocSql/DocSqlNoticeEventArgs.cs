namespace DocSql;

/// <summary>Something that a query's user should know, though the query goes on.</summary>
public sealed class DocSqlNoticeEventArgs : EventArgs
{
    internal DocSqlNoticeEventArgs(string message) => Message = message;

    /// <summary>What happened, and what can be done about it.</summary>
    public string Message { get; }
}
