using DocSql.Catalog;
using DocSql.Discovery;
using DocSql.Types;

namespace DocSql.Cli.Schemas;

/// <summary>How what is in a source differs from a mapping of it.</summary>
internal static class Drift
{
    /// <summary>A merge leaves what it keeps in place, and appends the rest.</summary>
    public static IEnumerable<string> Changes(MappingFile kept, MappingFile merged)
    {
        foreach (var (before, table) in kept.Tables.Zip(merged.Tables))
        {
            foreach (var (old, column) in before.Columns.Zip(table.Columns).Where(pair => pair.First != pair.Second))
            {
                var types = ((column.Stored ?? StoredTypes.None) & ~(old.Stored ?? StoredTypes.None)).Names.ToList();
                yield return old.Type != column.Type
                    ? $"~ {table.Name}.{column.Name} widens from {old.Type.SqlName} to {column.Type.SqlName}"
                    : $"~ {table.Name}.{column.Name} also holds {string.Join(" and ", types.DefaultIfEmpty("null"))}";
            }

            foreach (var column in table.Columns.Skip(before.Columns.Count))
                yield return $"+ {(column.IsHidden ? "hidden " : "")}column {table.Name}.{column.Name} {column.Type.SqlName}";
        }

        foreach (var table in merged.Tables.Skip(kept.Tables.Count))
            yield return $"+ {(table.IsHidden ? "hidden " : "")}table {table.Name}";
    }

    /// <summary>What was not found. That is certain unless only a sample was read.</summary>
    public static IEnumerable<(string Line, bool IsCertain)> Losses(MappingFile kept, Survey now)
    {
        var places = now.Mapping.Tables
            .SelectMany(table => table.Columns.Select(column => column.Path).Append(table.Path),
                (table, path) => (table.Collection, path))
            .ToHashSet();
        bool IsThere(TableEntry table, DocumentPath path) =>
            places.Contains((table.Collection, path)) || now.At(table.Collection, path) is not null;

        return from table in kept.Tables
               where !table.IsHidden
               let isCertain = now.Shapes.GetValueOrDefault(table.Collection)?.IsComplete != false
               from what in IsThere(table, table.Path)
                   ? table.Columns.Where(column => !column.IsHidden && !IsThere(table, column.Path))
                       .Select(column => $"column {table.Name}.{column.Name}")
                   : [$"table {table.Name}"]
               select (isCertain ? $"- {what}" : $"? {what} is not in the sample", isCertain);
    }

    /// <summary>Without what a merge only notes: the types of a column that was added by hand, and of what is hidden.</summary>
    public static MappingFile Merged(MappingFile kept, MappingFile found)
    {
        var merged = Rediscovery.Merge(kept, found);
        return merged with
        {
            Tables =
            [
                .. merged.Tables.Select((table, at) => kept.Tables.ElementAtOrDefault(at) is not { } before ? table
                    : before.IsHidden ? before
                    : table with
                    {
                        Columns =
                        [
                            .. table.Columns.Select((column, i) =>
                                before.Columns.ElementAtOrDefault(i) is { Stored: null } or { IsHidden: true }
                                    ? before.Columns[i]
                                    : column),
                        ],
                    }),
            ],
        };
    }
}
