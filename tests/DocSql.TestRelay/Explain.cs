using MongoDB.Bson;

namespace DocSql.TestRelay;

/// <summary>Answers the explain command with PostgreSQL's plan, unchanged, in the field postgresPlan.</summary>
internal static class Explain
{
    public static async Task<byte[]> RunAsync(Postgres postgres, Command command, CancellationToken token)
    {
        var query = command with { Body = command.Target.AsBsonDocument };
        var function = query.Name switch
        {
            "aggregate" => "pipeline",
            "find" or "count" or "distinct" => query.Name,
            _ => throw new CommandException(ErrorCodes.CommandNotSupported, $"cannot explain '{query.Name}'"),
        };
        var analyze = command.Body.GetValue("verbosity", "allPlansExecution") != "queryPlanner";

        // Literals, since DocumentDB expands the call while the statement is being planned.
        var database = query.Database.Replace("'", "''", StringComparison.Ordinal);
        var sql = $"""
            EXPLAIN (ANALYZE {analyze}, TIMING false, BUFFERS false, FORMAT JSON)
            SELECT document FROM documentdb_api_catalog.bson_aggregation_{function}(
                '{database}', 'BSONHEX{Convert.ToHexStringLower(query.Body.ToBson())}')
            """;

        var plans = await postgres.ScalarAsync<string>(sql, [], token);
        return Reply.Ok(new("postgresPlan", BsonDocument.Parse($"{{ plans: {plans} }}")["plans"][0]));
    }
}
