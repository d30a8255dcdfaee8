using System.Data.Common;

namespace DocSql;

/// <summary>A query, a file or a server failed. <see cref="SqlState"/> says in which way.</summary>
public sealed class DocSqlException : DbException
{
    internal DocSqlException(string sqlState, string message, Exception? cause = null)
        : base(message, cause) => SqlState = sqlState;

    /// <summary>The five-character SQLSTATE, as PostgreSQL uses them.</summary>
    public override string SqlState { get; }

    /// <summary>The line of the SQL text at fault, from 1, or null when the fault is not in the text.</summary>
    public int? Line { get; internal init; }

    /// <summary>The column within <see cref="Line"/>, from 1.</summary>
    public int? Column { get; internal init; }

    /// <summary>Whether a server gave up on a pipeline, which may be because of a value that can be handled in process.</summary>
    internal bool StoppedPipeline { get; init; }

    /// <summary>Whether more text could mend it.</summary>
    internal bool IsOfUnfinishedText { get; init; }

    /// <summary>Whether a server is out of reach, as opposed to an address or a file being wrong.</summary>
    internal bool IsOfNetwork { get; init; }

    internal bool IsOfUnknownName => SqlState is SqlStates.UnknownTable or SqlStates.UnknownColumn;

    /// <summary>Whether running the same command again may succeed.</summary>
    public override bool IsTransient =>
        IsOfNetwork || SqlState is SqlStates.ConnectionFailure or SqlStates.RunAgain || InnerException is TimeoutException;
}
