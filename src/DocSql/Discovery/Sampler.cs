using DocSql.Bson;
using DocSql.Sources;
using DocSql.Sources.Server;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Discovery;

/// <summary>Reads the documents that a scan method chooses.</summary>
internal sealed class Sampler(DocumentSource source, ScanMethod method, int limit)
{
    private const int MaxIndexProbes = 20;

    /// <summary>
    /// Adds the sample to a shape, and what the collection's indexes and validator tell of fields that it lacks.
    /// </summary>
    public async ValueTask SampleAsync(
        CollectionInfo collection, Shape shape, Action<CollectionInfo, long>? progress, bool async,
        CancellationToken cancellation)
    {
        void See(RawValue document)
        {
            shape.Add(document);
            if (shape.Count % 1024 == 0)
                progress?.Invoke(collection, shape.Count);
        }

        progress?.Invoke(collection, 0);
        if (await SampleAsync(collection, See, async, cancellation).ConfigureAwait(false) is { } keys)
            shape.Field("_id")?.Add(keys, counts: false);

        shape.IsComplete = method == ScanMethod.All || shape.Count < limit;
        if (!shape.IsComplete && source is ServerSource server)
        {
            // An index finds a document that has its field at no cost, however rare that is.
            var size = await server.SizeAsync(collection.Name, async, cancellation).ConfigureAwait(false);
            foreach (var path in size.IndexedPaths.Order(StringComparer.Ordinal).Where(path => Lacks(shape, path))
                .Take(MaxIndexProbes))
            {
                BsonDocument having = new("$match", new BsonDocument(path, new BsonDocument("$ne", BsonNull.Value)));
                await ReadAsync(server.Aggregate(collection.Name, [having, new("$limit", 1)]), shape.Add, async, cancellation)
                    .ConfigureAwait(false);
            }
        }

        if (source.ValidatorOf(collection) is { } validator)
            Validators.AddTo(shape, validator);
    }

    /// <summary>A document may be seen twice. Gives the shape of all keys, where more were read than were seen.</summary>
    public async ValueTask<Shape?> SampleAsync(
        CollectionInfo collection, Action<RawValue> see, bool async, CancellationToken cancellation)
    {
        ValueTask<long> Read(DocumentCursor cursor, Action<RawValue> add) => ReadAsync(cursor, add, async, cancellation);

        if (method == ScanMethod.All)
        {
            await Read(source.Open(collection.Name), see).ConfigureAwait(false);
        }
        else if (source is ServerSource server)
        {
            ValueTask<long> Run(Action<RawValue> add, params Seq<BsonDocument> stages) =>
                Read(server.Aggregate(collection.Name, stages), add);
            await SampleServerAsync(Run, see, collection.IsView).ConfigureAwait(false);
        }
        else
        {
            var choice = new FileSample(method, limit);
            await Read(source.Open(collection.Name), choice.Offer).ConfigureAwait(false);
            choice.AddTo(see);
            return choice.Keys;
        }

        return null;
    }

    private static bool Lacks(Shape documents, string dotted) => !dotted.Contains('$')
        && dotted.Split('.').Aggregate((Shape?)documents, (shape, name) => (shape?.Elements ?? shape)?.Field(name))
            is null or { Types: StoredTypes.None };

    private async ValueTask SampleServerAsync(
        Func<Action<RawValue>, Seq<BsonDocument>, ValueTask<long>> run, Action<RawValue> see, bool isView)
    {
        static BsonDocument ById(int direction) => new("$sort", new BsonDocument("_id", direction));

        // A small collection is read whole and in its own order, which gives the same columns every time.
        Seq<BsonDocument> order = method == ScanMethod.Random ? [] : [ById(method == ScanMethod.IdForward ? 1 : -1)];
        if (await run(see, [.. order, new("$limit", limit)]).ConfigureAwait(false) < limit)
            return;

        if (method == ScanMethod.Random)
            await run(see, [new("$sample", new BsonDocument("size", limit))]).ConfigureAwait(false);

        // Keys sort by type, so the two ends show whether they all have the same.
        var onlyKey = new BsonDocument("$project", new BsonDocument("_id", 1));
        foreach (var direction in isView ? [] : new[] { 1, -1 })
            await run(see, [ById(direction), new("$limit", 1), onlyKey]).ConfigureAwait(false);
    }

    public static async ValueTask<long> ReadAsync(
        DocumentCursor cursor, Action<RawValue> add, bool async, CancellationToken cancellation)
    {
        var count = 0L;
        try
        {
            while (cursor.HasMorePages)
            {
                cancellation.ThrowIfCancellationRequested();
                await cursor.FetchAsync(async, cancellation).ConfigureAwait(false);
                for (; cursor.TryNext(out var document); count++)
                    add(document);
            }

            return count;
        }
        finally
        {
            await cursor.CloseAsync(async).ConfigureAwait(false);
        }
    }
}
