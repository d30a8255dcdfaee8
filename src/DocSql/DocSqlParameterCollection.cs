using System.Collections;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using DocSql.Queries;
using DocSql.Types;

namespace DocSql;

/// <summary>The parameters of a command. A name is found with or without its @, and in any letter case.</summary>
public sealed class DocSqlParameterCollection : DbParameterCollection, IReadOnlyList<DocSqlParameter>
{
    private readonly List<DocSqlParameter> _items = [];

    internal DocSqlParameterCollection()
    {
    }

    /// <inheritdoc/>
    public override int Count => _items.Count;

    /// <inheritdoc/>
    public override object SyncRoot => _items;

    /// <summary>The parameter at a position, from 0.</summary>
    public new DocSqlParameter this[int index]
    {
        get => _items[index];
        set => _items[index] = Cast(value);
    }

    /// <summary>The parameter of a name.</summary>
    public new DocSqlParameter this[string parameterName]
    {
        get => _items[Require(parameterName)];
        set => _items[Require(parameterName)] = Cast(value);
    }

    /// <summary>Adds a parameter and returns it.</summary>
    public DocSqlParameter Add(DocSqlParameter parameter) => this[Add((object)parameter)];

    /// <summary>Adds a parameter for <c>@name</c> and returns it.</summary>
    public DocSqlParameter AddWithValue(string? parameterName, object? value) => Add(new DocSqlParameter(parameterName, value));

    /// <inheritdoc/>
    public override int Add(object value)
    {
        _items.Add(Cast(value));
        return _items.Count - 1;
    }

    /// <inheritdoc/>
    public override void AddRange(Array values) => _items.AddRange([.. values.Cast<object>().Select(Cast)]);

    /// <inheritdoc/>
    public override void Insert(int index, object value) => _items.Insert(index, Cast(value));

    /// <inheritdoc/>
    public override void Clear() => _items.Clear();

    /// <inheritdoc/>
    public override void Remove(object value)
    {
        if (!_items.Remove(Cast(value)))
            throw new ArgumentException("The command has no such parameter.", nameof(value));
    }

    /// <inheritdoc/>
    public override void RemoveAt(int index) => _items.RemoveAt(index);

    /// <inheritdoc/>
    public override void RemoveAt(string parameterName) => _items.RemoveAt(Require(parameterName));

    /// <inheritdoc/>
    public override bool Contains(object value) => IndexOf(value) >= 0;

    /// <inheritdoc/>
    public override bool Contains(string value) => IndexOf(value) >= 0;

    /// <inheritdoc/>
    public override int IndexOf(object value) => value is DocSqlParameter parameter ? _items.IndexOf(parameter) : -1;

    /// <inheritdoc/>
    public override int IndexOf(string parameterName)
    {
        var name = DocSqlParameter.Bare(parameterName);
        return _items.FindIndex(item => item.BareName == name) is >= 0 and var exact
            ? exact
            : _items.FindIndex(item => item.BareName.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    /// <inheritdoc/>
    public override void CopyTo(Array array, int index) => ((ICollection)_items).CopyTo(array, index);

    /// <inheritdoc/>
    public override IEnumerator GetEnumerator() => _items.GetEnumerator();

    IEnumerator<DocSqlParameter> IEnumerable<DocSqlParameter>.GetEnumerator() => _items.GetEnumerator();

    internal Seq<Argument> ToArguments() => [.. _items.Select(item => item.ToArgument())];

    /// <inheritdoc/>
    protected override DbParameter GetParameter(int index) => this[index];

    /// <inheritdoc/>
    protected override DbParameter GetParameter(string parameterName) => this[parameterName];

    /// <inheritdoc/>
    protected override void SetParameter(int index, DbParameter value) => this[index] = Cast(value);

    /// <inheritdoc/>
    protected override void SetParameter(string parameterName, DbParameter value) => this[parameterName] = Cast(value);

    private static DocSqlParameter Cast(object value) =>
        (DocSqlParameter)(value ?? throw new ArgumentNullException(nameof(value)));

    [SuppressMessage("Usage", "CA2201", Justification = "ADO.NET prescribes IndexOutOfRangeException.")]
    private int Require(string name) =>
        IndexOf(name) is >= 0 and var index
            ? index
            : throw new IndexOutOfRangeException($"The command has no parameter '{name}'.");
}
