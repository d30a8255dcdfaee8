using MongoDB.Bson;

namespace DocSql.TestRelay;

/// <summary>Sends each command to the DocumentDB function that implements it.</summary>
internal sealed class Commands(Postgres postgres, Cursors cursors)
{
    private const string Arguments = Postgres.DatabaseAndCommand;

    private readonly Activity _activity = new(cursors);

    public Task<byte[]> RunAsync(Command command, CancellationToken token) => command.Name switch
    {
        "hello" or "isMaster" or "ismaster" => Task.FromResult(Reply.Hello()),
        "ping" or "endSessions" => Task.FromResult(Reply.Ok([])),
        "buildInfo" or "buildinfo" => Task.FromResult(Reply.BuildInfo()),
        "serverStatus" => Task.FromResult(_activity.ServerStatus()),
        "killCursors" => cursors.KillAsync(command),
        _ => _activity.TrackAsync(command, () => ForwardAsync(command, token)),
    };

    private Task<byte[]> ForwardAsync(Command command, CancellationToken token)
    {
        var (name, database) = (command.Name, command.Database);
        return name switch
        {
            "aggregate" => cursors.FirstPageAsync(name, _activity.ExpandCurrentOp(command), token),
            "find" => cursors.FirstPageAsync(name, command, token),
            "listCollections" => cursors.FirstPageAsync("list_collections", command, token),
            "listIndexes" => cursors.FirstPageAsync("list_indexes", command, token),
            "getMore" => cursors.NextPageAsync(command, token),
            "explain" => Explain.RunAsync(postgres, command, token),
            "count" or "distinct" => Call($"documentdb_api.{name}_query({Arguments})"),
            "insert" or "update" or "delete" => Write($"(documentdb_api.{name}({Arguments})).p_result"),
            "create" => Call($"documentdb_api.create_collection_view({Arguments})"),
            "createIndexes" => Write($"documentdb_api_internal.create_indexes_non_concurrently({Arguments}, true)"),
            "dropIndexes" => Call($"documentdb_api_internal.drop_indexes_non_concurrently({Arguments})"),
            "listDatabases" => postgres.CallAsync(
                "documentdb_api.list_databases(documentdb_core.bson_from_bytea($1))", [command.Body.ToBson()], token),
            "collStats" => postgres.CallAsync("documentdb_api.coll_stats($1, $2)", [database, command.Target.AsString], token),
            "drop" => Drop("documentdb_api.drop_collection($1, $2)", database, command.Target.AsString),
            "dropDatabase" => Drop("documentdb_api.drop_database($1)", database),
            _ => throw new CommandException(ErrorCodes.CommandNotFound, $"no such command: '{name}'"),
        };

        Task<byte[]> Call(string function) => postgres.CallAsync(function, [database, command.Body.ToBson()], token);

        async Task<byte[]> Write(string function) => Reply.WithMongoCodes(await Call(function));

        async Task<byte[]> Drop(string function, params object[] values)
        {
            await postgres.ScalarAsync<string>($"SELECT {function}::text", values, token);
            return Reply.Ok([]);
        }
    }
}
