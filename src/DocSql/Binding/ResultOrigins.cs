using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Finds the stored columns that a select list shows as they are.</summary>
internal static class ResultOrigins
{
    public static Seq<ResultColumn> Of(Seq<NamedValue> items, SourceBinder sources)
    {
        var columns = items.Map(item => item.Value is ColumnRef { Column: var column } && sources.TableOf(column) is { } scan
            ? new ResultColumn(item.Name, item.Value.Type, scan.Table, scan.Table.Columns[scan.Columns.ToList().IndexOf(column)])
            : new ResultColumn(item.Name, item.Value.Type));

        // A join repeats the rows of its tables, and so their keys.
        var key = sources is { Tables: [var only], Conditions: [] }
            ? only.Scan.Table.Columns.Where(part => part.KeyLevel is not null).ToList()
            : [];
        return key.TrueForAll(part => !part.Type.IsNullable && columns.Any(column => column.Origin == part))
            ? columns.Map(column => column with { IsKey = key.Contains(column.Origin!) })
            : columns;
    }
}
