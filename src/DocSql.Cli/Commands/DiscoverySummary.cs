using DocSql.Catalog;
using DocSql.Cli.Output;
using DocSql.Types;

namespace DocSql.Cli.Commands;

/// <summary>Says what discovery found, and what that changed in a mapping which already had tables.</summary>
internal static class DiscoverySummary
{
    private const int MaxChanges = 20;

    public static IEnumerable<string> Lines(MappingFile found, MappingFile kept, MappingFile merged)
    {
        var collections = found.Tables.DistinctBy(table => table.Collection).Count();
        yield return $"Found {Wording.Count(found.Tables.Count, "table")} "
            + $"with {Wording.Count(found.Tables.Sum(table => table.Columns.Count), "column")} "
            + $"in {Wording.Count(collections, "collection")}.";
        if (kept.Tables is [])
            yield break;

        var changes = Changes(kept, merged).ToList();
        yield return changes is [] ? "The mapping has them all." : $"{Wording.Count(changes.Count, "change")} to the mapping:";
        foreach (var change in changes.Take(MaxChanges))
            yield return $"  {change}";
        if (changes.Count > MaxChanges)
            yield return $"  and {changes.Count - MaxChanges:D} more";
    }

    // A merge leaves what it keeps in place, and appends the rest.
    private static IEnumerable<string> Changes(MappingFile kept, MappingFile merged)
    {
        foreach (var (before, table) in kept.Tables.Zip(merged.Tables))
        {
            foreach (var (old, column) in before.Columns.Zip(table.Columns).Where(pair => pair.First != pair.Second))
            {
                yield return old.Type != column.Type
                    ? $"widened {table.Name}.{column.Name} from {old.Type.SqlName} to {column.Type.SqlName}"
                    : $"noted what {table.Name}.{column.Name} holds";
            }

            foreach (var column in table.Columns.Skip(before.Columns.Count))
                yield return $"added the {(column.IsHidden ? "hidden " : "")}column {table.Name}.{column.Name}";
        }

        foreach (var table in merged.Tables.Skip(kept.Tables.Count))
            yield return $"added the {(table.IsHidden ? "hidden " : "")}table {table.Name}";
    }
}
