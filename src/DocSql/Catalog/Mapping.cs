using DocSql.Types;

namespace DocSql.Catalog;

/// <summary>The tables that a statement can see. A new instance stands for a new version of them.</summary>
/// <param name="tables">Those that have been read from a file or discovered.</param>
/// <param name="undiscovered">The names of the base tables that no statement has needed yet.</param>
internal sealed class Mapping(Seq<TableMapping> tables, Seq<string> undiscovered = default)
{
    public const int MaxNameLength = 128;

    public static Mapping Empty { get; } = new([]);

    public Seq<TableMapping> Tables => tables;

    public Seq<string> Undiscovered => undiscovered;
}
