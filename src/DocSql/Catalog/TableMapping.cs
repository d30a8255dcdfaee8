using DocSql.Types;

namespace DocSql.Catalog;

/// <summary>A table: a collection, or the objects or array elements found at one path in its documents.</summary>
/// <param name="Name">Unique in a mapping.</param>
/// <param name="Collection">A collection, a view or an export file.</param>
/// <param name="Path">Where a row lies in a document.</param>
/// <param name="HoldsValues">Whether every element of the array is a row, and not only those that are objects.</param>
/// <param name="Columns">In the order of <c>SELECT *</c>.</param>
internal sealed record TableMapping(
    string Name, string Collection, DocumentPath Path, bool HoldsValues, Seq<ColumnMapping> Columns)
{
    /// <summary>Null unless the model makes its rows sensitive, so that even their number is.</summary>
    public Sensitivity? Sensitivity { get; init; }

    /// <summary>Whether the model says that it holds nothing about a person.</summary>
    public bool IsPublic { get; init; }

    /// <summary>Whether the model names it, or one of its columns.</summary>
    public bool IsListed { get; init; }

    /// <summary>The field that says whom a row is about. Null unless the rows may be seen only through the anonymizer.</summary>
    public ColumnMapping? UserId { get; init; }

    public bool IsDeclared => IsPublic || UserId is not null;

    /// <summary>The column that holds a part of the key: 0 for <c>_id</c>, then 1, 2 … for the index in each array.</summary>
    public ColumnMapping? KeyColumn(int level) => Columns.FirstOrDefault(column => column.KeyLevel == level);

    /// <summary>The nearest of some tables that lies around this one in the document.</summary>
    public TableMapping? ParentAmong(IEnumerable<TableMapping> tables)
    {
        Seq<string?> steps = [.. Path.Steps];
        return tables.Where(other =>
            other.Collection == Collection && other.Path != Path && steps.StartsWith([.. other.Path.Steps]))
            .MaxBy(other => other.Path.Steps.Count());
    }

    /// <summary>The deepest part of the key that two tables of one collection have in common.</summary>
    public int SharedKeyLevel(TableMapping other) =>
        Path.Arrays.Zip(other.Path.Arrays).TakeWhile(pair => pair.First == pair.Second).Count();
}
