using DocSql.Bson;
using DocSql.Types;

namespace DocSql.Catalog;

/// <param name="Name">Unique in its table.</param>
/// <param name="Path">The field from the document's root. For an index column, the elements that it counts.</param>
/// <param name="Type">What its values are read as.</param>
/// <param name="Stored">The types that discovery saw there.</param>
/// <param name="KeyLevel">0 for the document's key, n for the index in the nth array, null for any other column.</param>
internal sealed record ColumnMapping(string Name, DocumentPath Path, SqlType Type, StoredTypes Stored, int? KeyLevel = null)
{
    /// <summary>Whether the model says that it names the person to be protected.</summary>
    public bool IsUserId { get; init; }

    /// <summary>Whether most of its values belong to one person. Null when the model does not say.</summary>
    public bool? IsIsolating { get; init; }

    /// <summary>The column that the model says its values are found in.</summary>
    public (string Table, string Column)? References { get; init; }

    /// <summary>Whether the model names it.</summary>
    public bool IsListed { get; init; }

    /// <summary>Whether the model gives it its type.</summary>
    public bool IsTyped { get; init; }

    /// <summary>Whether it is read for the anonymizer, so that no value in it may cause an error or a notice.</summary>
    public bool IsQuiet { get; init; }

    public bool IsIndex => KeyLevel > 0;

    public static ColumnMapping Index(string name, DocumentPath elements) =>
        new(name, elements, new(IndexType(elements), IsNullable: false), StoredTypes.None, elements.Arrays.Count);

    /// <summary>The key of a map is its index.</summary>
    public static BaseType IndexType(DocumentPath elements) => elements.IsEntries ? BaseType.Text : BaseType.BigInt;

    public static ColumnMapping Field(string name, DocumentPath path, BaseType type, StoredTypes stored) =>
        new(name, path, TypeOf(type, stored), stored);

    /// <summary>NULL for a null, and for a value that the column cannot hold.</summary>
    public Value Read(RawValue stored) =>
        IsQuiet ? QuietValues.Read(stored, Type.Base, Stored) : StoredValues.Read(stored, Type.Base);

    public ColumnMapping AsKey(bool nullable) => this with { KeyLevel = 0, Type = Type with { IsNullable = nullable } };

    private static SqlType TypeOf(BaseType type, StoredTypes stored) => type != BaseType.Mixed
        ? new(type)
        : new(type) { Numbers = stored.HasAny(StoredTypes.Long | StoredTypes.Decimal) ? BaseType.Decimal : BaseType.Double };
}
