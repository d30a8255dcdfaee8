using System.Text.RegularExpressions;
using DocSql.Algebra;
using DocSql.Bridge.Postgres;

namespace DocSql.Bridge.Sessions;

/// <summary>
/// The settings of a session, and its transaction. Nothing is ever written, so a transaction only scopes settings, cursors and
/// errors.
/// </summary>
internal sealed partial class SessionState
{
    private const int MaxSavepoints = 1000;

    private readonly ImmutableDictionary<string, string> _initial;

    // The start of the transaction, which has no name, then its savepoints.
    private readonly List<(string? Name, Scopes Settings, long Moment)> _marks = [];
    private long _moment;
    private Scopes _settings;

    /// <param name="asked">The options of the startup message. One that is no setting is passed over.</param>
    public SessionState(IEnumerable<KeyValuePair<string, string>> asked)
    {
        var switches = asked.Where(option => option.Key == "options").SelectMany(option => Switch().Matches(option.Value))
            .Select(found => KeyValuePair.Create(found.Groups[1].Value, found.Groups[2].Value));
        _initial =
            PgSettings.Defaults.SetItems(asked.Concat(switches).Where(option => PgSettings.Defaults.ContainsKey(option.Key))
            .Select(option => (Name: PgSettings.NameOf(option.Key), option.Value))
            .Select(option => KeyValuePair.Create(option.Name, PgSettings.Accept(option.Name, option.Value))));
        _settings = new(_initial, _initial);
    }

    public bool IsInTransaction => _marks is not [];

    public bool HasFailed { get; private set; }

    public char Status => HasFailed ? 'E' : IsInTransaction ? 'T' : 'I';

    public ImmutableDictionary<string, string> Settings => _settings.Current;

    public long Tick() => ++_moment;

    /// <summary>That of a savepoint, or with no name of the start of the transaction.</summary>
    public long MomentOf(string? savepoint) =>
        savepoint is not null ? _marks[Find(savepoint)].Moment : IsInTransaction ? _marks[0].Moment : long.MaxValue;

    public void Fail() => HasFailed = IsInTransaction;

    public void Begin()
    {
        if (!IsInTransaction)
            _marks.Add((null, _settings, Tick()));
    }

    /// <returns>The tag: a transaction that has failed is rolled back even by COMMIT.</returns>
    public string Finish(bool commits)
    {
        var keeps = commits && !HasFailed;
        _settings = keeps || !IsInTransaction ? new(_settings.Lasting, _settings.Lasting) : _marks[0].Settings;
        _marks.Clear();
        HasFailed = false;
        return keeps ? "COMMIT" : "ROLLBACK";
    }

    public void Save(string name)
    {
        RequireTransaction();
        if (_marks.Count > MaxSavepoints)
            throw new DocSqlException(SqlStates.PastLimit, $"A transaction can have {MaxSavepoints:D} savepoints. Release some.");
        _marks.Add((name, _settings, Tick()));
    }

    public void Release(string name) => _marks.RemoveRange(Find(name), _marks.Count - Find(name));

    public void RollBackTo(string name)
    {
        var at = Find(name);
        _marks.RemoveRange(at + 1, _marks.Count - at - 1);
        (_settings, HasFailed) = (_marks[at].Settings, false);
    }

    public void Set(SetSetting command)
    {
        ImmutableDictionary<string, string> Changed(ImmutableDictionary<string, string> settings) =>
            command.Name is not null && PgSettings.NameOf(command.Name) is var name
                ? settings.SetItem(name, command.Value is null ? _initial[name] : PgSettings.Accept(name, command.Value))
                : _initial;

        var current = Changed(_settings.Current);
        _settings = !command.IsLocal ? new(current, Changed(_settings.Lasting))
            : IsInTransaction ? _settings with { Current = current }
            : _settings;
    }

    private void RequireTransaction()
    {
        if (!IsInTransaction)
            throw new DocSqlException(BridgeStates.NoTransaction, "A savepoint needs a transaction. Start one with BEGIN.");
    }

    private int Find(string name)
    {
        RequireTransaction();
        return _marks.FindLastIndex(mark => mark.Name == name) is >= 0 and var at
            ? at
            : throw new DocSqlException(BridgeStates.UnknownSavepoint, $"There is no savepoint {Syntax.Name.Quote(name)}.");
    }

    [GeneratedRegex(@"(?:-c\s*|--)(\w+)=(\S*)")]
    private static partial Regex Switch();

    /// <summary>The settings as they are, and as they will be without those of SET LOCAL.</summary>
    private sealed record Scopes(ImmutableDictionary<string, string> Current, ImmutableDictionary<string, string> Lasting);
}
