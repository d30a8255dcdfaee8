using DocSql.Catalog;
using DocSql.Types;

namespace DocSql.Privacy;

/// <summary>A stored column. Its name is the same under every alias, and for all copies of a key.</summary>
internal sealed record Place(TableMapping Table, ColumnMapping Column)
{
    public string Name => $"{Table.Collection}:{Column.Path}{(Column.IsIndex ? "#" : "")}";

    public bool NamesUser => Table.UserId is not null && (Column.IsUserId || Column.KeyLevel == 0);

    /// <summary>Whether its values are held within bounds. A key that was moved would name another row.</summary>
    public bool IsBounded => Table.UserId is not null && Column is { KeyLevel: null, IsUserId: false, References: null }
        && (Column.Type.Base.IsNumber || Column.Type.Base.IsTemporal);

    /// <summary>Whether the model says that its values are found in the other.</summary>
    public bool References(Place other) => Column.References == (other.Table.Name, other.Column.Name);
}
