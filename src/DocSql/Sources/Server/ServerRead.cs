using DocSql.Types;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Sources.Server;

/// <summary>The command that opens a cursor.</summary>
internal sealed record ServerRead(IMongoCollection<BsonDocument> Collection, Seq<BsonDocument> Stages, AggregateOptions Options)
{
    /// <summary>Whether to send the stages, a <c>$match</c> and a <c>$project</c>, as a <c>find</c>.</summary>
    public bool IsFind { get; init; }

    /// <summary>The time of the data to see. Null for the latest.</summary>
    public BsonTimestamp? Snapshot { get; init; }

    /// <summary>Each cursor has a session of its own, since one serves only one command at a time.</summary>
    public IClientSessionHandle? StartSession() =>
        Snapshot is null ? null : Collection.Database.Client.StartSession(new() { Snapshot = true, SnapshotTime = Snapshot });

    public async ValueTask<IAsyncCursor<int>> SendAsync(
        IClientSessionHandle? session, PageWriter writer, bool async, CancellationToken cancellation)
    {
        if (IsFind && session is null)
        {
            var (filter, shown) = (Stages[0]["$match"].AsBsonDocument, Stages[1]["$project"].AsBsonDocument);
            var options = new FindOptions<BsonDocument, int>
            {
                Projection = new BsonDocumentProjectionDefinition<BsonDocument, int>(shown, writer),
                BatchSize = Options.BatchSize,
                Collation = Options.Collation,
            };
            return async
                ? await Collection.FindAsync(filter, options, cancellation).ConfigureAwait(false)
                : Collection.FindSync(filter, options, cancellation);
        }

        var pipeline = PipelineDefinition<BsonDocument, int>.Create(Stages, writer);
        return (async, session) switch
        {
            (true, null) => await Collection.AggregateAsync(pipeline, Options, cancellation).ConfigureAwait(false),
            (true, _) => await Collection.AggregateAsync(session, pipeline, Options, cancellation).ConfigureAwait(false),
            (_, null) => Collection.Aggregate(pipeline, Options, cancellation),
            _ => Collection.Aggregate(session, pipeline, Options, cancellation),
        };
    }
}
