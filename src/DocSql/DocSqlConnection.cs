using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using DocSql.Ado;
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
    private string? _given;
    private Database? _changed;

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

    /// <summary>Once the connection has been open, without its passwords and its salt.</summary>
    [AllowNull]
    public override string ConnectionString
    {
        get => _given ?? _source?.ConnectionString ?? "";
        set => (_source, _given) = State != ConnectionState.Closed
            ? throw new InvalidOperationException("The connection string cannot change while the connection is open.")
            : (string.IsNullOrEmpty(value) ? null : DocSqlDataSource.For(value), value);
    }

    /// <inheritdoc/>
    public override bool CanCreateBatch => true;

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

    internal Database OpenDatabase => State == ConnectionState.Open ? _changed ?? Source.Database : throw NotOpen();

    /// <summary>Null unless one is under way.</summary>
    internal DocSqlTransaction? Transaction { get; set; }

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
                return (_changed ?? _source?.Database)?.Source;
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
    public void RefreshSchema() => (_changed ?? Source.Database).RefreshSchema();

    /// <summary>Until it is closed, uses another database of the server or a folder beside its own. Not with a model.</summary>
    public override void ChangeDatabase(string databaseName) =>
        ChangeDatabaseAsync(databaseName, async: false, default).Completed();

    /// <inheritdoc cref="ChangeDatabase"/>
    public override Task ChangeDatabaseAsync(string databaseName, CancellationToken cancellationToken = default) =>
        ChangeDatabaseAsync(databaseName, async: true, cancellationToken).AsTask();

    /// <summary>Lists the collections of metadata.</summary>
    public override DataTable GetSchema() => GetSchema(DbMetaDataCollectionNames.MetaDataCollections);

    /// <inheritdoc cref="GetSchema(string, string[])"/>
    public override DataTable GetSchema(string collectionName) => GetSchema(collectionName, []);

    /// <summary>Describes what this connection may query.</summary>
    public override DataTable GetSchema(string collectionName, string?[] restrictionValues) =>
        SchemaCollections.GetAsync(OpenDatabase, collectionName, restrictionValues, async: false, default).Completed();

#pragma warning disable RS0026 // These overloads are those of DbConnection.
    /// <inheritdoc cref="GetSchema(string, string[])"/>
    public override Task<DataTable> GetSchemaAsync(string collectionName, CancellationToken cancellationToken = default) =>
        GetSchemaAsync(collectionName, [], cancellationToken);

    /// <inheritdoc cref="GetSchema(string, string[])"/>
    public override async Task<DataTable> GetSchemaAsync(
        string collectionName, string?[] restrictionValues, CancellationToken cancellationToken = default) =>
        await SchemaCollections.GetAsync(OpenDatabase, collectionName, restrictionValues, async: true, cancellationToken)
            .ConfigureAwait(false);
#pragma warning restore RS0026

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
        _given = null;
        OnStateChange(new(ConnectionState.Closed, ConnectionState.Open));
    }

    internal async ValueTask CloseAsync(bool async)
    {
        if (State == ConnectionState.Closed)
            return;

        _version = null;
        foreach (var reader in _readers.ToList())
            await reader.CloseAsync(async).ConfigureAwait(false);
        Transaction?.Dispose();
        _changed = null;
        OnStateChange(new(ConnectionState.Open, ConnectionState.Closed));
    }

    internal void Notify(string message) => Notice?.Invoke(this, new(message));

    internal bool HasReaders => _readers is not [];

    internal void Opened(DocSqlDataReader reader) => _readers.Add(reader);

    internal void Closed(DocSqlDataReader reader) => _readers.Remove(reader);

    /// <inheritdoc/>
    protected override DbCommand CreateDbCommand() => CreateCommand();

    /// <inheritdoc/>
    protected override DbBatch CreateDbBatch() => new DocSqlBatch(CreateCommand());

    /// <summary>
    /// All its commands see one snapshot, or it fails with 0A000. ReadCommitted asks for none, and works anywhere.
    /// </summary>
    protected override DbTransaction BeginDbTransaction(IsolationLevel isolationLevel) =>
        BeginAsync(isolationLevel, async: false, default).Completed();

    /// <inheritdoc cref="BeginDbTransaction"/>
    protected override ValueTask<DbTransaction> BeginDbTransactionAsync(
        IsolationLevel isolationLevel, CancellationToken cancellationToken) =>
        BeginAsync(isolationLevel, async: true, cancellationToken);

    /// <inheritdoc/>
    protected override void Dispose(bool disposing)
    {
        if (disposing)
            Close();
        base.Dispose(disposing);
    }

    private static InvalidOperationException NotOpen() => new("The connection is not open.");

    private async ValueTask<DbTransaction> BeginAsync(IsolationLevel level, bool async, CancellationToken cancellation) =>
        Transaction is not null
            ? throw new InvalidOperationException("The connection has a transaction already.")
            : Transaction = await DocSqlTransaction.BeginAsync(this, level, async, cancellation).ConfigureAwait(false);

    private async ValueTask ChangeDatabaseAsync(string name, bool async, CancellationToken cancellation)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        if (name is "." or ".." || name.AsSpan().ContainsAny("/\\:\0"))
            throw new ArgumentException("This is not the name of a database.", nameof(name));
        if (State != ConnectionState.Open || Transaction is not null)
            throw Transaction is null ? NotOpen() : new InvalidOperationException("A transaction stays with its database.");

        _changed = await Source.BesideAsync(name, async, cancellation).ConfigureAwait(false);
    }
}
