using DocSql.Types;

namespace DocSql.Catalog;

/// <summary>All that a mapping file says, the hidden parts too. docs/mapping.schema.json describes its text.</summary>
/// <param name="Tables">In the order of the file.</param>
/// <param name="SchemaLink">Its <c>$schema</c>, which only editors use.</param>
internal sealed record MappingFile(Seq<TableEntry> Tables, string? SchemaLink = null)
{
    public const int Version = 1;

    public static MappingFile Of(Mapping mapping) => new(mapping.Tables.Map(TableEntry.Of));

    public Mapping ToMapping() => new([.. Tables.Where(table => !table.IsHidden).Select(table => table.ToMapping())]);
}

/// <summary>What a table has a row for.</summary>
internal enum RowKind { Objects, Values }

/// <summary>Which part of its table's key a column is.</summary>
internal enum KeyKind { Id, Index }

internal sealed record TableEntry(string Name, string Collection, DocumentPath Path, RowKind Rows, Seq<ColumnEntry> Columns)
{
    public bool IsHidden { get; init; }

    public static TableEntry Of(TableMapping table) => new(
        table.Name,
        table.Collection,
        table.Path,
        table.HoldsValues ? RowKind.Values : RowKind.Objects,
        table.Columns.Map(ColumnEntry.Of));

    public TableMapping ToMapping() => new(
        Name,
        Collection,
        Path,
        Rows == RowKind.Values,
        [.. Columns.Where(column => !column.IsHidden).Select(column => column.ToMapping())]);
}

/// <param name="Name">Unique in its table.</param>
/// <param name="Path">From the document's root.</param>
/// <param name="Type">One of <see cref="Types"/>.</param>
/// <param name="Stored">Null when discovery has never met the field, and none when it has met only nulls.</param>
/// <param name="Key">Null for a column that is no part of the key.</param>
internal sealed record ColumnEntry(string Name, DocumentPath Path, BaseType Type, StoredTypes? Stored, KeyKind? Key)
{
    public static Seq<BaseType> Types { get; } =
    [
        BaseType.Boolean, BaseType.Integer, BaseType.BigInt, BaseType.Double,
        BaseType.Decimal, BaseType.Text, BaseType.Binary, BaseType.Timestamp,
    ];

    /// <summary>Whether a document may lack this key. Null when the file does not say, which means that none does.</summary>
    public bool? IsNullableKey { get; init; }

    public bool IsHidden { get; init; }

    public static ColumnEntry Of(ColumnMapping column) => column.KeyLevel switch
    {
        null => new(column.Name, column.Path, Written(column.Type.Base), column.Stored, Key: null),
        0 => new(column.Name, column.Path, Written(column.Type.Base), column.Stored, KeyKind.Id)
        {
            IsNullableKey = column.Type.IsNullable ? true : null,
        },
        _ => new(column.Name, column.Path, column.Type.Base, Stored: null, KeyKind.Index),
    };

    /// <summary>The file has one VARCHAR. The stored types say whether it is mixed.</summary>
    public static BaseType Written(BaseType type) => type == BaseType.Mixed ? BaseType.Text : type;

    public ColumnMapping ToMapping()
    {
        if (Key == KeyKind.Index)
            return ColumnMapping.Index(Name, Path);

        var stored = Stored ?? StoredTypes.None;
        var type = Type == BaseType.Text && stored.Promoted != BaseType.Text ? BaseType.Mixed : Type;
        var column = ColumnMapping.Field(Name, Path, type, stored);
        return Key == KeyKind.Id ? column.AsKey(IsNullableKey ?? false) : column;
    }
}
