using System.Data;
using System.Data.Common;

namespace DocSql;

/// <summary>Several commands, each with its own parameters, behind one reader. All are checked before the first runs.</summary>
/// <param name="runner">Runs them in the place of a text of its own.</param>
internal sealed class DocSqlBatch(DocSqlCommand runner) : DbBatch
{
    private readonly Commands _commands = [];

    public override int Timeout { get => runner.CommandTimeout; set => runner.CommandTimeout = value; }

    protected override DbBatchCommandCollection DbBatchCommands => _commands;

    protected override DbConnection? DbConnection
    {
        get => runner.Connection;
        set => runner.Connection = (DocSqlConnection?)value;
    }

    protected override DbTransaction? DbTransaction { get => runner.Transaction; set => runner.Transaction = value; }

    private DocSqlCommand Loaded
    {
        get
        {
            runner.Parts = [.. _commands.Select(command => ((DocSqlBatchCommand)command).Command)];
            return runner;
        }
    }

    public override void Cancel() => runner.Cancel();

    public override int ExecuteNonQuery() => Loaded.ExecuteNonQuery();

    public override Task<int> ExecuteNonQueryAsync(CancellationToken cancellationToken = default) =>
        Loaded.ExecuteNonQueryAsync(cancellationToken);

    public override object? ExecuteScalar() => Loaded.ExecuteScalar();

    public override Task<object?> ExecuteScalarAsync(CancellationToken cancellationToken = default) =>
        Loaded.ExecuteScalarAsync(cancellationToken);

    public override void Prepare() => Loaded.Prepare();

    public override Task PrepareAsync(CancellationToken cancellationToken = default) => Loaded.PrepareAsync(cancellationToken);

    protected override DbBatchCommand CreateDbBatchCommand() => new DocSqlBatchCommand();

    protected override DbDataReader ExecuteDbDataReader(CommandBehavior behavior) => Loaded.ExecuteReader(behavior);

    protected override async Task<DbDataReader> ExecuteDbDataReaderAsync(
        CommandBehavior behavior, CancellationToken cancellationToken) =>
        await Loaded.ExecuteReaderAsync(behavior, cancellationToken).ConfigureAwait(false);

    private sealed class Commands : DbBatchCommandCollection
    {
        private readonly List<DbBatchCommand> _items = [];

        public override int Count => _items.Count;

        public override bool IsReadOnly => false;

        public override void Add(DbBatchCommand item) => Insert(Count, item);

        public override void Insert(int index, DbBatchCommand item) => _items.Insert(index, Checked(item));

        public override void Clear() => _items.Clear();

        public override bool Contains(DbBatchCommand item) => _items.Contains(item);

        public override void CopyTo(DbBatchCommand[] array, int arrayIndex) => _items.CopyTo(array, arrayIndex);

        public override IEnumerator<DbBatchCommand> GetEnumerator() => _items.GetEnumerator();

        public override int IndexOf(DbBatchCommand item) => _items.IndexOf(item);

        public override bool Remove(DbBatchCommand item) => _items.Remove(item);

        public override void RemoveAt(int index) => _items.RemoveAt(index);

        protected override DbBatchCommand GetBatchCommand(int index) => _items[index];

        protected override void SetBatchCommand(int index, DbBatchCommand batchCommand) => _items[index] = Checked(batchCommand);

        private static DocSqlBatchCommand Checked(DbBatchCommand item) =>
            (DocSqlBatchCommand)(item ?? throw new ArgumentNullException(nameof(item)));
    }
}

internal sealed class DocSqlBatchCommand : DbBatchCommand
{
    public DocSqlCommand Command { get; } = new();

    public override string CommandText { get => Command.CommandText; set => Command.CommandText = value; }

    public override CommandType CommandType { get => Command.CommandType; set => Command.CommandType = value; }

    public override int RecordsAffected => -1;

    public override bool CanCreateParameter => true;

    protected override DbParameterCollection DbParameterCollection => Command.Parameters;

    public override DbParameter CreateParameter() => Command.CreateParameter();
}
