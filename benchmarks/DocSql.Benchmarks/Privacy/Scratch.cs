using System.Security.Cryptography;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Benchmarks.Privacy;

/// <summary>A database and a model for one report. Disposing of it removes both.</summary>
internal sealed class Scratch : IDisposable
{
    private readonly MongoClient _client = new(Shop.Address);
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("docsql_benchmark_");

    public Scratch(string model)
    {
        File.WriteAllText(Path.Combine(_folder.FullName, "model"), model);
        Database = _client.GetDatabase($"docsql_benchmark_{ObjectId.GenerateNewId()}");
    }

    public IMongoDatabase Database { get; }

    public static List<object[]> Rows(DocSqlDataSource source, string sql)
    {
        using var command = source.CreateCommand(sql);
        using var reader = command.ExecuteReader();
        List<object[]> rows = [];
        while (reader.Read())
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)]);
        return rows;
    }

    public DocSqlDataSource Connect(AccessLevel access, int salt = 0) => new(new DocSqlConnectionStringBuilder
    {
        DataSource = Shop.AddressOf(Database),
        Model = Path.Combine(_folder.FullName, "model"),
        Access = access,
        Salt = Convert.ToHexString(SHA256.HashData(BitConverter.GetBytes(salt))),
        WaitForAnalysis = true,
    }.ConnectionString);

    public void Dispose()
    {
        _client.DropDatabase(Database.DatabaseNamespace.DatabaseName);
        _client.Dispose();
        _folder.Delete(recursive: true);
    }
}
