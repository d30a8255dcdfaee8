using DocSql.Catalog;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Discovery;

/// <summary>Turns the shape of one collection into its tables. Their names may still clash with each other's.</summary>
internal sealed class TableBuilder(CollectionInfo collection)
{
    private const int MaxTables = 10_000;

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
            AddNested(path.Field(name), keys, shape);
    }

    // Arrays and maps that lie directly in each other make one table.
    private void AddNested(DocumentPath path, Seq<ColumnMapping> keys, Shape shape)
    {
        switch (shape)
        {
            case { Types: StoredTypes.Array }:
                AddNested(path.Elements(), [.. keys, Index(path.Elements(), keys)], shape.Elements ?? new());
                break;
            case { Types: StoredTypes.Object, Entries: { } entries }:
                AddNested(path.Entries(), [.. keys, Index(path.Entries(), keys)], entries);
                break;
            case { Types: StoredTypes.Object }:
                AddObjects(path, keys, shape.Fields);
                break;
            default:
                Add(path, holdsValues: true, [.. keys, Column("value", path, shape)]);
                break;
        }
    }

    private static ColumnMapping Index(DocumentPath path, Seq<ColumnMapping> outer)
    {
        var level = outer.Count(key => key.IsIndex && key.Path.Words == path.Words && key.Path.IsEntries == path.IsEntries);
        var suffix = !path.IsEntries ? $"index_lvl_{level:D}" : level == 0 ? "key" : $"key_lvl_{level:D}";
        return ColumnMapping.Index(Names.Join([.. path.Words, suffix]), path);
    }

    private static ColumnMapping Column(string name, DocumentPath path, Shape shape) =>
        ColumnMapping.Field(name, path, shape.Types.Promoted, shape.Types);

    private void Add(DocumentPath path, bool holdsValues, Seq<ColumnMapping> columns) => _tables.Add(_tables.Count < MaxTables
        ? new(Names.Join([collection.Name, .. path.Words]), collection.Name, path, holdsValues, Names.Settle(columns))
        : throw new DocSqlException(
            SqlStates.PastLimit,
            $"The collection {collection.Name} would give over {MaxTables:D} tables. "
                + "Write a mapping file with those that you need."));
}
