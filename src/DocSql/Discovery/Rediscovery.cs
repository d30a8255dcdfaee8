using DocSql.Catalog;
using DocSql.Types;

namespace DocSql.Discovery;

/// <summary>Brings what discovery found into a mapping that a person may have edited. It only adds and widens.</summary>
internal sealed class Rediscovery
{
    private readonly ILookup<(string Collection, DocumentPath Path), TableEntry> _foundTables;
    private readonly ILookup<Place, ColumnEntry> _foundColumns;
    private readonly ILookup<Place, ColumnEntry> _keptColumns;
    private readonly ILookup<string, DocumentPath> _hidden;

    private Rediscovery(MappingFile kept, MappingFile found)
    {
        _foundTables = found.Tables.ToLookup(table => (table.Collection, table.Path));
        (_foundColumns, _keptColumns) = (ByPlace(found), ByPlace(kept));
        _hidden = kept.Tables
            .SelectMany(HiddenPaths, (table, path) => (table.Collection, path))
            .ToLookup(entry => entry.Collection, entry => entry.path);
    }

    public static MappingFile Merge(MappingFile kept, MappingFile found)
    {
        var merge = new Rediscovery(kept, found);
        var known = kept.Tables.Select(table => (table.Collection, table.Path)).ToHashSet();
        var added = found.Tables.Where(table => !known.Contains((table.Collection, table.Path)));

        Seq<TableEntry> tables = [.. kept.Tables.Select(merge.Extend), .. added.Select(merge.Adopt)];
        var names = Names.Unique(tables, table => table.Name);
        return kept with { Tables = tables.Map(table => table with { Name = names[table] }) };
    }

    private TableEntry Extend(TableEntry table)
    {
        var found = _foundTables[(table.Collection, table.Path)].FirstOrDefault();
        var known = table.Columns.Select(column => Place.Of(table, column)).ToHashSet();
        var added = (found?.Columns ?? []).Where(column => !known.Contains(Place.Of(table, column))).ToList();

        // An array of objects that now holds other values too gets a value column, and the rows to show them.
        var gainsValues = added.Exists(column => column.Key is null && column.Path == table.Path);
        return With(table, table.Columns, added) with { Rows = gainsValues ? RowKind.Values : table.Rows };
    }

    private TableEntry Adopt(TableEntry table) =>
        With(table, [], table.Columns) with { IsHidden = _hidden[table.Collection].Any(hidden => hidden.Holds(table.Path)) };

    private TableEntry With(TableEntry table, Seq<ColumnEntry> kept, IEnumerable<ColumnEntry> added)
    {
        Seq<ColumnEntry> all = [.. kept, .. added.Select(column => Adopt(table, column))];
        var columns = all.Map(column => Widen(table, column));
        var names = Names.Unique(columns, column => column.Name);
        return table with { Columns = columns.Map(column => column with { Name = names[column] }) };
    }

    // A key is spelled as in its other tables, so that USING finds it. A field that has turned from an object into a mixed
    // column must not show, as JSON, what was hidden inside it.
    private ColumnEntry Adopt(TableEntry table, ColumnEntry column) => column.Key is not null
        ? _keptColumns[Place.Of(table, column)].FirstOrDefault() ?? column
        : column with { IsHidden = _hidden[table.Collection].Any(hidden => column.Path.Holds(hidden)) };

    // The field may have been found in another table, if this column was added to flatten it.
    private ColumnEntry Widen(TableEntry table, ColumnEntry column)
    {
        if (_foundColumns[Place.Of(table, column)].FirstOrDefault() is not { Stored: { } seen } found)
            return column;

        var stored = seen | (column.Stored ?? StoredTypes.None);
        var isChosen = column.Stored is not { } before || column.Type != ColumnEntry.Written(before.Promoted);
        return column with
        {
            Type = isChosen ? column.Type : ColumnEntry.Written(stored.Promoted),
            Stored = stored,
            IsNullableKey = column.IsNullableKey ?? found.IsNullableKey,
        };
    }

    private static IEnumerable<DocumentPath> HiddenPaths(TableEntry table) => table.IsHidden
        ? [table.Path]
        : table.Columns.Where(column => column is { IsHidden: true, Key: null }).Select(column => column.Path);

    private static ILookup<Place, ColumnEntry> ByPlace(MappingFile file) => file.Tables
        .SelectMany(table => table.Columns, (table, column) => (Place: Place.Of(table, column), column))
        .ToLookup(entry => entry.Place, entry => entry.column);

    /// <summary>What a column reads, whatever it is called and whichever table it is in.</summary>
    private sealed record Place(string Collection, DocumentPath Path, KeyKind? Key)
    {
        public static Place Of(TableEntry table, ColumnEntry column) => new(table.Collection, column.Path, column.Key);
    }
}
