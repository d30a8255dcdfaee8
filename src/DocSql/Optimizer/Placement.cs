using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>A document, or an element of one of its arrays, that a plan has at hand.</summary>
/// <param name="Value">The stored value.</param>
/// <param name="Index">Its position in its array. Null for a document.</param>
internal sealed record Anchor(Column Value, Column? Index);

/// <summary>Where the rows of one table lie in the documents that a plan scans.</summary>
/// <param name="Scan">The table.</param>
/// <param name="Anchors">The document, then an element for each array on the table's path.</param>
/// <param name="Presence">False or NULL in a row where an outer join found no row of the table.</param>
internal sealed record Placement(TableScan Scan, Seq<Anchor> Anchors, Scalar Presence)
{
    /// <summary>For each column, what must be true for its field to count. A field of an absent row needs no guard.</summary>
    public Func<ColumnMapping, Scalar> Guard { get; init; } = _ => Literal.True;

    public TableMapping Table => Scan.Table;

    /// <summary>What must hold of the last anchor for it to give a row.</summary>
    public Seq<Scalar> RowTests =>
        Table.HoldsValues || Table.Path == DocumentPath.Root ? [] : [Forms.IsDocument.Of(At(Table.Path))];

    /// <summary>Adds anchors for the arrays on the table's path that lie below those that it shares.</summary>
    public static (Placement Placement, Seq<ArrayLevel> Levels) Below(Seq<Anchor> shared, TableScan scan, bool isOuter)
    {
        var (anchors, levels) = (shared, new List<ArrayLevel>());
        foreach (var fields in scan.Table.Path.Arrays[(shared.Count - 1)..])
        {
            var isMap = fields is [.., DocumentPath.AnyField];
            var array = anchors[^1].Value.Ref.Field(isMap ? fields[..^1] : fields);
            var name = PlanText.Describe(array) + (isMap ? ".*" : "[*]");
            var index =
                new Column($"{(isMap ? "key" : "index")} of {name}", new(isMap ? BaseType.Text : BaseType.BigInt, isOuter));
            levels.Add(new(array, new(name, SqlType.Stored), index));
            anchors = [.. anchors, new(levels[^1].Element, levels[^1].Index)];
        }

        return (new(scan, anchors, Literal.True), [.. levels]);
    }

    public ColumnRef At(DocumentPath path) => Anchors[path.Arrays.Count].Value.Ref.Field(path.Fields);

    public Scalar Read(ColumnMapping column)
    {
        var (guard, type) = (Guard(column), column.Type.OrNull(Presence != Literal.True));
        return column switch
        {
            { IsIndex: true } => Scalars.When(guard, Anchors[column.Path.Arrays.Count].Index!.Ref with { Type = type }),

            // A stored NULL is an error here, and a row that is not there is none.
            { KeyLevel: null, Type.IsNullable: false } =>
                Scalars.When(Presence, new Decode(At(column.Path), Table, column, column.Type)),
            _ => new Decode(Scalars.When(guard, At(column.Path)), Table, column, type),
        };
    }
}
