using DocSql.Tests.Engine;
using DocSql.Tests.Sql.Runner;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace DocSql.Tests.Pipelines;

internal static class Explained
{
    /// <summary>The one pipeline that EXPLAIN prints, read back as a user would copy it.</summary>
    public static async Task<BsonArray> PipelineAsync(
        this TestDatabase db, string sql, params IEnumerable<BsonElement> parameters)
    {
        await using var source = Target.Server.Open(db);
        return await source.PipelineAsync(sql, parameters);
    }

    public static async Task<BsonArray> PipelineAsync(
        this DocSqlDataSource source, string sql, IEnumerable<BsonElement> parameters)
    {
        await using var command = source.CreateCommand($"EXPLAIN {sql}");
        Outcome.Bind(command, parameters);
        await using var reader = await command.ExecuteReaderAsync();
        List<string> lines = [];
        while (await reader.ReadAsync())
            lines.Add(reader.GetString(0).Trim());
        return BsonSerializer.Deserialize<BsonArray>(Assert.Single(lines, line => line.StartsWith('[')));
    }

    public static async Task<List<string>> PlanAsync(this DocSqlDataSource source, string sql) =>
        [.. (await Outcome.OfAsync(source, $"EXPLAIN {sql}")).Result.Lines.Select(line => line.Trim())];

    /// <summary>Each pipeline that EXPLAIN prints, with the collection that it starts from.</summary>
    public static async Task<List<(string Collection, BsonArray Stages)>> PipelinesAsync(this DocSqlDataSource source, string sql)
    {
        var lines = await source.PlanAsync(sql);
        return
        [
            .. lines.Zip(lines.Skip(1))
                .Where(pair => pair.Second.StartsWith('['))
                .Select(pair => (pair.First.Split('"')[1], BsonSerializer.Deserialize<BsonArray>(pair.Second))),
        ];
    }

    public static async Task<IReadOnlyList<string>> RowsAsync(this DocSqlDataSource source, string sql) =>
        (await Outcome.OfAsync(source, sql)).Rows;

    public static List<string> StageNames(this BsonArray pipeline) =>
        [.. pipeline.Select(stage => stage.AsBsonDocument.Names.Single())];
}
