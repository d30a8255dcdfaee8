using System.Globalization;
using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Bridge.Postgres;
using DocSql.Bridge.Protocol;
using DocSql.Execution;
using DocSql.Queries;
using DocSql.Types;

namespace DocSql.Bridge.Sessions;

/// <summary>Carries out the commands of one session, whichever messages they came in.</summary>
internal sealed class Executor(Login login, SessionState state, Action<string> notify)
{
    private const int MaxParameters = ushort.MaxValue;

    public Named<PreparedStatement> Statements { get; } =
        new("prepared statement", 1000, BridgeStates.UnknownStatement, BridgeStates.DuplicateStatement);

    public Named<Portal> Portals { get; } = new("cursor", 100, BridgeStates.UnknownCursor, BridgeStates.DuplicateCursor);

    /// <summary>The SQL that an error would be about. Null for a command of the session.</summary>
    public Sql? Current { get; set; }

    public static Sql? SqlOf(Command command) => command as Sql ?? (command as DeclareCursor)?.Query;

    /// <summary>Gives each parameter that the client left open the type that its place in the statement asks for.</summary>
    public async ValueTask<PreparedStatement> PrepareAsync(Command command, Seq<int> declared, CancellationToken cancellation)
    {
        if (Enter(command) is not { } sql)
            return new(command, declared.Map(oid => ParameterFormat.IsUntyped(oid) ? PgType.Of(BaseType.Text).Oid : oid));

        var numbers = login.Database.Parse(sql.Text).Parameters.Select(parameter =>
            parameter.Name is ['$', .. var digits] && int.TryParse(digits, CultureInfo.InvariantCulture, out var number)
                ? number
                : 0);
        var count = numbers.Append(declared.Count).Max() is <= MaxParameters and var most
            ? most
            : throw new DocSqlException(SqlStates.PastLimit, $"A statement can have {MaxParameters:D} parameters.");
        Seq<int> types = [.. Enumerable.Range(0, count).Select(declared.ElementAtOrDefault)];
        if (!types.Any(ParameterFormat.IsUntyped))
            return new(command, types);

        var batch = await login.Database.PrepareAsync(sql.Text, Nulls(types), NewRun(cancellation), async: true);
        var inferred = ParameterTypes.Of(batch.Batch.Statements);
        return new(command, [.. types.Select((oid, at) =>
            ParameterFormat.IsUntyped(oid) ? inferred.GetValueOrDefault($"${at + 1:D}", PgType.Of(BaseType.Text).Oid) : oid)]);
    }

    /// <summary>The columns that it would give, or null for none. Nothing is run.</summary>
    public async ValueTask<Seq<ResultColumn>?> DescribeAsync(PreparedStatement statement, CancellationToken cancellation)
    {
        Enter(statement.Command);
        if (statement.Command is not Sql sql)
            return statement.Command is ShowSetting or Fetch
                ? (await RunAsync(statement.Command, [], cancellation)).Columns
                : null;

        var batch = await login.Database.PrepareAsync(sql.Text, Nulls(statement.Types), NewRun(cancellation), async: true);
        return batch.FirstColumns;
    }

    public async ValueTask<Reply> RunAsync(Command command, Seq<Argument> arguments, CancellationToken cancellation)
    {
        Enter(command);
        switch (command)
        {
            case Sql sql:
                return await StartAsync(sql, arguments, cancellation);

            case DeclareCursor cursor:
                if (!cursor.IsHeld && !state.IsInTransaction)
                    throw new DocSqlException(BridgeStates.NoTransaction, "A cursor needs a transaction, or WITH HOLD.");
                Portals.RequireRoom(cursor.Name);
                Portals.Add(cursor.Name, new(new(cursor.Query, []), arguments, cursor.IsBinary ? [1] : [])
                {
                    IsHeld = cursor.IsHeld,
                    Moment = state.Tick(),
                    Reply = await StartAsync(cursor.Query, arguments, cancellation),
                });
                return new("DECLARE CURSOR");

            case Fetch fetch:
                var portal = Portals[fetch.Cursor];
                Current = portal.Statement.Command as Sql;
                return portal.Reply is { Borrowed: null, Rows: { Columns: not null } rows }
                    ? new(fetch.IsMove ? "MOVE" : "FETCH", rows) { Borrowed = fetch.Count, IsBinary = portal.Formats is [1] }
                    : throw new DocSqlException(BridgeStates.UnknownCursor, "That cursor gives no rows.");

            case CloseCursor { Name: var name }:
                var closed = name is null ? null : Portals[name];
                await CloseAsync(each => name is null ? each.Statement.Command is Sql : each == closed);
                return new("CLOSE CURSOR");

            case DiscardAll:
                await CloseAsync(each => each.Statement.Command is Sql);
                Statements.RemoveAll(_ => true);
                state.Set(new(null, null, IsLocal: false, ""));
                return new("DISCARD ALL");

            case Deallocate { Name: var name }:
                var dropped = name is null ? null : Statements[name];
                Statements.RemoveAll(each => name is null || each == dropped);
                return new(name is null ? "DEALLOCATE ALL" : "DEALLOCATE");

            case Finish { Commits: var commits }:
                var undone = commits && !state.HasFailed ? long.MaxValue : state.MomentOf(savepoint: null);
                await CloseAsync(each => (!each.IsHeld || each.Moment > undone) && each.Statement.Command is Sql);
                return new(state.Finish(commits));

            case RollbackTo { Name: var name }:
                var since = state.MomentOf(name);
                await CloseAsync(each => each.Moment > since);
                state.RollBackTo(name);
                return new("ROLLBACK");

            case ShowSetting show:
                return new("SHOW", Show(show.Name is null ? null : PgSettings.NameOf(show.Name), NewRun(cancellation)));

            default:
                return new(Change(command));
        }
    }

    public async ValueTask CloseAsync(Func<Portal, bool> test)
    {
        foreach (var portal in Portals.RemoveAll(test))
            await portal.DisposeAsync();
    }

    /// <summary>Notes what is about to be worked on, and refuses it in a transaction that has failed.</summary>
    public Sql? Enter(Command command) => !state.HasFailed || command.EndsFailure
        ? Current = SqlOf(command)
        : throw new DocSqlException(BridgeStates.FailedTransaction, "An error has ended this transaction's work. Send ROLLBACK.");

    private static Seq<Argument> Nulls(Seq<int> types) => [.. types.Select((oid, at) => ParameterFormat.IsUntyped(oid)
        ? new($"{at + 1:D}", Value.Null, new(BaseType.Null))
        : ParameterFormat.Read(at + 1, oid, bytes: null, isBinary: false))];

    private string Change(Command command)
    {
        (Action Change, string Tag) step = command switch
        {
            Begin => (state.Begin, "BEGIN"),
            Savepoint(var name) => (() => state.Save(name), "SAVEPOINT"),
            Release(var name) => (() => state.Release(name), "RELEASE"),
            SetSetting set => (() => state.Set(set), set.Tag),
            _ => (() => { }, ((Done)command).Tag),
        };
        step.Change();
        return step.Tag;
    }

    private async ValueTask<Reply> StartAsync(Sql sql, Seq<Argument> arguments, CancellationToken cancellation)
    {
        login.Record("query", ("sql", sql.Text));
        var run = NewRun(cancellation);
        var batch = await login.Database.PrepareAsync(sql.Text, arguments, run, async: true);
        return await batch.NextAsync(columnsOnly: false, async: true) is { } result
            ? new("SELECT", new(run, batch, result))
            : new("DO");
    }

    private RowSource Show(string? name, Run run)
    {
        var rows = name is not null
            ? new Listing<string>([state.Settings[name]]).Text(name, value => value)
            : new Listing<string>(state.Settings.Keys.Order(StringComparer.OrdinalIgnoreCase))
                .Text("name", each => each).Text("setting", each => state.Settings[each]);
        return new(run, batch: null, new QueryRunner(login.Database.Settings, run).Constant(rows.Rows));
    }

    private Run NewRun(CancellationToken cancellation)
    {
        var settings = login.Database.Settings;
        var run = new Run(login.Database.Source, new(timeoutSeconds: 0, CancellationToken.None), each => notify(each.Message))
        {
            MemoryLimit = settings.MemoryLimit,
            MismatchIsError = settings.TypeMismatch == TypeMismatch.Error,
            SessionValue = name => name switch
            {
                PgFunctions.UserValue => Value.Of(login.User.Name),
                PgFunctions.ProcessValue => Value.Of(login.ProcessId),
                _ when name.StartsWith(PgFunctions.SettingValue, StringComparison.Ordinal) =>
                    Value.Of(state.Settings[PgSettings.NameOf(name[PgFunctions.SettingValue.Length..])]),
                _ => Value.Null,
            },
        };
        run.Watch.Start(cancellation);
        return run;
    }
}
