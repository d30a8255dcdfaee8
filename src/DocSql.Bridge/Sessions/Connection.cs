using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using DocSql.Bridge.Protocol;

namespace DocSql.Bridge.Sessions;

/// <summary>One client, from its first byte to its last. Whatever it does ends no other connection.</summary>
internal sealed class Connection(Socket socket, BridgeServer server, CancellationToken stopping) : IDisposable
{
    private static readonly TimeSpan TimeForLastWords = TimeSpan.FromSeconds(1);

    private readonly IPEndPoint _client = (IPEndPoint)socket.RemoteEndPoint!;
    private readonly CancellationTokenSource _gone = new();
    private Stream _stream = new NetworkStream(socket, ownsSocket: true);
    private MessageReader? _reader;
    private MessageWriter? _writer;
    private string? _user;
    private bool _isLoggedIn;

    private BridgeOptions Options => server.Options;

    public async Task RunAsync()
    {
        try
        {
            await ServeAsync();
        }
        catch (Exception error)
        {
            // A client that leaves, or cannot be written to, needs no last word.
            if (error is not (IOException or AuthenticationException or ObjectDisposedException)
                && !_gone.IsCancellationRequested)
                await EndAsync(error).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Dispose()
    {
        _reader?.Close();
        _stream.Dispose();
    }

    private async Task ServeAsync()
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stopping, _gone.Token);
        using var waiting = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        waiting.CancelAfter(Options.LoginTimeout);
        var greeting = await server.Gate.GreetAsync(_stream, secured => _stream = secured, waiting.Token);
        if (greeting.ToCancel is var (processId, secret))
        {
            server.Sessions.Cancel(processId, secret);
            return;
        }

        (_reader, _writer) = (new(_stream, _gone.Cancel), new(_stream, Options.IdleTimeout));

        // A name that is no user's may be a password in the wrong field, and is not logged.
        _user = Gate.Known(Options.Users).FirstOrDefault(known => known.Name == greeting.Options.GetValueOrDefault("user"))?.Name;
        var user = await server.Gate.LogInAsync(greeting, _client.Address, _reader, _writer, waiting.Token);

        server.Admit(socket);
        using var seat = server.Sessions.Take();
        var login = new Login(user, await server.DatabaseAsync(user.Access, ending.Token), $"{_client}", seat.ProcessId, Options);
        await using var session = seat.Session = new(login, new(greeting.Options), _writer, ending.Token);
        login.Record("login", ("access", $"{login.Database.Settings.Access}"),
            ("tls", greeting.Stream is System.Net.Security.SslStream ? "yes" : "no"));
        _isLoggedIn = true;

        _writer.Start('R').Int32(0).End();
        _writer.Start('K').Int32(seat.ProcessId).Int32(seat.Secret).End();
        await session.ReadyAsync();
        while (await NextAsync() is { Type: not 'X' } message)
            await session.HandleAsync(message);
    }

    private async ValueTask<Message?> NextAsync()
    {
        using var waiting = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        waiting.CancelAfter(Options.IdleTimeout);
        return await _reader!.ReadAsync(Options.MaxMessageBytes, waiting.Token);
    }

    private async Task EndAsync(Exception error)
    {
        var (sqlState, message) = error switch
        {
            _ when stopping.IsCancellationRequested => (BridgeStates.Shutdown, "The bridge is stopping."),
            FatalException fatal => (fatal.SqlState, fatal.Message),
            DocSqlException known => (known.SqlState, known.Message),
            OperationCanceledException => (BridgeStates.Idle, "The connection has been idle for too long. Connect again."),
            _ => (BridgeStates.Bug,
                $"A bug in DocSql: {error.GetType().Name} in {error.TargetSite?.DeclaringType?.Name}. Report it."),
        };

        try
        {
            Options.Audit.Write(
                _isLoggedIn ? "ended" : "login refused", $"{_client}", _user, ("sqlstate", sqlState), ("message", message));
        }
        finally
        {
            using var brief = new CancellationTokenSource(TimeForLastWords);
            (_writer ??= new(_stream, TimeForLastWords)).Report("FATAL", sqlState, message);
            await _writer.SendAsync(brief.Token);
        }
    }
}
