using System.Globalization;
using System.Text.RegularExpressions;
using DocSql.Algebra;
using DocSql.Bridge.Postgres;
using DocSql.Bridge.Protocol;

namespace DocSql.Bridge.Sessions;

/// <summary>
/// Answers the messages of a client that has logged in, until it leaves. Disposing of it closes all that it has open.
/// </summary>
internal sealed partial class Session : IAsyncDisposable
{
    private readonly Login _login;
    private readonly SessionState _state;
    private readonly MessageWriter _writer;
    private readonly CancellationToken _ending;
    private readonly Executor _executor;
    private readonly Dictionary<string, string> _reported = [];
    private readonly Lock _gate = new();
    private CancellationTokenSource? _running;
    private string? _text;

    // After an error in the extended protocol, all up to the next Sync is passed over.
    private bool _isSkipping;

    /// <param name="login">Who it is.</param>
    /// <param name="state">Its first settings.</param>
    /// <param name="writer">To the client.</param>
    /// <param name="ending">Set when the client has left or the bridge stops.</param>
    public Session(Login login, SessionState state, MessageWriter writer, CancellationToken ending)
    {
        (_login, _state, _writer, _ending) = (login, state, writer, ending);
        _executor = new(login, state, notice =>
        {
            login.Record("notice", ("message", notice));
            writer.Report("NOTICE", "00000", notice);
        });
    }

    /// <summary>Stops the statement that is running, if one is. Any thread may call it.</summary>
    public void Cancel()
    {
        lock (_gate)
            _running?.Cancel();
    }

    public async ValueTask HandleAsync(Message message)
    {
        if (message.Type is not ('Q' or 'P' or 'B' or 'D' or 'E' or 'C' or 'H' or 'S'))
            throw FatalException.Violation($"There is no message of the type {(int)message.Type:D} here.");
        if (_isSkipping && message.Type != 'S')
            return;

        using var running = CancellationTokenSource.CreateLinkedTokenSource(_ending);
        lock (_gate)
            _running = running;
        try
        {
            (_executor.Current, _text) = (null, null);
            await DispatchAsync(message, running);
        }
        catch (Exception error) when (error is not (FatalException or IOException) && !_ending.IsCancellationRequested)
        {
            Report(error);
            _isSkipping = message.Type != 'Q';
        }
        finally
        {
            lock (_gate)
                _running = null;
        }

        if (message.Type is 'Q' or 'S')
            await ReadyAsync();
        else if (message.Type == 'H' || _isSkipping || _writer.IsFull)
            await _writer.SendAsync(_ending);
    }

    public async ValueTask ReadyAsync()
    {
        _isSkipping = false;
        if (!_state.IsInTransaction)
            await _executor.CloseAsync(portal => !portal.IsHeld);
        foreach (var name in PgSettings.Reported.Where(name => _reported.GetValueOrDefault(name) != _state.Settings[name]))
            _writer.Start('S').Text(name).Text(_reported[name] = _state.Settings[name]).End();

        _writer.Start('Z').Byte((byte)_state.Status).End();
        await _writer.SendAsync(_ending);
    }

    public ValueTask DisposeAsync() => _executor.CloseAsync(_ => true);

    private ValueTask DispatchAsync(Message message, CancellationTokenSource running)
    {
        if (message.Type is 'Q' or 'D' or 'E')
            _login.RequireCurrent();
        StartClock(running);
        return message.Type switch
        {
            'Q' => QueryAsync(message, running),
            'P' => ParseAsync(message, running.Token),
            'B' => BindAsync(message),
            'D' => DescribeAsync(message, running.Token),
            'E' => ExecuteAsync(message, running.Token),
            'C' => CloseAsync(message),
            _ => ValueTask.CompletedTask,
        };
    }

    private void StartClock(CancellationTokenSource running) => running.CancelAfter(
        int.Parse(_state.Settings[PgSettings.Timeout], CultureInfo.InvariantCulture) is > 0 and var limit
            ? limit
            : Timeout.Infinite);

    private async ValueTask QueryAsync(Message message, CancellationTokenSource running)
    {
        _text = message.Text();
        message.End();
        foreach (var command in CommandParser.Read(_text))
        {
            StartClock(running);
            await using var portal = new Portal(new(command, []), [], []);
            var reply = portal.Reply = await _executor.RunAsync(command, [], running.Token);
            do
            {
                FormatOf(portal)?.Describe(_writer);
                portal.Sent = 0;
                await SendAsync(portal, long.MaxValue, running.Token);
                Complete(portal);
                if (_writer.IsFull)
                    await _writer.SendAsync(_ending);
            }
            while (reply is { Borrowed: null, Rows: { } rows } && await rows.NextResultAsync(running.Token));
        }
    }

    private static RowFormat? FormatOf(Portal portal) =>
        portal.Reply!.Columns is { } columns ? new(columns, portal.Formats) : null;

    /// <returns>Whether it has given all that it will.</returns>
    private async ValueTask<bool> SendAsync(Portal portal, long most, CancellationToken cancellation)
    {
        if (portal.Reply is not { Rows: { Columns: not null } rows } reply)
            return true;

        var left = (reply.Borrowed ?? long.MaxValue) - portal.Sent;
        var count = await rows.SendAsync(_writer, FormatOf(portal), Math.Min(most, left), cancellation, _ending);
        portal.Sent += count;
        return count < most || count == left;
    }

    private void Complete(Portal portal)
    {
        if (portal.Reply!.Tag is not "" and var tag)
            _writer.Start('C').Text(tag is "SELECT" or "FETCH" or "MOVE" ? $"{tag} {portal.Sent:D}" : tag).End();
        else
            _writer.Empty('I');
    }

    private void Report(Exception error)
    {
        var (sqlState, message) = error switch
        {
            DocSqlException known => (known.SqlState, known.Message),
            OperationCanceledException => (SqlStates.Cancelled, "The statement was cancelled, or ran past statement_timeout."),

            // Nobody has checked its message for passwords or stored values.
            _ => (BridgeStates.Bug,
                $"A bug in DocSql: {error.GetType().Name} in {error.TargetSite?.DeclaringType?.Name}. Report it."),
        };

        var sql = _executor.Current ?? (_text is null ? null : new Sql(_text, 0));
        var position = default(int?);
        if (error is DocSqlException { Line: { } line, Column: { } column } && sql is not null
            && Place().Match(message) is { Success: true } place)
        {
            position =
                sql.Offset + sql.Text.Split('\n').Take(line - 1).Sum(before => before.EnumerateRunes().Count() + 1) + column;
            message = message[place.Length..];
        }

        _state.Fail();
        _login.Record(
            sqlState is SqlStates.NotPermitted or SqlStates.ReadOnly ? "refused" : "error",
            ("sql", sql?.Text),
            ("sqlstate", sqlState),
            ("message", message));
        _writer.Report("ERROR", sqlState, message, position);
    }

    [GeneratedRegex(@"\ALine [0-9]+, column [0-9]+: ")]
    private static partial Regex Place();
}
