using DocSql.Catalog;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Modeling;

/// <summary>
/// The places in documents that are sensitive. They are kept by path and not by name, so that no other column shows them:
/// not a copy of a key, not a field that a mapping has lifted into its parent, and not the JSON of an object around them.
/// </summary>
internal sealed class SensitivePlaces
{
    private readonly List<Place> _places = [];

    private enum Extent { Rows, Field, Index }

    public void Add(TableMapping table) =>
        _places.Add(new(table.Collection, table.Path, Extent.Rows, new($"the table {table.Name}")));

    /// <param name="table">The column's.</param>
    /// <param name="column">The column.</param>
    /// <param name="cause">What it is a copy of, unless it is sensitive in itself.</param>
    public void Add(TableMapping table, ColumnMapping column, Sensitivity? cause = null) => _places.Add(new(
        table.Collection,
        column.Path,
        column.IsIndex ? Extent.Index : Extent.Field,
        cause ?? new($"{table.Name}.{column.Name}")));

    /// <summary>A server's view can show any field under any name, so all of one that reads something sensitive is.</summary>
    public void AddViews(IEnumerable<CollectionInfo> collections)
    {
        var waiting = collections.ToList();
        while (waiting.Find(view => _places.Exists(place => view.MayRead(place.Collection))) is { } exposed)
        {
            var cause = _places.First(place => exposed.MayRead(place.Collection)).Cause;
            var step = $"the server's view {exposed.Name}, which the model does not list";
            _places.Add(new(exposed.Name, DocumentPath.Root, Extent.Rows, cause.Via(step)));
            waiting.Remove(exposed);
        }
    }

    /// <summary>The rows of a table within a sensitive field tell of its shape. An array's own table is not within it.</summary>
    public Sensitivity? Of(TableMapping table) => _places.Find(place =>
        place.Collection == table.Collection && place.Path.Holds(table.Path) && place.Extent switch
        {
            Extent.Rows => true,
            Extent.Field => !(table.HoldsValues && table.Path == place.Path),
            _ => false,
        })?.Cause;

    public Sensitivity? Of(TableMapping table, ColumnMapping column)
    {
        var place = _places.Find(place => place.Collection == table.Collection && (column.IsIndex
            ? place.Extent == Extent.Index && place.Path == column.Path
            : column.Path.Holds(place.Path) || (place.Extent != Extent.Index && place.Path.Holds(column.Path))));
        var name = $"{table.Name}.{column.Name}";
        return (place?.Cause ?? Of(table)) is { } cause ? cause.Source == name ? cause : cause.Via(name) : null;
    }

    private sealed record Place(string Collection, DocumentPath Path, Extent Extent, Sensitivity Cause);
}
