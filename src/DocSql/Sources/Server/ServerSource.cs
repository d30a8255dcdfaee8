using System.Text.RegularExpressions;
using DocSql.Types;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Sources.Server;

/// <summary>A database on a server, behind one client and its pool. It sends only commands that read.</summary>
internal sealed partial class ServerSource : DocumentSource
{
    private static readonly TimeSpan DefaultPatience = TimeSpan.FromSeconds(10);

    private readonly MongoClient _client;
    private readonly IMongoDatabase _database;
    private volatile string? _version;
    private volatile ImmutableHashSet<string> _collated = [];

    public ServerSource(string address)
    {
        try
        {
            var url = new MongoUrl(JdbcAuthDatabase().Replace(address, "authSource="));
            if (string.IsNullOrEmpty(url.DatabaseName))
                throw new DocSqlException(SqlStates.UnableToConnect, "The address names no database. Add one: mongodb://host/shop.");

            Location = string.Join(',', url.Servers);
            var settings = MongoClientSettings.FromUrl(url);
            settings.ApplicationName ??= "DocSql";
            if (!address.Contains("serverSelectionTimeout", StringComparison.OrdinalIgnoreCase))
                settings.ServerSelectionTimeout = DefaultPatience;

            _client = new(settings);
            _database = _client.GetDatabase(url.DatabaseName);
        }
        catch (Exception error) when (error is not DocSqlException)
        {
            // The driver's message, and so the exception, may quote the password.
            throw new DocSqlException(
                SqlStates.UnableToConnect,
                "The address is not valid, or its host is not known. Write mongodb://user:password@host:port/database?option=value, "
                + "with any of : / ? # [ ] @ % in the user or the password percent-encoded.");
        }
    }

    public override string Location { get; }

    public override string Database => _database.DatabaseNamespace.DatabaseName;

    public static bool IsAddress(string text) =>
        text.StartsWith("mongodb://", StringComparison.Ordinal) || text.StartsWith("mongodb+srv://", StringComparison.Ordinal);

    public override async ValueTask<string> ConnectAsync(bool async, CancellationToken cancellation)
    {
        if (_version is not null)
            return _version;

        try
        {
            var (command, members) = (new BsonDocumentCommand<BsonDocument>(new("buildInfo", 1)), _database.Settings.ReadPreference);
            var reply = async
                ? await _database.RunCommandAsync(command, members, cancellation).ConfigureAwait(false)
                : _database.RunCommand(command, members, cancellation);
            await ListAsync(async, cancellation).ConfigureAwait(false);
            return _version = reply.GetValue("version", "").ToString()!;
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
                    .Select(entry => new CollectionInfo(
                        entry["name"].AsString,
                        IsView: entry.GetValue("type", "collection") != "collection",
                        HasCollation: entry.GetValue("options", BsonNull.Value) is BsonDocument options && options.Contains("collation")))
                    .Where(collection => !collection.Name.StartsWith("system.", StringComparison.Ordinal)),
            ];
            _collated = [.. collections.Where(collection => collection.HasCollation).Select(collection => collection.Name)];
            return collections;
        }
        catch (Exception error) when (ServerErrors.Translate(error, Location) is { } translated)
        {
            throw translated;
        }
    }

    public override DocumentCursor Open(string collection) => Aggregate(collection, []);

    // Asking for the simple collation is an error on engines that have no other, so it is asked for only where it is needed.
    public DocumentCursor Aggregate(string collection, Seq<BsonDocument> stages) => new ServerCursor(
        _database.GetCollection<BsonDocument>(collection),
        stages,
        new() { AllowDiskUse = true, Collation = _collated.Contains(collection) ? Collation.Simple : null },
        Location);

    public override void Dispose() => _client.Dispose();

    private async ValueTask<List<BsonDocument>> DescribeAsync(bool async, CancellationToken cancellation)
    {
        try
        {
            return async
                ? await (await _database.ListCollectionsAsync(null, cancellation).ConfigureAwait(false)).ToListAsync(cancellation).ConfigureAwait(false)
                : _database.ListCollections(null, cancellation).ToList(cancellation);
        }
        catch (MongoCommandException error) when (error.Code == ServerErrors.Unauthorized)
        {
            // A user who may read only some collections may still learn their names.
            var options = new ListCollectionNamesOptions { AuthorizedCollections = true };
            var names = async
                ? await (await _database.ListCollectionNamesAsync(options, cancellation).ConfigureAwait(false)).ToListAsync(cancellation).ConfigureAwait(false)
                : _database.ListCollectionNames(options, cancellation).ToList(cancellation);
            return names.ConvertAll(name => new BsonDocument("name", name));
        }
    }

    [GeneratedRegex("(?<=[?&])defaultAuthDb=", RegexOptions.IgnoreCase)]
    private static partial Regex JdbcAuthDatabase();
}
