using DocSql.Mql;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Sources.Server;

/// <summary>Tells engines apart. The version that one reports is only that of the MongoDB which it imitates.</summary>
internal static class EngineDetection
{
    /// <param name="hosts">Those of the address.</param>
    /// <param name="version">From buildInfo.</param>
    /// <param name="ask">Runs a command that has no arguments.</param>
    public static async ValueTask<(EngineProfile Engine, bool MayBeSharded)> DetectAsync(
        string hosts, string version, Func<string, ValueTask<BsonDocument>> ask)
    {
        async ValueTask<BsonDocument?> TryAsk(string command)
        {
            try
            {
                return await ask(command).ConfigureAwait(false);
            }
            catch (MongoCommandException)
            {
                return null;
            }
        }

        var hello = await TryAsk("isMaster").ConfigureAwait(false);
        var engine = Choose(hosts, version, hello ?? [], await TryAsk("getEngineVersion").ConfigureAwait(false));
        return (engine, hello is null || IsRouter(hello) || engine == EngineProfile.Elastic);
    }

    /// <summary>Replica sets and sharded clusters of MongoDB have them from 5.0 on.</summary>
    public static bool HasSnapshots(EngineProfile engine, BsonDocument hello) =>
        EngineProfile.MongoDb.Skip(1).Contains(engine) && (hello.Contains("setName") || IsRouter(hello));

    public static EngineProfile Choose(string hosts, string version, BsonDocument hello, BsonDocument? amazonVersion)
    {
        var names = $"{hosts} {hello.GetValue("hosts", "")}";
        var reported = Version.TryParse(string.Join('.', version.Split('.', '-').Take(2)), out var parsed) ? parsed : new(4, 4);
        if (names.Contains(".docdb-elastic.amazonaws.com", StringComparison.OrdinalIgnoreCase))
            return EngineProfile.Elastic;

        if (amazonVersion is not null || names.Contains(".docdb.amazonaws.com", StringComparison.OrdinalIgnoreCase))
            return reported.Major >= 8 ? EngineProfile.Amazon8 : EngineProfile.Amazon5;

        if (hello.GetValue("internal", BsonNull.Value) is BsonDocument details && details.Contains("documentdb_versions"))
            return EngineProfile.OpenSource;

        return EngineProfile.MongoDb[Math.Clamp(reported.Major - 4, 0, EngineProfile.MongoDb.Count - 1)];
    }

    private static bool IsRouter(BsonDocument hello) => hello.GetValue("msg", "") == "isdbgrid";
}
