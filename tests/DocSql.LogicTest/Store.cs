using System.Text.Json;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Driver;

namespace DocSql.LogicTest;

/// <summary>Tables as collections, in a new database or a temporary folder. Disposing of it removes them.</summary>
internal sealed class Store : IDisposable
{
    private static readonly JsonWriterSettings Canonical = new() { OutputMode = JsonOutputMode.CanonicalExtendedJson };

    private readonly string _folder = Directory.CreateTempSubdirectory("docsql_logic_").FullName;
    private readonly MongoUrl? _address;
    private readonly IMongoDatabase? _database;

    public Store(MongoUrl? server)
    {
        if (server is null)
            return;

        // The database in an address is also where the user logs in, unless authSource says otherwise.
        var name = $"docsql_test_{ObjectId.GenerateNewId()}";
        _address = new MongoUrlBuilder(server.Url) { DatabaseName = name, AuthenticationSource = server.GetCredential()?.Source }
            .ToMongoUrl();
        _database = new MongoClient(_address).GetDatabase(name);
    }

    /// <summary>Stores the tables, and gives a source that shows exactly their declared columns.</summary>
    public DocSqlDataSource Load(List<Table> tables, string keys)
    {
        foreach (var table in tables)
        {
            if (_database is null)
                File.WriteAllLines(Path.Combine(_folder, $"{table.Name}.json"), table.Documents.Select(Json));
            else
                Upload(table, _database);
        }

        var mapping = Path.Combine(_folder, "tables.mapping.json");
        File.WriteAllText(mapping, JsonSerializer.Serialize(new { version = 1, tables = tables.Select(Mapping) }));
        var settings = new DocSqlConnectionStringBuilder(keys) { DataSource = _address?.Url ?? _folder, Schema = mapping };
        return DocSqlDataSource.Create(settings.ConnectionString);
    }

    public void Dispose()
    {
        Directory.Delete(_folder, recursive: true);
        _database?.Client.DropDatabase(_database.DatabaseNamespace.DatabaseName);
    }

    private static string Json(BsonDocument document) => document.ToJson(Canonical);

    private static void Upload(Table table, IMongoDatabase database)
    {
        database.CreateCollection(table.Name);
        var collection = database.GetCollection<BsonDocument>(table.Name);
        foreach (var keys in table.Indexes)
            collection.Indexes.CreateOne(new CreateIndexModel<BsonDocument>(keys));
        if (table.Documents.Count > 0)
            collection.InsertMany(table.Documents);
    }

    private static object Mapping(Table table) => new
    {
        name = table.Name,
        collection = table.Name,
        path = "$",
        columns = table.Columns.Select(column =>
            new { name = column.Name, path = $"$['{column.Name}']", type = column.Type, stored = new[] { column.Stored } }),
    };
}
