using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using Npgsql;

namespace DocSql.TestRelay;

/// <summary>The reply documents that the relay writes or corrects itself.</summary>
internal static class Reply
{
    public static byte[] Ok(BsonDocument fields) => fields.Add("ok", 1.0).ToBson();

    public static byte[] Hello() => Ok(new()
    {
        ["helloOk"] = true,
        ["ismaster"] = true,
        ["isWritablePrimary"] = true,
        ["localTime"] = DateTime.UtcNow,
        ["maxBsonObjectSize"] = 16 << 20,
        ["maxMessageSizeBytes"] = Message.MaxSize,
        ["maxWriteBatchSize"] = 25_000,
        ["logicalSessionTimeoutMinutes"] = 30,
        ["minWireVersion"] = 0,
        ["maxWireVersion"] = 21,

        // By this DocumentDB's own gateway is told from MongoDB.
        ["internal"] = new BsonDocument("documentdb_versions", new BsonArray()),
    });

    public static byte[] BuildInfo() => Ok(new() { ["version"] = "7.0.0", ["versionArray"] = new BsonArray { 7, 0, 0, 0 } });

    public static byte[] Error(Exception failure)
    {
        switch (failure)
        {
            case CommandException e:
                return Error(e.Code, e.Message);
            case PostgresException e:
                return Error(e.SqlState, e.MessageText);
            case OperationCanceledException:
                return Error(ErrorCodes.Interrupted, "operation was interrupted");
            default:
                Console.Error.WriteLine(failure);
                return Error(ErrorCodes.InternalError, $"relay: {failure.Message}");
        }
    }

    /// <summary>DocumentDB reports a failed write or index build inside its reply, with a SQLSTATE for a code.</summary>
    public static byte[] WithMongoCodes(byte[] reply)
    {
        var document = BsonSerializer.Deserialize<BsonDocument>(reply);
        var shards = document.GetValue("raw", new BsonDocument()).AsBsonDocument.Values;
        if (shards.FirstOrDefault(shard => !shard["ok"].ToBoolean()) is { } failed)
            return Error(ErrorCodes.Unpack(failed["code"].ToInt32()), failed["errmsg"].AsString);

        foreach (var error in document.GetValue("writeErrors", new BsonArray()).AsBsonArray)
            error["code"] = ErrorCodes.Find(ErrorCodes.Unpack(error["code"].ToInt32())) ?? ErrorCodes.UnknownError;
        return document.ToBson();
    }

    private static byte[] Error(string sqlState, string message) => ErrorCodes.Find(sqlState) is { } code
        ? Error(code, message)
        : Error(ErrorCodes.UnknownError, $"{message} (SQLSTATE {sqlState})");

    private static byte[] Error(int code, string message) =>
        new BsonDocument { ["ok"] = 0.0, ["code"] = code, ["errmsg"] = message }.ToBson();
}
