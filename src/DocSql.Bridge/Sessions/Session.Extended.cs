using DocSql.Bridge.Postgres;
using DocSql.Bridge.Protocol;

namespace DocSql.Bridge.Sessions;

/// <summary>The extended protocol: a statement is parsed, bound to values as a portal, described and executed.</summary>
internal sealed partial class Session
{
    private const int MaxPreparedCharacters = 32 << 20;

    private async ValueTask ParseAsync(Message message, CancellationToken cancellation)
    {
        var (name, text, types) = (message.Text(), _text = message.Text(), message.List(each => each.Int32()));
        message.End();
        if (name == "")
            _executor.Statements.Remove(name);

        var command = CommandParser.Read(text) is [var only]
            ? only
            : throw new DocSqlException(
                SqlStates.Syntax, "A prepared statement holds one command. Send the others by themselves.");
        if (_executor.Statements.All.Sum(other => Executor.SqlOf(other.Command)?.Text.Length ?? 0L) > MaxPreparedCharacters)
            throw new DocSqlException(
                SqlStates.PastLimit, "The prepared statements of this connection are too long in all. Close some.");
        _executor.Statements.Add(name, await _executor.PrepareAsync(command, types, cancellation));
        _writer.Empty('1');
    }

    private async ValueTask BindAsync(Message message)
    {
        var (name, statementName) = (message.Text(), message.Text());
        var (formats, values, results) =
            (message.List(each => each.Int16()), message.List(each => each.Sized()), message.List(each => each.Int16()));
        message.End();

        var statement = _executor.Statements[statementName];
        _executor.Enter(statement.Command);
        if (values.Count != statement.Types.Count || (formats.Count > 1 && formats.Count != values.Count)
            || formats.Concat(results).Any(format => format > 1))
        {
            throw new DocSqlException(
                BridgeStates.ProtocolViolation,
                $"The statement takes {statement.Types.Count:D} values, each as text (0) or binary (1).");
        }

        if (name == "" && _executor.Portals.Remove(name) is { } replaced)
            await replaced.DisposeAsync();
        var arguments = values.Select((value, at) =>
            ParameterFormat.Read(at + 1, statement.Types[at], value, RowFormat.IsBinary(formats, at)));
        _executor.Portals.Add(name, new(statement, [.. arguments], results));
        _writer.Empty('2');
    }

    private async ValueTask DescribeAsync(Message message, CancellationToken cancellation)
    {
        RowFormat? format;
        var (isStatement, name) = ReadTarget(message);
        if (isStatement)
        {
            var statement = _executor.Statements[name];
            var columns = await _executor.DescribeAsync(statement, cancellation);
            statement.Described = statement.Command is Sql ? columns?.Map(column => PgType.Of(column.Type)) : null;
            format = columns is { } known ? new(known, []) : null;

            _writer.Start('t').Int16(statement.Types.Count);
            foreach (var type in statement.Types)
                _writer.Int32(type);
            _writer.End();
        }
        else
        {
            // A command of the session takes effect only when it is executed.
            var portal = _executor.Portals[name];
            format = portal.Statement.Command is Sql or Fetch or ShowSetting
                ? FormatOf(await StartAsync(portal, cancellation))
                : null;
        }

        if (format is null)
            _writer.Empty('n');
        else
            format.Describe(_writer);
    }

    private async ValueTask ExecuteAsync(Message message, CancellationToken cancellation)
    {
        var (name, most) = (message.Text(), message.Int32());
        message.End();

        var portal = await StartAsync(_executor.Portals[name], cancellation);
        portal.Sent = portal.Reply!.Borrowed is null ? 0 : portal.Sent;
        if (!await SendAsync(portal, most > 0 ? most : long.MaxValue, cancellation))
        {
            _writer.Empty('s');
            return;
        }

        if (portal.Reply is { Borrowed: null, Rows: { } rows } && await rows.NextResultAsync(cancellation))
            throw new DocSqlException(
                SqlStates.NotSupported, "A prepared statement gives one result. Send this as a simple query.");
        Complete(portal);
    }

    private async ValueTask CloseAsync(Message message)
    {
        var (isStatement, name) = ReadTarget(message);
        if (isStatement)
            _executor.Statements.Remove(name);
        else if (_executor.Portals.Remove(name) is { } portal)
            await portal.DisposeAsync();
        _writer.Empty('3');
    }

    private static (bool IsStatement, string Name) ReadTarget(Message message)
    {
        var (kind, name) = ((char)message.Byte(), message.Text());
        message.End();
        return kind is 'S' or 'P'
            ? (kind == 'S', name)
            : throw FatalException.Violation("A message names neither a statement nor a portal.");
    }

    private async ValueTask<Portal> StartAsync(Portal portal, CancellationToken cancellation)
    {
        _executor.Enter(portal.Statement.Command);
        portal.Reply ??= await _executor.RunAsync(portal.Statement.Command, portal.Arguments, cancellation);

        // The client would read the new bytes as the old types.
        return portal.Statement.Described is { } described && portal.Reply.Columns is { } columns
            && described != columns.Map(column => PgType.Of(column.Type))
                ? throw new DocSqlException(
                    SqlStates.NotSupported, "The types of this statement's columns have changed. Prepare it again.")
                : portal;
    }
}
