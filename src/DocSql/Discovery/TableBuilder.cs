using DocSql.Catalog;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Discovery;

/// <summary>Turns the shape of one collection into its tables. Their names may still clash with each other's.</summary>
internal sealed class TableBuilder(CollectionInfo collection)
{
    private readonly List<TableMapping> _tables = [];

    public Seq<TableMapping> Build(Shape documents)
    {
        // A document as _id is one value, and gives no child table.
        var id = documents.Field("_id") ?? new();
        var key = Column(Names.Join(collection.Name.Split('.')[^1], "_id"), DocumentPath.Id, id)
            .AsKey(nullable: collection.IsView || id.HasNull);
        AddObjects(DocumentPath.Root, [key], documents.Fields.Where(field => field.Name != "_id"));
        return [.. _tables];
    }

    private void AddObjects(DocumentPath path, Seq<ColumnMapping> keys, IEnumerable<(string Name, Shape Shape)> fields)
    {
        var (nested, plain) = fields.Partition(field => field.Shape.Types is StoredTypes.Object or StoredTypes.Array);
        var columns = plain.Map(field => Column(Names.OfField(field.Name), path.Field(field.Name), field.Shape));
        Add(path, holdsValues: false, [.. keys, .. columns]);
        foreach (var (name, shape) in nested)
        {
            if (shape.Types == StoredTypes.Object)
                AddObjects(path.Field(name), keys, shape.Fields);
            else
                AddArray(path.Field(name).Elements(), keys, shape.Elements!, level: 0);
        }
    }

    private void AddArray(DocumentPath path, Seq<ColumnMapping> inherited, Shape elements, int level)
    {
        Seq<ColumnMapping> keys = [.. inherited, ColumnMapping.Index(Names.Join([.. path.Names, $"index_lvl_{level:D}"]), path)];
        if (elements.Types == StoredTypes.Array)
            AddArray(path.Elements(), keys, elements.Elements!, level + 1);
        else if (elements.Types == StoredTypes.Object)
            AddObjects(path, keys, elements.Fields);
        else
            Add(path, holdsValues: true, [.. keys, Column("value", path, elements)]);
    }

    private static ColumnMapping Column(string name, DocumentPath path, Shape shape) =>
        ColumnMapping.Field(name, path, shape.Types.Promoted, shape.Types);

    private void Add(DocumentPath path, bool holdsValues, Seq<ColumnMapping> columns) =>
        _tables.Add(new(Names.Join([collection.Name, .. path.Names]), collection.Name, path, holdsValues, Names.Settle(columns)));
}
