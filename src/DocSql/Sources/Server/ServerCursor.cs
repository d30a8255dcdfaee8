using DocSql.Bson;
using DocSql.Types;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;
using MongoDB.Driver;

namespace DocSql.Sources.Server;

/// <summary>The results of a pipeline. The driver keeps the cursor and its session, and gives each document as bytes.</summary>
internal sealed class ServerCursor(
    IMongoCollection<BsonDocument> collection, Seq<BsonDocument> stages, AggregateOptions options, string location)
    : DocumentCursor
{
    private static readonly TimeSpan TimeToClose = TimeSpan.FromMilliseconds(500);

    private readonly Page _page = new();
    private IAsyncCursor<int>? _cursor;
    private bool _hasMore = true;
    private int _next;

    public IClientSessionHandle? Session { get; init; }

    public override bool HasMorePages => _hasMore;

    public override bool TryNext(out RawValue document)
    {
        document = _next < _page.Length ? RawValue.Document(_page.Bytes, _next) : default;
        _next += document.Length;
        return document.Length > 0;
    }

    public override async ValueTask FetchAsync(bool async, CancellationToken cancellation)
    {
        (_page.Length, _next) = (0, 0);
        try
        {
            if (_cursor is null)
            {
                var pipeline = PipelineDefinition<BsonDocument, int>.Create(stages, _page);
                _cursor = (async, Session) switch
                {
                    (true, null) => await collection.AggregateAsync(pipeline, options, cancellation).ConfigureAwait(false),
                    (true, _) => await collection.AggregateAsync(Session, pipeline, options, cancellation).ConfigureAwait(false),
                    (_, null) => collection.Aggregate(pipeline, options, cancellation),
                    _ => collection.Aggregate(Session, pipeline, options, cancellation),
                };
            }

            _hasMore = async ? await _cursor.MoveNextAsync(cancellation).ConfigureAwait(false) : _cursor.MoveNext(cancellation);
        }
        catch (Exception error) when (ServerErrors.Translate(error, location) is { } translated)
        {
            throw translated;
        }
    }

    // The driver can only block while it tells the server. One that has stalled is told without anybody waiting for that.
    public override async ValueTask CloseAsync(bool async)
    {
        (var mayBeOpen, var cursor, _cursor, _hasMore) = (_hasMore, _cursor, null, false);
        if (cursor is null || !mayBeOpen)
        {
            cursor?.Dispose();
            return;
        }

        var closing = Task.Run(cursor.Dispose);
        if (async)
            await closing.WaitAsync(TimeToClose).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        else
            Task.WaitAny([closing], TimeToClose);
    }

    /// <summary>Takes the place of a serializer, and lays the documents of a batch end to end.</summary>
    private sealed class Page : SerializerBase<int>
    {
        private byte[] _bytes = [];

        public byte[] Bytes => _bytes;

        public int Length { get; set; }

        public override int Deserialize(BsonDeserializationContext context, BsonDeserializationArgs args)
        {
            using IByteBuffer document = context.Reader.ReadRawBsonDocument();
            if (Length + document.Length > _bytes.Length)
                Array.Resize(ref _bytes, Math.Max(2 * _bytes.Length, Length + document.Length));

            document.GetBytes(0, _bytes, Length, document.Length);
            return Length += document.Length;
        }
    }
}
