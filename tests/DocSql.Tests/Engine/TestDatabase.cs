using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;

namespace DocSql.Tests.Engine;

/// <summary>A private database on the test server, and a folder of exports that holds the same documents.</summary>
public sealed class TestDatabase : IAsyncDisposable
{
    private static readonly JsonWriterSettings Canonical = new() { OutputMode = JsonOutputMode.CanonicalExtendedJson };

    private TestDatabase(IMongoDatabase server, string serverSource, string fileSource)
    {
        Server = server;
        ServerSource = serverSource;
        FileSource = fileSource;
    }

    public IMongoDatabase Server { get; }

    public string Name => Server.DatabaseNamespace.DatabaseName;

    /// <summary>The mongodb:// address of this database.</summary>
    public string ServerSource { get; }

    /// <summary>The folder, with one .json file for each collection.</summary>
    public string FileSource { get; }

    public static async Task<TestDatabase> CreateAsync()
    {
        var name = $"docsql_test_{ObjectId.GenerateNewId()}";
        var client = await TestServer.ClientAsync();
        var source = WithDatabase(await TestServer.AddressAsync(), name);
        return new(client.GetDatabase(name), source, Directory.CreateTempSubdirectory("docsql_test_").FullName);
    }

    /// <summary>Adds documents in Extended JSON or the shell's syntax, such as <c>{ n: NumberLong(1) }</c>.</summary>
    public Task InsertAsync(string collection, params string[] extendedJsonDocuments) =>
        InsertAsync(collection, extendedJsonDocuments.Select(BsonDocument.Parse));

    /// <summary>Adds documents to the server and to the folder. With none, the collection exists and is empty.</summary>
    public async Task InsertAsync(string collection, IEnumerable<BsonDocument> documents)
    {
        var path = Path.Combine(FileSource, $"{collection}.json");
        var target = Server.GetCollection<BsonDocument>(collection, new() { AssignIdOnInsert = false });
        foreach (var batch in documents.Select(WithIdFirst).Chunk(5000))
        {
            await target.InsertManyAsync(batch);
            await File.AppendAllLinesAsync(path, batch.Select(document => document.ToJson(Canonical)));
        }

        if (!File.Exists(path))
        {
            await Server.CreateCollectionAsync(collection);
            await File.WriteAllTextAsync(path, "");
        }
    }

    /// <summary>Creates an index under its default name: <c>a_1</c> for <c>{ a: 1 }</c>.</summary>
    public Task CreateIndexAsync(string collection, string keysJson) =>
        Server.GetCollection<BsonDocument>(collection).Indexes.CreateOneAsync(new CreateIndexModel<BsonDocument>(keysJson));

    /// <summary>Creates a view on the server. The folder has no views.</summary>
    public Task CreateViewAsync(string name, string source, string pipelineJson)
    {
        var pipeline = BsonSerializer.Deserialize<BsonDocument[]>(pipelineJson);
        return Server.CreateViewAsync<BsonDocument, BsonDocument>(name, source, pipeline);
    }

    /// <summary>Runs a pipeline and returns the server's account of how it read the data.</summary>
    public async Task<QueryPlan> ExplainAsync(string collection, BsonArray pipeline)
    {
        var aggregate = new BsonDocument { ["aggregate"] = collection, ["pipeline"] = pipeline, ["cursor"] = new BsonDocument() };
        var explain = new BsonDocument { ["explain"] = aggregate, ["verbosity"] = "executionStats" };
        return new(await Server.RunCommandAsync<BsonDocument>(explain));
    }

    /// <summary>Counts this database's cursors, idle or being read.</summary>
    public Task<int> OpenCursorsAsync() => CountActivityAsync(new("cursor", new BsonDocument("$exists", true)));

    /// <summary>Counts the commands that the server is running on this database.</summary>
    public Task<int> RunningCommandsAsync() => CountActivityAsync(new("type", "op"));

    public async ValueTask DisposeAsync()
    {
        Directory.Delete(FileSource, recursive: true);
        await Server.Client.DropDatabaseAsync(Name);
    }

    // The database in an address is also where the user logs in, unless authSource says otherwise.
    internal static string WithDatabase(MongoUrl address, string name)
    {
        var authSource = address.GetCredential()?.Source;
        return new MongoUrlBuilder(address.Url) { DatabaseName = name, AuthenticationSource = authSource }.ToMongoUrl().Url;
    }

    // The server would add an _id, or move it to the front, in its copy alone.
    private static BsonDocument WithIdFirst(BsonDocument document)
    {
        var id = document.GetValue("_id", ObjectId.GenerateNewId());
        return new BsonDocument("_id", id).AddRange(document.Where(field => field.Name != "_id"));
    }

    private async Task<int> CountActivityAsync(BsonDocument filter)
    {
        BsonDocument[] pipeline =
        [
            new("$currentOp", new BsonDocument("idleCursors", true)),
            new("$match", filter.Add("ns", new BsonRegularExpression($@"^{Name}\."))),
        ];
        using var entries = await Server.Client.GetDatabase("admin").AggregateAsync<BsonDocument>(pipeline);
        return (await entries.ToListAsync()).Count;
    }
}
