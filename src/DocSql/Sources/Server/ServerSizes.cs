using System.Collections.Concurrent;
using DocSql.Catalog;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Sources.Server;

/// <summary>The counts and the indexes of collections, kept for a short while.</summary>
internal sealed class ServerSizes
{
    private const long LifeMilliseconds = 10_000;

    private readonly ConcurrentDictionary<string, (CollectionSize Size, long Expires)> _known = new();

    public async ValueTask<CollectionSize> GetAsync(string collection, Func<BsonDocument, ValueTask<BsonDocument>> run)
    {
        if (_known.TryGetValue(collection, out var known) && known.Expires > Environment.TickCount64)
            return known.Size;

        var size = CollectionSize.Unknown;
        try
        {
            // Without a query the count comes from the collection's statistics. It has fewer indexes than one batch holds.
            var count = await run(new("count", collection)).ConfigureAwait(false);
            size = new(count["n"].ToInt64(), ["_id"]);
            var indexes = await run(new("listIndexes", collection)).ConfigureAwait(false);
            var paths = indexes["cursor"]["firstBatch"].AsBsonArray.Select(LeadingPath).OfType<string>();
            size = size with { IndexedPaths = [.. paths, "_id"] };
        }
        catch (MongoCommandException)
        {
            // The user may not be allowed to ask, and any plan gives the same rows.
        }

        _known[collection] = (size, Environment.TickCount64 + LifeMilliseconds);
        return size;
    }

    public void Clear() => _known.Clear();

    private static string? LeadingPath(BsonValue index) =>
        index.AsBsonDocument.Names.Any(name => name is "partialFilterExpression" or "collation" or "hidden")
        || index["key"].AsBsonDocument.GetElement(0) is not { Value: { IsNumeric: true } or BsonString { Value: "hashed" } } first
            ? null
            : first.Name;
}
