using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Discovery;

/// <summary>Tells from the name of a table, in any letter case, which collections it could belong to.</summary>
internal sealed class Claimants(Seq<CollectionInfo> collections)
{
    private readonly Seq<(CollectionInfo Collection, string Table, string Stem)> _bases =
        collections.Map(collection => (collection, Names.Join(collection.Name), collection.Name.Split('.')[0]));

    public Seq<CollectionInfo> Collections => collections;

    /// <summary>Those that could have a table of this name without shortening it. A base table has no rivals below it.</summary>
    public IEnumerable<CollectionInfo> OfWhole(string name) =>
        (IsBase(name) ? _bases.Where(entry => entry.Table == name) : _bases.Where(entry => IsBelow(name, entry.Table)))
        .Select(entry => entry.Collection);

    /// <summary>Those whose shortened or numbered names could look like this. They keep only the first part, if that.</summary>
    public IEnumerable<CollectionInfo> OfShortened(string name) => _bases
        .Where(entry => !IsBase(name) && (entry.Stem.Length > Names.SafePrefix || (name.Length > Names.SafePrefix
            ? name.StartsWith(entry.Stem, StringComparison.OrdinalIgnoreCase)
            : name.Length > entry.Stem.Length && IsBelow(name, entry.Stem))))
        .Select(entry => entry.Collection);

    private bool IsBase(string name) => Tables.Contains(name);

    private HashSet<string> Tables => field ??= [.. _bases.Select(entry => entry.Table)];

    private static bool IsBelow(string name, string prefix) => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)
        && (name.Length == prefix.Length || name[prefix.Length] == '_');
}
