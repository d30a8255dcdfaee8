using System.Data;
using System.Data.Common;
using DocSql.Sources.Server;
using MongoDB.Bson;

namespace DocSql;

/// <summary>
/// A time during which a connection reads one snapshot. Nothing is written, so committing and rolling back are one.
/// </summary>
internal sealed class DocSqlTransaction(DocSqlConnection connection, BsonTimestamp? snapshot) : DbTransaction
{
    public BsonTimestamp? Snapshot => snapshot;

    public override IsolationLevel IsolationLevel => snapshot is null ? IsolationLevel.ReadCommitted : IsolationLevel.Snapshot;

    protected override DbConnection? DbConnection => IsOver ? null : connection;

    private bool IsOver => connection.Transaction != this;

    public static async ValueTask<DocSqlTransaction> BeginAsync(
        DocSqlConnection connection, IsolationLevel level, bool async, CancellationToken cancellation)
    {
        var source = connection.OpenDatabase.Source;
        if (!Enum.IsDefined(level) || level == IsolationLevel.Chaos)
            throw new ArgumentOutOfRangeException(nameof(level));
        if (level is IsolationLevel.ReadCommitted or IsolationLevel.ReadUncommitted)
            return new(connection, snapshot: null);

        return source is ServerSource server
            && await server.SnapshotTimeAsync(async, cancellation).ConfigureAwait(false) is { } time
            ? new(connection, time)
            : throw new DocSqlException(
                SqlStates.NotSupported,
                "This source has no snapshots, which take a replica set or a sharded cluster of MongoDB 5.0 or later. "
                    + "Ask for IsolationLevel.ReadCommitted to do without one.");
    }

    public override void Commit()
    {
        if (IsOver || connection.HasReaders)
            throw new InvalidOperationException(IsOver ? "The transaction is over." : "A reader is still open. Close it first.");
        Dispose();
    }

    public override void Rollback() => Commit();

    protected override void Dispose(bool disposing)
    {
        if (disposing && !IsOver)
            connection.Transaction = null;

        base.Dispose(disposing);
    }
}
