using System.Collections.Concurrent;
using DocSql.Catalog;
using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Sources.Server;

/// <summary>A database on a server, behind one client and its pool. It sends only commands that read.</summary>
internal sealed class ServerSource : DocumentSource
{
    // Left to itself a server sends 101 documents and then 16 MiB at a time, which is slower and holds more memory.
    public const int UsualFetchSize = 10_000;

    private readonly string _address;
    private readonly Lock _gate = new();
    private readonly ServerSizes _sizes = new();
    private readonly ConcurrentDictionary<string, IMongoCollection<BsonDocument>> _collections = new();
    private IMongoDatabase? _server;
    private bool _isDisposed;
    private volatile bool _mayBeSharded = true;
    private volatile string? _version;
    private volatile EngineProfile? _engine;
    private volatile ImmutableDictionary<string, CollectionInfo> _listed = [];

    public ServerSource(string address, EngineProfile? engine = null)
    {
        _engine = engine;
        var url = ServerAddress.Parse(address);
        _address = address;
        Location = string.Join(',', url.Servers);
        (Host, Database) = (url.Servers.First(), url.DatabaseName);
    }

    public Action<MongoClientSettings>? Configure { get; init; }

    /// <summary>The most documents in a page.</summary>
    public int FetchSize { get; init; } = UsualFetchSize;

    public bool AllowsDiskUse { get; init; } = true;

    public override string Location { get; }

    /// <summary>The first of the address.</summary>
    public MongoServerAddress Host { get; }

    public override string Database { get; }

    /// <summary>As it was chosen, or as it was detected on connecting.</summary>
    public EngineProfile Engine => _engine ?? throw new InvalidOperationException("The server has not been contacted yet.");

    // Made at its first use, so that asking a closed connection for its name contacts nothing.
    public IMongoDatabase Server
    {
        get
        {
            lock (_gate)
            {
                ObjectDisposedException.ThrowIf(_isDisposed, typeof(DocSqlDataSource));
                return _server ??= ServerAddress.CreateClient(_address, Configure).GetDatabase(Database);
            }
        }
    }

    public static bool IsAddress(string text) =>
        text.StartsWith("mongodb://", StringComparison.Ordinal) || text.StartsWith("mongodb+srv://", StringComparison.Ordinal);

    public override async ValueTask<string> ConnectAsync(bool async, CancellationToken cancellation)
    {
        if (_version is not null)
            return _version;

        try
        {
            ValueTask<BsonDocument> Ask(string command) => RunAsync(new(command, 1), async, cancellation);

            var version = (await Ask("buildInfo").ConfigureAwait(false)).GetValue("version", "").ToString()!;
            if (_engine is null)
                (_engine, _mayBeSharded) = await EngineDetection.DetectAsync(Location, version, Ask).ConfigureAwait(false);
            await ListAsync(async, cancellation).ConfigureAwait(false);
            return _version = version;
        }
        catch (Exception error) when (ServerErrors.Translate(error, Location, isConnecting: true) is { } translated)
        {
            throw translated;
        }
    }

    public override async ValueTask<Seq<CollectionInfo>> ListAsync(bool async, CancellationToken cancellation)
    {
        try
        {
            Seq<CollectionInfo> collections =
            [
                .. (await DescribeAsync(async, cancellation).ConfigureAwait(false))
                    .Select(InfoOf)
                    .Where(collection => !collection.Name.StartsWith("system.", StringComparison.Ordinal)),
            ];
            _listed = collections.ToImmutableDictionary(collection => collection.Name);
            return collections;
        }
        catch (Exception error) when (ServerErrors.Translate(error, Location) is { } translated)
        {
            throw translated;
        }
    }

    public override async ValueTask<CollectionSize> SizeAsync(string collection, bool async, CancellationToken cancellation)
    {
        try
        {
            return _listed.GetValueOrDefault(collection) is { IsView: true }
                ? CollectionSize.Unknown
                : await _sizes.GetAsync(collection, command => RunAsync(command, async, cancellation)).ConfigureAwait(false);
        }
        catch (Exception error) when (ServerErrors.Translate(error, Location) is { } translated)
        {
            throw translated;
        }
    }

    // Each shard keeps only its own ids apart.
    public override bool HasUniqueIds(string collection) =>
        !_mayBeSharded && _listed.GetValueOrDefault(collection) is { IsView: false };

    public void ForgetSizes() => _sizes.Clear();

    public override DocumentCursor Open(string collection, FieldChoice? fields = null) => Aggregate(collection, []);

    // Asking for the simple collation is an error on engines that have no other, so it is asked for only where it is needed.
    public DocumentCursor Aggregate(
        string collection, Seq<BsonDocument> stages, BsonTimestamp? snapshot = null, bool isFind = false)
    {
        var collation = _listed.GetValueOrDefault(collection) is { HasCollation: true } ? Collation.Simple : null;
        var options = new AggregateOptions { AllowDiskUse = AllowsDiskUse, BatchSize = FetchSize, Collation = collation };
        var target = _collections.GetOrAdd(collection, static (name, server) => server.GetCollection<BsonDocument>(name), Server);
        return new ServerCursor(new(target, stages, options) { Snapshot = snapshot, IsFind = isFind }, Location);
    }

    /// <summary>The time at which later reads can see the data as it is now. Null where the server keeps no snapshots.</summary>
    public async ValueTask<BsonTimestamp?> SnapshotTimeAsync(bool async, CancellationToken cancellation)
    {
        try
        {
            var hello = await RunAsync(new("isMaster", 1), async, cancellation).ConfigureAwait(false);
            if (!EngineDetection.HasSnapshots(Engine, hello))
                return null;

            // The first read fixes the time. A find tells none for a collection that does not exist.
            using var session = Server.Client.StartSession(new() { Snapshot = true }, cancellation);
            var nothing = Server.GetCollection<BsonDocument>("docsql.snapshot").Aggregate(session);
            _ = async ? await nothing.AnyAsync(cancellation).ConfigureAwait(false) : nothing.Any(cancellation);
            return session.WrappedCoreSession.SnapshotTime;
        }
        catch (Exception error) when (ServerErrors.Translate(error, Location) is { } translated)
        {
            throw translated;
        }
    }

    public override void Dispose()
    {
        lock (_gate)
        {
            _server?.Client.Dispose();
            _isDisposed = true;
        }
    }

    private static CollectionInfo InfoOf(BsonDocument entry)
    {
        var options = entry.GetValue("options", BsonNull.Value) as BsonDocument ?? [];
        var type = entry.GetValue("type", "collection");
        return new(entry["name"].AsString, IsView: type != "collection", HasCollation: options.Contains("collation"))
        {
            Validator = ValidatorIn(entry),
            Reads = type == "view" && !options.Contains("viewOn")
                ? default(Seq<string>?)
                : [.. NamedCollections(options).Distinct()],
        };
    }

    private static IEnumerable<string> NamedCollections(BsonValue definition) => definition switch
    {
        BsonArray items => items.SelectMany(NamedCollections),
        BsonDocument fields => fields.SelectMany(part =>
            part is { Name: "viewOn" or "from" or "coll" or "$unionWith", Value: BsonString name }
                ? [name.Value]
                : NamedCollections(part.Value)),
        _ => [],
    };

    private async ValueTask<BsonDocument> RunAsync(BsonDocument command, bool async, CancellationToken cancellation) => async
        ? await Server.RunCommandAsync<BsonDocument>(command, Server.Settings.ReadPreference, cancellation).ConfigureAwait(false)
        : Server.RunCommand<BsonDocument>(command, Server.Settings.ReadPreference, cancellation);

    private async ValueTask<List<BsonDocument>> DescribeAsync(bool async, CancellationToken cancellation)
    {
        try
        {
            return async
                ? await AllAsync(Server.ListCollectionsAsync(null, cancellation)).ConfigureAwait(false)
                : Server.ListCollections(null, cancellation).ToList(cancellation);
        }
        catch (MongoCommandException error) when (error.Code == ServerErrors.Unauthorized)
        {
            // A user who may read only some collections may still learn their names, and which are views but not of what.
            var command = new BsonDocument { ["listCollections"] = 1, ["nameOnly"] = true, ["authorizedCollections"] = true };
            var reply = await RunAsync(command, async, cancellation).ConfigureAwait(false);
            return [.. reply["cursor"]["firstBatch"].AsBsonArray.Cast<BsonDocument>()];
        }

        async Task<List<T>> AllAsync<T>(Task<IAsyncCursor<T>> cursor) =>
            await (await cursor.ConfigureAwait(false)).ToListAsync(cancellation).ConfigureAwait(false);
    }
}
