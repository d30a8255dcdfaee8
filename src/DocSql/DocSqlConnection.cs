using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using DocSql.Queries;
using DocSql.Sources;

namespace DocSql;

/// <summary>
/// A connection to a server or to a folder of exports. It is cheap: connections with the same string share one client,
/// and the tables that have been discovered. It can have several readers open, but serves one thread at a time.
/// </summary>
public sealed class DocSqlConnection : DbConnection
{
    private readonly List<DocSqlDataReader> _readers = [];
    private DocSqlDataSource? _source;
    private string? _version;

    /// <summary>A connection whose <see cref="ConnectionString"/> is still to be set.</summary>
    public DocSqlConnection()
    {
    }

    /// <param name="connectionString">Keys and values, or an address or a path alone.</param>
    /// <exception cref="ArgumentException">A key is not known, or its value is not one that it takes.</exception>
    public DocSqlConnection(string? connectionString) => ConnectionString = connectionString;

    internal DocSqlConnection(DocSqlDataSource source) => _source = source;

    /// <summary>Raised when a query goes on in spite of something, such as a value that had to be read as NULL.</summary>
    public event EventHandler<DocSqlNoticeEventArgs>? Notice;

    /// <inheritdoc/>
    [AllowNull]
    public override string ConnectionString
    {
        get => _source?.ConnectionString ?? "";
        set => _source = State != ConnectionState.Closed
            ? throw new InvalidOperationException("The connection string cannot change while the connection is open.")
            : string.IsNullOrEmpty(value) ? null : DocSqlDataSource.For(value);
    }

    /// <summary>The name of the database, or of the folder or file.</summary>
    public override string Database => Described?.Database ?? "";

    /// <summary>The hosts, with no user or password, or the full path.</summary>
    public override string DataSource => Described?.Location ?? "";

    /// <summary>The seconds that opening waits for a server, unless the address sets <c>serverSelectionTimeoutMS</c>.</summary>
    public override int ConnectionTimeout => (int)Sources.Server.ServerAddress.DefaultPatience.TotalSeconds;

    /// <summary>The version that the server reports. For files, that of DocSql.</summary>
    public override string ServerVersion => _version ?? throw NotOpen();

    /// <inheritdoc/>
    public override ConnectionState State => _version is null ? ConnectionState.Closed : ConnectionState.Open;

    internal Database OpenDatabase => State == ConnectionState.Open ? Source.Database : throw NotOpen();

    /// <inheritdoc/>
    protected override DbProviderFactory DbProviderFactory => DocSqlFactory.Instance;

    private DocSqlDataSource Source => _source ?? throw new InvalidOperationException("The connection string has not been set.");

    // Loggers and debuggers read the names of a connection that cannot open. Open is what reports the fault.
    private DocumentSource? Described
    {
        get
        {
            try
            {
                return _source?.Database.Source;
            }
            catch (Exception error) when (error is DocSqlException or ObjectDisposedException)
            {
                return null;
            }
        }
    }

    /// <inheritdoc/>
    public override void Open() => OpenAsync(async: false, CancellationToken.None).Completed();

    /// <inheritdoc/>
    public override Task OpenAsync(CancellationToken cancellationToken) => OpenAsync(async: true, cancellationToken).AsTask();

    /// <summary>Closes the connection and any readers that are open on it.</summary>
    public override void Close() => CloseAsync(async: false).Completed();

    /// <inheritdoc cref="Close"/>
    public override Task CloseAsync() => CloseAsync(async: true).AsTask();

    /// <inheritdoc cref="DbConnection.CreateCommand"/>
    public new DocSqlCommand CreateCommand() => new(null, this);

    /// <inheritdoc cref="DocSqlDataSource.RefreshSchema"/>
    public void RefreshSchema() => Source.RefreshSchema();

    /// <summary>Not supported: make a connection to the other database.</summary>
    public override void ChangeDatabase(string databaseName) =>
        throw new NotSupportedException("A connection stays with its database. Make another one.");

    /// <inheritdoc/>
    public override async ValueTask DisposeAsync()
    {
        await CloseAsync(async: true).ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
    }

    internal async ValueTask OpenAsync(bool async, CancellationToken cancellation)
    {
        if (State == ConnectionState.Open)
            throw new InvalidOperationException("The connection is already open.");

        cancellation.ThrowIfCancellationRequested();
        _version = await Source.Database.ConnectAsync(async, cancellation).ConfigureAwait(false);
        OnStateChange(new(ConnectionState.Closed, ConnectionState.Open));
    }

    internal async ValueTask CloseAsync(bool async)
    {
        if (State == ConnectionState.Closed)
            return;

        _version = null;
        foreach (var reader in _readers.ToList())
            await reader.CloseAsync(async).ConfigureAwait(false);
        OnStateChange(new(ConnectionState.Open, ConnectionState.Closed));
    }

    internal void Notify(string message) => Notice?.Invoke(this, new(message));

    internal void Opened(DocSqlDataReader reader) => _readers.Add(reader);

    internal void Closed(DocSqlDataReader reader) => _readers.Remove(reader);

    /// <inheritdoc/>
    protected override DbCommand CreateDbCommand() => CreateCommand();

    /// <summary>Not supported: DocSql only reads.</summary>
    protected override DbTransaction BeginDbTransaction(IsolationLevel isolationLevel) => throw new DocSqlException(
        SqlStates.NotSupported, "Transactions are not supported. DocSql only reads, so run the commands without one.");

    /// <inheritdoc/>
    protected override void Dispose(bool disposing)
    {
        if (disposing)
            Close();
        base.Dispose(disposing);
    }

    private static InvalidOperationException NotOpen() => new("The connection is not open.");
}
