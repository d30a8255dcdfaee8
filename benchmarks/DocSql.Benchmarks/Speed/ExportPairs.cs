using DuckDB.NET.Data;
using MongoDB.Bson;
using MongoDB.Bson.IO;

namespace DocSql.Benchmarks.Speed;

/// <summary>A filter and a grouping over an export whose schema is known, beside DuckDB reading it as JSON.</summary>
internal static class ExportPairs
{
    private const int Orders = 2_215_000;

    public static Pair Of(Stage stage, string format)
    {
        var (json, export, mapping) = (stage.PathOf("orders.json"), stage.PathOf($"orders.{format}"), stage.PathOf("mapping"));
        if (!File.Exists(json))
        {
            Write(json, stage.PathOf("orders.bson"));
            ProgramPairs.Run("DocSql.Cli", "discover", json, "--scan-method", "idForward", "--output", mapping);
        }

        var source = stage.Keep(new DocSqlDataSource(
            new DocSqlConnectionStringBuilder { DataSource = export, Schema = mapping }.ConnectionString));
        var duck = stage.Keep(new DuckDBConnection("Data Source=:memory:"));
        duck.Open();
        static string Query(string table) =>
            $"SELECT status, CAST(SUM(cents) AS BIGINT) FROM {table} WHERE cents > 25000 GROUP BY status";

        long Peer()
        {
            using var command = duck.CreateCommand();
            command.CommandText = Query($"read_ndjson('{json}', columns = {{ status: 'VARCHAR', cents: 'INTEGER' }})");
            return Digests.Sum(command, row => Digests.Of(row.GetString(0), row.GetInt64(1)));
        }

        return new(Peer, () => Digests.Of(source, Query("orders")));
    }

    // As mongoexport and mongodump would.
    private static void Write(string jsonPath, string bsonPath)
    {
        var relaxed = new JsonWriterSettings { OutputMode = JsonOutputMode.RelaxedExtendedJson };
        using (var json = File.CreateText(jsonPath))
        using (var bson = File.Create(bsonPath, 1 << 16))
        {
            foreach (var order in Shop.Generate(Orders))
            {
                json.WriteLine(order.ToJson(relaxed).Replace(" ", "", StringComparison.Ordinal));
                bson.Write(order.ToBson());
            }
        }

        Console.WriteLine($"The export has {new FileInfo(jsonPath).Length / 1_000_000:D} MB of JSON.");
    }
}
