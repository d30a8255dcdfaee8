using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using DocSql.Execution;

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
    public override CommandType CommandType { get; set; } = CommandType.Text;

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

    /// <inheritdoc/>
    protected override DbTransaction? DbTransaction { get; set; }

    private string Sql => CommandType switch
    {
        _ when CommandText == "" => throw new InvalidOperationException("The command has no text."),
        CommandType.Text or CommandType.StoredProcedure => CommandText,
        CommandType.TableDirect => $"SELECT * FROM {Syntax.Name.Quote(CommandText)}",
        _ => throw new NotSupportedException($"CommandType.{CommandType} is not supported."),
    };

    /// <summary>Stops the running command, from any thread. It then fails with SQLSTATE 57014.</summary>
    public override void Cancel() => _running?.Cancel();

    /// <summary>Checks only the connection. Every plan is cached when it first runs.</summary>
    public override void Prepare() => _ = _source?.Database ?? RequireConnection().OpenDatabase;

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

    private async ValueTask<DocSqlDataReader> ExecuteAsync(CommandBehavior behavior, bool async, CancellationToken cancellation)
    {
        var connection = Connection is null && _source is not null ? _source.CreateConnection() : RequireConnection();
        if (connection != Connection)
        {
            behavior |= CommandBehavior.CloseConnection;
            await connection.OpenAsync(async, cancellation).ConfigureAwait(false);
        }

        var database = connection.OpenDatabase;
        var run = new Run(database.Source, new(CommandTimeout, (_running = new()).Token), connection.Notify)
        {
            MemoryLimit = database.Settings.MemoryLimit,
            MismatchIsError = database.Settings.TypeMismatch == TypeMismatch.Error,
        };

        run.Watch.Start(cancellation);
        var (sql, arguments) = CommandType == CommandType.StoredProcedure
            ? await database.CallAsync(Sql, Parameters.ToArguments(), run, async).ConfigureAwait(false)
            : (Sql, Parameters.ToArguments());
        var batch = await database.PrepareAsync(sql, arguments, run, async).ConfigureAwait(false);
        return await DocSqlDataReader.OpenAsync(connection, new(batch, run.Watch, behavior), async).ConfigureAwait(false);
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

    private DocSqlConnection RequireConnection() =>
        Connection ?? throw new InvalidOperationException("The command has no connection.");
}
