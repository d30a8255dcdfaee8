using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using DocSql.Tests.Engine;
using MongoDB.Driver;

namespace DocSql.Tests.Deployment;

/// <summary>Stands on loopback between a data source and the test server. It can end TLS, and fail in a chosen way.</summary>
internal sealed class Proxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _end = new();
    private readonly MongoUrl _server;
    private readonly SslServerAuthenticationOptions? _tls;
    private volatile CancellationTokenSource _links = new();
    private volatile TaskCompletionSource? _stall;
    private volatile bool _isDown, _losesCursors;
    private long _bytesLeft = long.MaxValue;

    public Proxy(TestDatabase db, SslServerAuthenticationOptions? tls = null)
    {
        (_server, _tls) = (new(db.ServerSource), tls);
        _listener.Start();
        _ = AcceptAsync();
    }

    public string Address(string options = "", string host = "127.0.0.1") => new MongoUrlBuilder(_server.Url)
    {
        Server = new(host, ((IPEndPoint)_listener.LocalEndpoint).Port),
        DirectConnection = true,
    } + $"&{options}".TrimEnd('&');

    /// <summary>Breaks the connection whose reply crosses this many more bytes.</summary>
    public void CutAfter(int bytes) => Interlocked.Exchange(ref _bytesLeft, bytes);

    /// <summary>Holds every reply back.</summary>
    public void Stall() => _stall = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Has the server asked for cursors that it does not have.</summary>
    public void LoseCursors() => _losesCursors = true;

    /// <summary>Breaks every connection, and takes no new one.</summary>
    public void GoDown()
    {
        _isDown = true;
        _links.Cancel();
    }

    public void Mend()
    {
        if (_isDown)
            _links = new();
        _stall?.TrySetResult();
        (_stall, _isDown, _losesCursors) = (null, false, false);
    }

    public void Dispose()
    {
        GoDown();
        _stall?.TrySetResult();
        _end.Cancel();
        _listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (true)
            _ = LinkAsync(await _listener.AcceptTcpClientAsync(_end.Token));
    }

    private async Task LinkAsync(TcpClient client)
    {
        var broken = _links.Token;
        using (client)
        {
            using var server = new TcpClient { NoDelay = true };
            await server.ConnectAsync(_server.Servers.First().Host, _server.Servers.First().Port, broken);
            Stream near = client.GetStream(), far = server.GetStream();
            if (_tls is not null)
                await ((SslStream)(near = new SslStream(near))).AuthenticateAsServerAsync(_tls, broken);
            await Task.WhenAny(RequestsAsync(near, far, broken), RepliesAsync(far, near, broken));
        }
    }

    private async Task RequestsAsync(Stream from, Stream to, CancellationToken broken)
    {
        var buffer = new byte[1 << 16];
        while (await from.ReadAsync(buffer, broken) is > 0 and var count)
        {
            if (_losesCursors && buffer.AsSpan(0, count).IndexOf("\u0012getMore\0"u8) is >= 0 and var at)
                buffer[at + 13] ^= 0x55;
            await to.WriteAsync(buffer.AsMemory(0, count), broken);
        }
    }

    private async Task RepliesAsync(Stream from, Stream to, CancellationToken broken)
    {
        var buffer = new byte[1 << 12];
        while (await from.ReadAsync(buffer, broken) is > 0 and var count)
        {
            await (_stall?.Task ?? Task.CompletedTask);
            if (Interlocked.Add(ref _bytesLeft, -count) < 0)
            {
                Interlocked.Exchange(ref _bytesLeft, long.MaxValue);
                return;
            }

            await to.WriteAsync(buffer.AsMemory(0, count), broken);
        }
    }
}
