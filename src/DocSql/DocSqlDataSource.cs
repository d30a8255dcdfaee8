using System.Collections.Concurrent;
using System.Data.Common;
using DocSql.Queries;
using DocSql.Sources.Server;

namespace DocSql;

/// <summary>
/// One server or folder, with the client, the discovered tables and the plans that all of its connections share.
/// It is safe to use from many threads. Make one and keep it.
/// </summary>
public sealed class DocSqlDataSource : DbDataSource
{
    private static readonly ConcurrentDictionary<string, DocSqlDataSource> Shared = new();

    private readonly Settings _settings;
    private readonly Lock _gate = new();
    private readonly Dictionary<string, Database> _others = [];
    private Database? _database;
    private bool _isDisposed;

    /// <summary>Reads the connection string. Nothing is contacted until a connection opens.</summary>
    /// <exception cref="ArgumentException">A key is not known, or its value is not one that it takes.</exception>
    public DocSqlDataSource(string connectionString)
        : this(
            new DocSqlConnectionStringBuilder(connectionString ?? throw new ArgumentNullException(nameof(connectionString)))
                .ToSettings(),
            connectionString)
    {
    }

    internal DocSqlDataSource(Settings settings, string connectionString = "") =>
        (_settings, ConnectionString) = (settings, DocSqlConnectionStringBuilder.WithoutSecrets(connectionString));

    /// <summary>Without its passwords and its salt, unless it says <c>Persist Security Info=true</c>.</summary>
    public override string ConnectionString { get; }

    internal Database Database
    {
        get
        {
            lock (_gate)
            {
                ObjectDisposedException.ThrowIf(_isDisposed, this);
                return _database ??= new(_settings);
            }
        }
    }

    /// <inheritdoc cref="DocSqlDataSource(string)"/>
    public static DocSqlDataSource Create(string connectionString) => new(connectionString);

    /// <inheritdoc cref="DbDataSource.CreateConnection"/>
    public new DocSqlConnection CreateConnection() => new(this);

    /// <inheritdoc cref="DbDataSource.OpenConnection"/>
    public new DocSqlConnection OpenConnection() => (DocSqlConnection)base.OpenConnection();

    /// <inheritdoc cref="DbDataSource.OpenConnectionAsync"/>
    public new async ValueTask<DocSqlConnection> OpenConnectionAsync(CancellationToken cancellationToken = default) =>
        (DocSqlConnection)await base.OpenConnectionAsync(cancellationToken).ConfigureAwait(false);

    /// <summary>A command that opens a connection of its own each time that it runs.</summary>
    public new DocSqlCommand CreateCommand(string? commandText = null) => new(this) { CommandText = commandText };

    /// <summary>Has the tables discovered again, or the mapping file read again, at their next use.</summary>
    public void RefreshSchema() => Database.RefreshSchema();

    /// <summary>The data source behind all connections that were made from this string.</summary>
    internal static DocSqlDataSource For(string connectionString) => Shared.GetOrAdd(connectionString, Create);

    /// <summary>Another database of the same server, or a folder beside this one. It is kept only if it can be used.</summary>
    internal async ValueTask<Database> BesideAsync(string name, bool async, CancellationToken cancellation)
    {
        var own = Database;
        if (name == own.Source.Database)
            return own;

        // What protects this database would not bind the other.
        if (_settings is not { Model: null or "", Access: null or AccessLevel.Full })
            throw new DocSqlException(SqlStates.NotPermitted, "A connection with a Model or an Access stays with its database.");

        lock (_gate)
        {
            if (_others.TryGetValue(name, out var known))
                return known;
        }

        var place = own.Source is ServerSource
            ? ServerAddress.WithDatabase(_settings.DataSource, name)
            : Path.Combine(Path.GetDirectoryName(own.Source.Location) ?? "", name);
        var (other, isKept) = (new Database(_settings with { DataSource = place }), false);
        try
        {
            await other.ConnectAsync(async, cancellation).ConfigureAwait(false);
            lock (_gate)
            {
                ObjectDisposedException.ThrowIf(_isDisposed, this);
                isKept = _others.TryAdd(name, other);
                return _others[name];
            }
        }
        finally
        {
            if (!isKept)
                other.Dispose();
        }
    }

    /// <inheritdoc/>
    protected override DbBatch CreateDbBatch() => new DocSqlBatch(CreateCommand());

    /// <inheritdoc/>
    protected override DbConnection CreateDbConnection() => CreateConnection();

    /// <inheritdoc/>
    protected override DbCommand CreateDbCommand(string? commandText = null) => CreateCommand(commandText);

    /// <summary>Closes the clients. <c>DisposeAsync</c> comes here too, with false.</summary>
    protected override void Dispose(bool disposing)
    {
        lock (_gate)
        {
            foreach (var database in _others.Values.Append(_database))
                database?.Dispose();
            _others.Clear();
            (_database, _isDisposed) = (null, true);
        }

        base.Dispose(disposing);
    }
}
