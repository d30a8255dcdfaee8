using DocSql.Types;

namespace DocSql.Algebra;

/// <summary>Makes constant rows of some items, a column at a time.</summary>
internal sealed class Listing<T>(IEnumerable<T> items)
{
    private readonly List<(Column Column, Func<T, Value> Read)> _fields = [];

    public Values Rows => new([.. _fields.Select(entry => entry.Column)], [.. items.Select(RowOf)]);

    public Listing<T> Text(string name, Func<T, string> read) =>
        Add(name, new(BaseType.Text, IsNullable: false), item => Value.Of(read(item)));

    public Listing<T> OptionalText(string name, Func<T, string?> read) =>
        Add(name, new(BaseType.Text), item => read(item) is { } text ? Value.Of(text) : Value.Null);

    public Listing<T> Flag(string name, Func<T, bool> read) =>
        Add(name, new(BaseType.Boolean, IsNullable: false), item => Value.Of(read(item)));

    private Seq<Value> RowOf(T item) => [.. _fields.Select(entry => entry.Read(item))];

    private Listing<T> Add(string name, SqlType type, Func<T, Value> read)
    {
        _fields.Add((new(name, type), read));
        return this;
    }
}
