using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Privacy.Rewriting;

/// <summary>Reads a table so that no stored value causes an error or a notice.</summary>
internal static class QuietScan
{
    /// <summary>A personal table gets its user id as a further column, wherever in the document its rows lie.</summary>
    public static TableScan Of(TableScan scan, Column? user)
    {
        // A mixed column shows whatever is stored, so it is quiet as it is.
        var fields = scan.Table.Columns.Map(column => column.IsIndex ? column : column with
        {
            Type = column.Type.OrNull(),
            IsQuiet = column.Type.Base != BaseType.Mixed,
        });
        return user is null
            ? scan with { Table = scan.Table with { Columns = fields } }
            : new(scan.Table with { Columns = [.. fields, scan.Table.UserId!] }, [.. scan.Columns, user]);
    }
}
