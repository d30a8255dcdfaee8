namespace DocSql.Catalog;

/// <summary>What the planner knows of a collection besides its tables. It decides speed only, never an answer.</summary>
/// <param name="Documents">About how many there are.</param>
/// <param name="IndexedPaths">The dotted paths by which a server can look documents up.</param>
internal sealed record CollectionSize(long Documents, ImmutableHashSet<string> IndexedPaths)
{
    /// <summary>Of a view, which would have to be run to be counted.</summary>
    public static CollectionSize Unknown { get; } = new(1_000_000, []);
}
