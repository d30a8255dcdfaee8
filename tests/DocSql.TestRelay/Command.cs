using MongoDB.Bson;

namespace DocSql.TestRelay;

/// <summary>A command document and the database that it is addressed to.</summary>
internal sealed record Command(string Database, BsonDocument Body)
{
    public string Name => Body.GetElement(0).Name;

    /// <summary>The value beside the name: most often a collection.</summary>
    public BsonValue Target => Body[0];

    public string Namespace =>
        $"{Database}.{(Name == "getMore" ? Body["collection"] : Target.IsString ? Target : $"$cmd.{Name}")}";

    public static Command From(BsonDocument message)
    {
        // These are addressed to the gateway, whose place the relay takes.
        foreach (var field in (string[])["lsid", "$clusterTime", "$readPreference"])
            message.Remove(field);
        return new(message["$db"].AsString, message);
    }
}
