using DocSql.Catalog;
using DocSql.Cli.Output;
using DocSql.Types;

namespace DocSql.Cli.Schemas;

/// <summary>
/// Says what discovery found that a person should look at, and what it changed in a mapping which already had tables.
/// </summary>
internal static class DiscoverySummary
{
    private const int MaxLines = 20;

    /// <param name="survey">What was found.</param>
    /// <param name="kept">The mapping before.</param>
    /// <param name="merged">And after.</param>
    /// <param name="references">Those that are likely.</param>
    public static IEnumerable<string> Lines(Survey survey, MappingFile kept, MappingFile merged, List<Reference> references)
    {
        var (found, tables) = (survey.Mapping.Tables, merged.ToMapping().Tables);
        var sampled = survey.Shapes.Count(collection => !collection.Value.IsComplete);
        var changes = kept.Tables is [] ? null : Drift.Changes(kept, merged).ToList();

        // Numbers of several types are still numbers.
        var mixed =
            from table in tables
            from column in table.Columns
            where column.Type.Base is BaseType.Mixed or BaseType.Binary
                && (column.KeyLevel is null || table.Path == DocumentPath.Root)
            let mixture = survey.Mixture(table, column)
            where mixture is not null
            select $"{table.Name}.{column.Name}: {mixture}";
        return
        [
            $"Found {Wording.Count(found.Count, "table")} with "
                + $"{Wording.Count(found.Sum(table => table.Columns.Count), "column")} "
                + $"in {Wording.Count(survey.Shapes.Count, "collection")}.",
            .. sampled == 0
                ? []
                : new[] { $"{sampled:D} of them only sampled, which can miss a rare field. --scan-method all reads everything." },
            .. Section("Maps, whose field names are in a key column:", tables.Where(table => table.Columns.Any(column =>
                column is { IsIndex: true, Path.IsEntries: true } && column.Path.Words == table.Path.Words)).Select(table =>
                    table.Name)),
            .. Section("Columns of mixed types:", mixed),
            .. Section("Likely references, for a model:", references.Select(reference => reference.Sql)),
            .. changes is []
                ? ["The mapping has them all."]
                : Section($"{Wording.Count(changes?.Count ?? 0, "change")} to the mapping:", changes ?? []),
        ];
    }

    private static IEnumerable<string> Section(string title, IEnumerable<string> lines) => lines.ToList() switch
    {
        [] => [],
        { Count: > MaxLines } all =>
            [title, .. all[..MaxLines].Select(line => $"  {line}"), $"  and {all.Count - MaxLines:D} more"],
        var all => [title, .. all.Select(line => $"  {line}")],
    };
}
