using DocSql.Bson;
using MongoDB.Driver;

namespace DocSql.Sources.Server;

/// <summary>The results of a pipeline. The driver keeps the cursor and its session, and gives each document as bytes.</summary>
internal sealed class ServerCursor(ServerRead read, string location) : DocumentCursor
{
    /// <summary>While a page of this size is read, the next one is fetched. A smaller one is not worth a thread.</summary>
    private const int LargePage = 256 << 10;

    private static readonly TimeSpan TimeToClose = TimeSpan.FromMilliseconds(500);

    private readonly PageWriter _writer = new();
    private IClientSessionHandle? _session;
    private IAsyncCursor<int>? _cursor;
    private (Task<bool> Task, CancellationTokenSource Stop)? _ahead;
    private ArraySegment<byte> _page = ArraySegment<byte>.Empty;
    private bool _hasMore = true;
    private int _next;

    public override bool HasMorePages => _hasMore;

    public override bool TryNext(out RawValue document)
    {
        document = default;
        if (_next >= _page.Count)
            return false;

        document = RawValue.Document(_page.Array!, _next);
        _next = PageWriter.After(_page.Array!, _next + document.Length);
        return true;
    }

    public override async ValueTask FetchAsync(bool async, CancellationToken cancellation)
    {
        try
        {
            _session ??= read.StartSession();
            _cursor ??= await read.SendAsync(_session, _writer, async, cancellation).ConfigureAwait(false);
            _hasMore = (_ahead?.Task.WaitAsync(cancellation), async) switch
            {
                ({ } ahead, true) => await ahead.ConfigureAwait(false),
                ({ } ahead, false) => ahead.GetAwaiter().GetResult(),
                (_, true) => await _cursor.MoveNextAsync(cancellation).ConfigureAwait(false),
                _ => _cursor.MoveNext(cancellation),
            };
        }
        catch (Exception error) when (ServerErrors.Translate(error, location) is { } translated)
        {
            throw translated;
        }

        (_page, _next) = (_writer.Exchange(_page), 0);
        _ahead = _hasMore && _page.Count >= LargePage ? FetchAhead(_cursor) : null;
    }

    // The driver can only block while it tells the server. One that has stalled is told without anybody waiting for that.
    public override async ValueTask CloseAsync(bool async)
    {
        (var mayBeOpen, var cursor, var ahead, _cursor, _ahead, _hasMore) = (_hasMore, _cursor, _ahead, null, null, false);
        void Release()
        {
            cursor?.Dispose();
            _session?.Dispose();
        }

        if (cursor is null || !mayBeOpen)
        {
            Release();
            return;
        }

        ahead?.Stop.Cancel();
        var closing = (ahead?.Task ?? Task.CompletedTask).ContinueWith(
            fetch =>
            {
                _ = fetch.Exception;
                Release();
            },
            TaskScheduler.Default);
        if (async)
            await closing.WaitAsync(TimeToClose).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        else
            Task.WaitAny([closing], TimeToClose);
    }

    // On a thread of its own, so that callers who block for it cannot starve it of the pool's.
    private static (Task<bool>, CancellationTokenSource) FetchAhead(IAsyncCursor<int> cursor)
    {
        var stop = new CancellationTokenSource();
        var task = Task.Factory.StartNew(
            () => cursor.MoveNext(stop.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        return (task, stop);
    }
}
