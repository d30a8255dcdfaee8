using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using DocSql.Bridge.Postgres;
using DocSql.Bridge.Sessions;
using DocSql.Queries;

namespace DocSql.Bridge;

/// <summary>
/// Serves a source to clients of PostgreSQL. Disposing of it tells them, closes their cursors and waits for that.
/// </summary>
internal sealed class BridgeServer : IAsyncDisposable
{
    private const int SpareSockets = 100;

    // Those that are still logging in, or only want to cancel. The oldest makes room, so that silent ones shut nobody out.
    private readonly LinkedList<Socket> _strangers = [];

    private readonly Dictionary<AccessLevel, Database> _databases = [];
    private readonly ConcurrentDictionary<Task, bool> _connections = [];
    private readonly CancellationTokenSource _stop = new();
    private readonly Socket _listener;
    private Task _accepting = Task.CompletedTask;

    private BridgeServer(BridgeOptions options)
    {
        (Options, Gate, Sessions) = (options, new(options), new(options.MaxConnections));
        _listener = new(options.Address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
    }

    public BridgeOptions Options { get; }

    public Gate Gate { get; }

    public Seats Sessions { get; }

    public IPEndPoint Address => (IPEndPoint)_listener.LocalEndPoint!;

    public string DatabaseName { get; private set; } = "";

    /// <summary>Whatever would fail every login of some user, such as a missing salt, fails here.</summary>
    public static async Task<BridgeServer> StartAsync(BridgeOptions options, CancellationToken cancellation)
    {
        if (!IPAddress.IsLoopback(options.Address.Address) && options is { Certificate: null, AllowsPlaintext: false })
        {
            throw new DocSqlException(
                SqlStates.NotPermitted,
                "Other machines would reach this address without TLS. Give a --certificate, or say --allow-plaintext.");
        }

        if (options.Users.Users is [])
            throw new DocSqlException(
                SqlStates.LoginFailed, "The users file has nobody in it. Add a login with docsql user add.");

        var server = new BridgeServer(options);
        try
        {
            foreach (var access in options.Users.Users.Select(user => user.Access).Distinct())
                server.DatabaseName = (await server.DatabaseAsync(access, cancellation)).Source.Database;
            server.Listen();
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    /// <summary>One for each level, so that no plan or table of one can serve another.</summary>
    public async ValueTask<Database> DatabaseAsync(AccessLevel wanted, CancellationToken cancellation)
    {
        var keys = new DocSqlConnectionStringBuilder(Options.Source);
        var access = keys.Access = keys.Access > wanted ? keys.Access : wanted;
        Database? database;
        lock (_databases)
        {
            if (!_databases.TryGetValue(access.Value, out database))
            {
                var dialect = new PostgresDialect(access.Value);
                _databases[access.Value] = database = new(keys.ToSettings(dialect));
                dialect.Database = database.Source.Database;
            }
        }

        await database.ConnectAsync(async: true, cancellation);
        return database;
    }

    /// <summary>Notes that a client has logged in or left.</summary>
    public void Admit(Socket socket)
    {
        lock (_strangers)
            _strangers.Remove(socket);
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _accepting;
        _listener.Dispose();
        await Task.WhenAll(_connections.Keys);
        foreach (var database in _databases.Values)
            database.Dispose();
    }

    private void Listen()
    {
        try
        {
            _listener.Bind(Options.Address);
            _listener.Listen();
        }
        catch (SocketException error)
        {
            throw new DocSqlException(
                SqlStates.UnableToConnect,
                $"Cannot listen on {Options.Address}: {error.Message}. Choose another --port or --listen.");
        }

        _accepting = AcceptAsync();
    }

    private async Task AcceptAsync()
    {
        while (!_stop.IsCancellationRequested)
        {
            try
            {
                var socket = await _listener.AcceptAsync(_stop.Token);
                lock (_strangers)
                {
                    if (_strangers.Count >= Options.MaxConnections + SpareSockets && _strangers.First!.Value is var oldest)
                    {
                        _strangers.RemoveFirst();
                        oldest.Dispose();
                    }

                    _strangers.AddLast(socket);
                }

                var serving = Task.Run(() => ServeAsync(socket));
                _connections[serving] = true;
                _ = serving.ContinueWith(done => _connections.TryRemove(done, out _), TaskScheduler.Default);
            }
            catch (Exception error) when (error is SocketException or OperationCanceledException)
            {
                // Such as a client that left before it was accepted, or a lack of file handles.
                await Task.Delay(10);
            }
        }
    }

    private async Task ServeAsync(Socket socket)
    {
        try
        {
            // A machine that is switched off says no goodbye.
            socket.NoDelay = true;
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
            using var connection = new Connection(socket, this, _stop.Token);
            await connection.RunAsync();
        }
        catch (Exception error) when (error is SocketException or IOException or ObjectDisposedException)
        {
            socket.Dispose();
        }
        finally
        {
            Admit(socket);
        }
    }
}
