using DocSql.Bson;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Discovery;

/// <summary>Reads from a <c>$jsonSchema</c> which fields and types documents may have, also where no sampled one does.</summary>
internal static class Validators
{
    private static readonly Dictionary<string, StoredTypes> TypesByName = new(
        Enum.GetValues<StoredTypes>().Where(type => type != StoredTypes.None).ToDictionary(type => type.Names.Single()))
    {
        ["boolean"] = StoredTypes.Bool,
        ["null"] = StoredTypes.None,
    };

    public static void AddTo(Shape shape, BsonDocument schema)
    {
        IEnumerable<BsonValue> Each(params string[] keywords) => keywords.Where(schema.Contains)
            .SelectMany(keyword => schema[keyword] is BsonArray several ? several : new BsonArray { schema[keyword] });

        foreach (var name in Each("bsonType", "type").OfType<BsonString>())
            shape.Expect(TypeOf(name.Value, shape.Types));
        foreach (var value in Each("enum").Where(_ => shape.Types == StoredTypes.None))
            shape.Expect(RawValue.Of(value).StoredType);
        foreach (var part in Each("allOf", "anyOf", "oneOf").OfType<BsonDocument>())
            AddTo(shape, part);

        foreach (var items in Each("items").OfType<BsonDocument>())
            AddWithin(shape, StoredTypes.Array, shape.Below(null), items);

        var properties = Each("properties").OfType<BsonDocument>().SelectMany(all => all).ToList();
        foreach (var property in properties.Where(each => each.Value.IsBsonDocument))
            AddWithin(shape, StoredTypes.Object, shape.Below(property.Name), property.Value.AsBsonDocument);

        var others =
            Each("patternProperties").OfType<BsonDocument>().SelectMany(all => all.Values).Concat(Each("additionalProperties"));
        foreach (var values in others.OfType<BsonDocument>().Where(_ => properties is []))
        {
            if (shape.ExpectEntries() is { } entries)
                AddWithin(shape, StoredTypes.Object, entries, values);
        }
    }

    // These keywords say nothing of a value of another type, so they give a type only to what has none.
    private static void AddWithin(Shape outer, StoredTypes container, Shape inner, BsonDocument schema)
    {
        outer.Expect(outer.Types == StoredTypes.None ? container : outer.Types);
        AddTo(inner, schema);
        inner.Expect(inner.Types);
    }

    // Where a name covers several types, those that were seen say which is meant.
    private static StoredTypes TypeOf(string name, StoredTypes seen) => name switch
    {
        "number" => seen.HasAny(QuietValues.Numbers) ? seen : StoredTypes.Double,
        "binData" when seen.HasAny(StoredTypes.Uuid) => seen,
        _ => TypesByName.GetValueOrDefault(name, StoredTypes.Other),
    };
}
