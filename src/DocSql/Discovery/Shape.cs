using System.Text;
using DocSql.Bson;
using DocSql.Catalog;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Discovery;

/// <summary>All that has been seen at one place in the documents of a collection. More documents only ever add to it.</summary>
internal sealed class Shape
{
    private Dictionary<string, Shape>? _byName;
    private List<(string Name, Shape Shape)>? _fields;

    public StoredTypes Types { get; private set; }

    public bool HasNull { get; private set; }

    /// <summary>Of the objects here, in the order in which they were first seen.</summary>
    public IReadOnlyList<(string Name, Shape Shape)> Fields => _fields ?? [];

    /// <summary>Of the arrays here. Null when there was none.</summary>
    public Shape? Elements { get; private set; }

    public Shape? Field(string name) => _byName?.GetValueOrDefault(name);

    public void Add(RawValue value)
    {
        Types |= value.StoredType;
        HasNull |= value.IsNull;
        if (value.Type == BsonType.Document)
        {
            for (var fields = new RawElements(value); fields.MoveNext();)
                FieldNamed(fields.Name).Add(fields.Current);
        }
        else if (value.Type == BsonType.Array)
        {
            Elements ??= new();
            foreach (var element in value)
                Elements.Add(element);
        }
    }

    public void Add(Shape other)
    {
        Types |= other.Types;
        HasNull |= other.HasNull;
        foreach (var (name, shape) in other.Fields)
            FieldNamed(name).Add(shape);
        if (other.Elements is not null)
            (Elements ??= new()).Add(other.Elements);
    }

    /// <summary>A copy that has, at each place where the function names some types, only those.</summary>
    public Shape Narrowed(Func<DocumentPath, StoredTypes> typesAt, DocumentPath here)
    {
        var copy = new Shape
        {
            Types = (Types & typesAt(here)) is not StoredTypes.None and var kept ? kept : Types,
            HasNull = HasNull,
            Elements = Elements?.Narrowed(typesAt, here.Elements()),
            _fields = [.. Fields.Select(field => (field.Name, field.Shape.Narrowed(typesAt, here.Field(field.Name))))],
        };
        copy._byName = copy._fields.ToDictionary(StringComparer.Ordinal);
        return copy;
    }

    private Shape FieldNamed(ReadOnlySpan<byte> utf8)
    {
        var name = utf8.Length <= 128 ? stackalloc char[128] : new char[utf8.Length];
        return FieldNamed(name[..Encoding.UTF8.GetChars(utf8, name)]);
    }

    private Shape FieldNamed(ReadOnlySpan<char> name)
    {
        _byName ??= new(StringComparer.Ordinal);
        if (!_byName.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var shape))
        {
            (_fields ??= []).Add((name.ToString(), shape = new()));
            _byName.Add(_fields[^1].Name, shape);
        }

        return shape;
    }
}
