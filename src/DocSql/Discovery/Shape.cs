using System.Numerics;
using System.Text;
using DocSql.Bson;
using DocSql.Catalog;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Discovery;

/// <summary>All that has been seen at one place in the documents of a collection. More documents only ever add to it.</summary>
internal sealed class Shape
{
    private const int MaxFields = 10_000;

    // By the bit of each stored type, and last for null.
    private readonly long[] _counts = new long[Enum.GetValues<StoredTypes>().Length];
    private OrderedDictionary<string, Shape>? _fields;
    private int _next;

    // Whether it has been decided that its fields are columns.
    private bool _isObject;

    public StoredTypes Types { get; private set; }

    public bool HasNull { get; private set; }

    /// <summary>How many values there were, nulls too.</summary>
    public long Count { get; private set; }

    /// <summary>For the documents themselves: whether all of them were read.</summary>
    public bool IsComplete { get; set; }

    /// <summary>Of the objects here, in the order in which they were first seen. A map has none.</summary>
    public IEnumerable<(string Name, Shape Shape)> Fields =>
        _fields?.Where(each => each.Value.IsKnown).Select(each => (each.Key, each.Value)) ?? [];

    /// <summary>Of the arrays here. Null when there was none.</summary>
    public Shape? Elements { get; private set; }

    /// <summary>The values of all fields as one. Null unless the objects here are maps.</summary>
    public Shape? Entries { get; private set; }

    // Not so of a place that only a mapping names.
    private bool IsKnown => HasNull || Types != StoredTypes.None;

    public static Shape OfDocuments() => new() { _isObject = true };

    /// <param name="type">One type, or none for null.</param>
    public long CountOf(StoredTypes type) => _counts[SlotOf(type)];

    public Shape? Field(string name) => _fields?.GetValueOrDefault(name) ?? Entries;

    /// <summary>Null where nothing was seen.</summary>
    public Shape? At(DocumentPath path)
    {
        var found = path.Steps.Aggregate((Shape?)this, (shape, step) => step is null ? shape?.Elements : shape?.Field(step));
        return found is { IsKnown: true } ? found : null;
    }

    /// <summary>Makes a place that is not there yet.</summary>
    /// <param name="step">As in <see cref="DocumentPath.Steps"/>.</param>
    public Shape Below(string? step) => step switch
    {
        null => Elements ??= new(),
        DocumentPath.AnyField => Entries ?? Fold(),
        _ => FieldNamed(step),
    };

    /// <summary>
    /// Takes what a table goes through for maps and objects, as the table does. One with no fields says nothing of itself.
    /// </summary>
    public void Follow(TableMapping table)
    {
        var shape = this;
        foreach (var step in table.Path.Steps)
        {
            shape._isObject |= step is not (null or DocumentPath.AnyField);
            shape = shape.Below(step);
        }

        shape._isObject |= !table.HoldsValues && table.Columns.Any(column => column.KeyLevel is null);
    }

    /// <summary>Notes that values of some types may be here, though none was seen. No type stands for null.</summary>
    public void Expect(StoredTypes types) => (Types, HasNull) = (Types | types, HasNull || types == StoredTypes.None);

    /// <summary>Notes that the objects here are said to be maps, which a table that is being followed overrules.</summary>
    public Shape? ExpectEntries() => _isObject ? Entries : Below(DocumentPath.AnyField);

    public void Add(RawValue value)
    {
        Expect(value.StoredType);
        _counts[SlotOf(value.StoredType)]++;
        Count++;
        if (value.Type == BsonType.Document)
        {
            for (var fields = new RawElements(value); fields.MoveNext();)
                (Entries ?? FieldNamed(fields.Name)).Add(fields.Current);
        }
        else if (value.Type == BsonType.Array)
        {
            Elements ??= new();
            foreach (var element in value)
                Elements.Add(element);
        }
    }

    public void Add(Shape other, bool counts = true)
    {
        (Types, HasNull, _isObject) = (Types | other.Types, HasNull || other.HasNull, _isObject || other._isObject);
        Count += counts ? other.Count : 0;
        for (var slot = 0; counts && slot < _counts.Length; slot++)
            _counts[slot] += other._counts[slot];

        if (other.Entries is not null)
            Below(DocumentPath.AnyField).Add(other.Entries, counts);
        foreach (var (name, shape) in other.Fields)
            Below(name).Add(shape, counts);
        if (other.Elements is not null)
            Below(null).Add(other.Elements, counts);
    }

    /// <summary>Decides, from the outside in, which objects are maps.</summary>
    public void Settle()
    {
        if (!_isObject && Entries is null && Maps.IsOne(this))
            Fold();
        foreach (var inner in Fields.Select(each => each.Shape).Append(Elements).Append(Entries))
            inner?.Settle();
    }

    /// <summary>A copy that has, at each place where the function names some types, only those.</summary>
    public Shape Narrowed(Func<DocumentPath, StoredTypes> typesAt, DocumentPath here) => new()
    {
        Types = (Types & typesAt(here)) is not StoredTypes.None and var kept ? kept : Types,
        HasNull = HasNull,
        Elements = Elements?.Narrowed(typesAt, here.Elements()),
        Entries = Entries?.Narrowed(typesAt, here.Entries()),
        _fields = new(Fields.Select(each => KeyValuePair.Create(each.Name, each.Shape.Narrowed(typesAt, here.Field(each.Name))))),
    };

    private int SlotOf(StoredTypes type) => type == StoredTypes.None ? _counts.Length - 1 : BitOperations.Log2((uint)type);

    private Shape Fold()
    {
        var all = new Shape();
        foreach (var (_, shape) in Fields)
            all.Add(shape);
        _fields = null;
        return Entries = all;
    }

    private Shape FieldNamed(ReadOnlySpan<byte> utf8)
    {
        // Documents mostly repeat one order of fields, and most names are ASCII.
        if (_fields is { Count: > 0 } known && known.GetAt(_next %= known.Count) is var (expected, shape)
            && Ascii.Equals(utf8, expected))
        {
            _next++;
            return shape;
        }

        return FieldNamed(Encoding.UTF8.GetString(utf8));
    }

    private Shape FieldNamed(string name)
    {
        if (Entries is not null)
            return Entries;
        if ((_fields ??= new(StringComparer.Ordinal)).TryGetValue(name, out var shape, out var at))
        {
            _next = at + 1;
            return shape;
        }

        // A map is folded as soon as it shows, so that its keys take no memory.
        if (!_isObject && BitOperations.IsPow2(_fields.Count) && Maps.IsSurelyOne(_fields.Keys))
            return Fold();

        return _fields.Count < MaxFields ? _fields[name] = new() : throw new DocSqlException(
            SqlStates.PastLimit,
            $"A table would have over {MaxFields:D} columns. Write a mapping file with those that you need.");
    }
}
