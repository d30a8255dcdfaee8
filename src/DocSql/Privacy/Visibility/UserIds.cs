using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Privacy.Visibility;

/// <summary>Settles what kind of value a user id is. A document whose id is of another kind is about nobody.</summary>
internal static class UserIds
{
    private static readonly Seq<StoredTypes> Kinds =
        [QuietValues.Numbers, StoredTypes.String, StoredTypes.ObjectId, StoredTypes.Uuid, StoredTypes.BinData];

    /// <summary>The kinds that fit the column. Where there are several, most documents decide.</summary>
    public static Seq<StoredTypes> KindsOf(Place id)
    {
        var (column, type) = (id.Column, id.Column.Type.Base);
        var isDeclared = type != BaseType.Mixed && (column.IsTyped || type != column.Stored.Promoted);
        Seq<StoredTypes> fitting =
            [.. Kinds.Where(kind => !isDeclared || (type.IsNumber ? kind == Kinds[0] : kind.Promoted == type))];
        Seq<StoredTypes> found = [.. fitting.Where(kind => column.Stored == StoredTypes.None || column.Stored.HasAny(kind))];
        return found is not []
            ? found
            : throw new DocSqlException(
                SqlStates.BadDefinition,
                $"The @user_id {Name.Quote(column.Name)} of {Name.Quote(id.Table.Name)} must hold numbers, text, ObjectIds "
                + "or binary values, and be declared as what it holds. Change its type in the model, or name another field.");
    }

    /// <summary>
    /// As a column that no table shows. The int 5 and the double 5.0 are one person; 5.5 is one only if declared.
    /// </summary>
    public static ColumnMapping As(ColumnMapping id, StoredTypes kind)
    {
        var type = kind != QuietValues.Numbers ? kind.Promoted : id.IsTyped ? id.Type.Base : BaseType.BigInt;
        return id with { Type = new(type) { Kind = id.Type.Kind }, Stored = kind, KeyLevel = null, IsQuiet = true };
    }
}
