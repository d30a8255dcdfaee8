using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using DocSql.Ado;
using DocSql.Execution;
using DocSql.Queries;

namespace DocSql;

/// <summary>SQL to run. Parameters are written <c>@name</c>, <c>?</c> or <c>$1</c>.</summary>
public sealed class DocSqlCommand : DbCommand
{
    private readonly DocSqlDataSource? _source;
    private volatile CancellationTokenSource? _running;

    /// <summary>A command with no text and no connection.</summary>
    public DocSqlCommand()
    {
    }

    /// <summary>A command with no connection.</summary>
    public DocSqlCommand(string? commandText) => CommandText = commandText;

    /// <summary>A command that is ready to run.</summary>
    public DocSqlCommand(string? commandText, DocSqlConnection? connection) =>
        (CommandText, Connection) = (commandText, connection);

    internal DocSqlCommand(DocSqlDataSource source) => _source = source;

    /// <inheritdoc/>
    [AllowNull]
    public override string CommandText { get; set => field = value ?? ""; } = "";

    /// <summary>The seconds that executing, and then each read, may take. 30 by default; 0 for no limit.</summary>
    public override int CommandTimeout
    {
        get;
        set => field = value >= 0 ? value : throw new ArgumentOutOfRangeException(nameof(value), "A timeout cannot be negative.");
    } = 30;

    /// <inheritdoc/>
    public override CommandType CommandType
    {
        get;
        set => field = Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(nameof(value));
    } = CommandType.Text;

    /// <inheritdoc/>
    public override bool DesignTimeVisible { get; set; }

    /// <inheritdoc/>
    public override UpdateRowSource UpdatedRowSource { get; set; }

    /// <inheritdoc cref="DbCommand.Connection"/>
    public new DocSqlConnection? Connection { get; set; }

    /// <inheritdoc cref="DbCommand.Parameters"/>
    public new DocSqlParameterCollection Parameters { get; } = new();

    /// <inheritdoc/>
    protected override DbConnection? DbConnection
    {
        get => Connection;
        set => Connection = (DocSqlConnection?)value;
    }

    /// <inheritdoc/>
    protected override DbParameterCollection DbParameterCollection => Parameters;

    /// <summary>Need not be set: a command is in the transaction of its connection.</summary>
    protected override DbTransaction? DbTransaction { get; set; }

    /// <summary>For a batch: the commands that are run in the place of its own text.</summary>
    internal IReadOnlyList<DocSqlCommand>? Parts { get; set; }

    private string Sql => CommandText == "" ? throw new InvalidOperationException("The command has no text.")
        : CommandType == CommandType.TableDirect ? $"SELECT * FROM {Syntax.Name.Quote(CommandText)}"
        : CommandText;

    /// <summary>Stops the running command, from any thread. It then fails with SQLSTATE 57014.</summary>
    public override void Cancel() => _running?.Cancel();

    /// <summary>
    /// Checks the SQL against the tables and the parameters, and runs nothing. Plans are cached without it too.
    /// </summary>
    public override void Prepare() => PrepareAsync(async: false, default).Completed();

    /// <inheritdoc cref="Prepare"/>
    public override Task PrepareAsync(CancellationToken cancellationToken = default) =>
        PrepareAsync(async: true, cancellationToken).AsTask();

    /// <inheritdoc cref="DbCommand.CreateParameter"/>
    [SuppressMessage("Performance", "CA1822", Justification = "It hides an instance method.")]
    public new DocSqlParameter CreateParameter() => new();

    /// <inheritdoc cref="DbCommand.ExecuteReader()"/>
    public new DocSqlDataReader ExecuteReader() => ExecuteReader(CommandBehavior.Default);

    /// <inheritdoc cref="DbCommand.ExecuteReader(CommandBehavior)"/>
    public new DocSqlDataReader ExecuteReader(CommandBehavior behavior) =>
        ExecuteAsync(behavior, async: false, default).Completed();

    /// <inheritdoc cref="DbCommand.ExecuteReaderAsync()"/>
    public new Task<DocSqlDataReader> ExecuteReaderAsync() => ExecuteReaderAsync(CommandBehavior.Default, default);

    /// <inheritdoc cref="DbCommand.ExecuteReaderAsync(CancellationToken)"/>
    public new Task<DocSqlDataReader> ExecuteReaderAsync(CancellationToken cancellationToken) =>
        ExecuteReaderAsync(CommandBehavior.Default, cancellationToken);

    /// <inheritdoc cref="DbCommand.ExecuteReaderAsync(CommandBehavior)"/>
    public new Task<DocSqlDataReader> ExecuteReaderAsync(CommandBehavior behavior) => ExecuteReaderAsync(behavior, default);

    /// <inheritdoc cref="DbCommand.ExecuteReaderAsync(CommandBehavior, CancellationToken)"/>
    public new Task<DocSqlDataReader> ExecuteReaderAsync(CommandBehavior behavior, CancellationToken cancellationToken) =>
        ExecuteAsync(behavior, async: true, cancellationToken).AsTask();

    /// <inheritdoc/>
    public override object? ExecuteScalar() => ScalarAsync(async: false, default).Completed();

    /// <inheritdoc/>
    public override Task<object?> ExecuteScalarAsync(CancellationToken cancellationToken) =>
        ScalarAsync(async: true, cancellationToken).AsTask();

    /// <summary>Runs the command to its end and discards its rows.</summary>
    /// <returns>-1, since nothing is changed.</returns>
    public override int ExecuteNonQuery() => DrainAsync(async: false, default).Completed();

    /// <inheritdoc cref="ExecuteNonQuery"/>
    public override Task<int> ExecuteNonQueryAsync(CancellationToken cancellationToken) =>
        DrainAsync(async: true, cancellationToken).AsTask();

    /// <inheritdoc/>
    protected override DbParameter CreateDbParameter() => CreateParameter();

    /// <inheritdoc/>
    protected override DbDataReader ExecuteDbDataReader(CommandBehavior behavior) => ExecuteReader(behavior);

    /// <inheritdoc/>
    protected override async Task<DbDataReader> ExecuteDbDataReaderAsync(
        CommandBehavior behavior, CancellationToken cancellationToken) =>
        await ExecuteAsync(behavior, async: true, cancellationToken).ConfigureAwait(false);

    internal async ValueTask<DocSqlDataReader> ExecuteAsync(CommandBehavior behavior, bool async, CancellationToken cancellation)
    {
        var (connection, watch) = await ConnectAsync(async, cancellation).ConfigureAwait(false);
        behavior |= connection == Connection ? default : CommandBehavior.CloseConnection;
        var trace = CommandTrace.Start(
            connection.OpenDatabase, Parts is null ? [CommandText] : [.. Parts.Select(part => part.CommandText)]);
        try
        {
            var run = NewRun(connection, watch, trace);
            var batches = await BindAsync(connection.OpenDatabase, run, async).ConfigureAwait(false);
            trace?.Tables = batches.Peek().Tables;
            return await DocSqlDataReader.OpenAsync(connection, new(batches, run.Watch, behavior, trace), async)
                .ConfigureAwait(false);
        }
        catch (Exception error)
        {
            trace?.End(error);
            if (behavior.HasFlag(CommandBehavior.CloseConnection))
                await connection.CloseAsync(async).ConfigureAwait(false);
            throw;
        }
    }

    private async ValueTask PrepareAsync(bool async, CancellationToken cancellation)
    {
        var (connection, watch) = await ConnectAsync(async, cancellation).ConfigureAwait(false);
        await BindAsync(connection.OpenDatabase, NewRun(connection, watch, trace: null), async).ConfigureAwait(false);
    }

    /// <summary>Its own connection, or a new one of its data source, which holds nothing that needs closing.</summary>
    private async ValueTask<(DocSqlConnection, Watch)> ConnectAsync(bool async, CancellationToken cancellation)
    {
        if (DbTransaction is { Connection: { } owner } && owner != Connection)
            throw new InvalidOperationException("The command's transaction belongs to another connection.");

        var cancelled = (_running = new()).Token;
        var connection = Connection ?? _source?.CreateConnection()
            ?? throw new InvalidOperationException("The command has no connection.");

        // Opening can be cancelled, but has a time limit of its own, whose error says more.
        if (Connection is null)
        {
            await new Watch(timeoutSeconds: 0, cancelled).Start(cancellation)
                .WaitAsync(stop => connection.OpenAsync(async, stop)).ConfigureAwait(false);
        }

        return (connection, new Watch(CommandTimeout, cancelled).Start(cancellation));
    }

    private static Run NewRun(DocSqlConnection connection, Watch watch, CommandTrace? trace)
    {
        void Notify(Notice notice)
        {
            trace?.Notice(notice);
            connection.Notify(notice.Message);
        }

        var database = connection.OpenDatabase;
        return new(database.Source, watch, Notify)
        {
            MemoryLimit = database.Settings.MemoryLimit,
            MismatchIsError = database.Settings.TypeMismatch == TypeMismatch.Error,
            Snapshot = connection.Transaction?.Snapshot,
        };
    }

    private async ValueTask<Queue<BatchRun>> BindAsync(Database database, Run run, bool async)
    {
        Queue<BatchRun> batches = [];
        foreach (var part in Parts is [] ? throw new InvalidOperationException("The batch has no commands.") : Parts ?? [this])
        {
            var (sql, arguments) = part.CommandType == CommandType.StoredProcedure
                ? await database.CallAsync(part.Sql, part.Parameters.ToArguments(), run, async).ConfigureAwait(false)
                : (part.Sql, part.Parameters.ToArguments());
            batches.Enqueue(await database.PrepareAsync(sql, arguments, run, async).ConfigureAwait(false));
        }

        return batches;
    }

    private async ValueTask<object?> ScalarAsync(bool async, CancellationToken cancellation)
    {
        var reader = await ExecuteAsync(CommandBehavior.SingleRow, async, cancellation).ConfigureAwait(false);
        try
        {
            return await reader.ReadAsync(async, cancellation).ConfigureAwait(false) ? reader.GetValue(0) : null;
        }
        finally
        {
            await reader.CloseAsync(async).ConfigureAwait(false);
        }
    }

    private async ValueTask<int> DrainAsync(bool async, CancellationToken cancellation)
    {
        var reader = await ExecuteAsync(CommandBehavior.Default, async, cancellation).ConfigureAwait(false);
        try
        {
            while (await reader.ReadAsync(async, cancellation).ConfigureAwait(false)
                || await reader.NextResultAsync(async, cancellation).ConfigureAwait(false))
            {
            }

            return reader.RecordsAffected;
        }
        finally
        {
            await reader.CloseAsync(async).ConfigureAwait(false);
        }
    }
}
