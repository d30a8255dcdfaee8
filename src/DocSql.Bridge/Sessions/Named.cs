using DocSql.Algebra;

namespace DocSql.Bridge.Sessions;

/// <summary>The prepared statements or the portals of a session. One without a name is replaced by the next.</summary>
internal sealed class Named<T>(string what, int most, string ifUnknown, string ifTaken)
    where T : class
{
    private readonly Dictionary<string, T> _items = [];

    public IEnumerable<T> All => _items.Values;

    public T this[string name] =>
        _items.GetValueOrDefault(name) ?? throw new DocSqlException(ifUnknown, $"There is no {what} {Syntax.Name.Quote(name)}.");

    /// <summary>Fails where <see cref="Add"/> would, before anything is opened for it.</summary>
    public void RequireRoom(string name)
    {
        if (_items.ContainsKey(name))
            throw new DocSqlException(ifTaken, $"There is a {what} {Syntax.Name.Quote(name)} already. Close it first.");
        if (name != "" && _items.Count >= most)
            throw new DocSqlException(SqlStates.PastLimit, $"A connection can have {most:D} {what}s. Close some.");
    }

    public void Add(string name, T item)
    {
        RequireRoom(name);
        _items[name] = item;
    }

    public T? Remove(string name) => _items.Remove(name, out var item) ? item : null;

    public List<T> RemoveAll(Func<T, bool> test) =>
        [.. _items.Where(entry => test(entry.Value)).ToList().Select(entry => Remove(entry.Key)!)];
}
