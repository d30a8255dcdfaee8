using DocSql.Catalog;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Cli.Schemas;

/// <summary>The objects that a person has said to be maps, or not to be. Their tables are made anew.</summary>
internal sealed class MapChoices
{
    private readonly List<(string Collection, DocumentPath Path, bool IsMap)> _choices = [];

    /// <returns>Whether anything is to change.</returns>
    public bool Read(MappingFile mapping, string[] maps, string[] objects)
    {
        foreach (var (name, isMap) in maps.Select(name => (name, true)).Concat(objects.Select(name => (name, false))))
        {
            var table = mapping.Tables.FirstOrDefault(table => table.Name == name) ?? throw new DocSqlException(
                SqlStates.UnknownTable,
                $"There is no table {Name.Quote(name)}.{Spelling.Suggest(name, mapping.Tables.Select(each => each.Name), "")}");
            var path = table.Path;
            if (isMap && !path.IsEntries && (path == DocumentPath.Root || table.Rows == RowKind.Values))
                throw new DocSqlException(
                    SqlStates.WrongType, $"{Name.Quote(name)} is not the table of a nested object, so it cannot be a map.");

            // The last map on its way, which an array may follow.
            var level = path.Arrays.ToList().FindLastIndex(way => way is [.., DocumentPath.AnyField]);
            if (isMap && !path.IsEntries)
                _choices.Add((table.Collection, path, true));
            else if (!isMap && level >= 0 && new DocumentPath(path.Arrays[..level], path.Arrays[level][..^1]) is var map
                && map.Words == path.Words)
                _choices.Add((table.Collection, map, false));
        }

        RequireNothingHidden(mapping);
        return _choices is not [];
    }

    public MappingFile Without(MappingFile mapping) =>
        mapping with { Tables = [.. mapping.Tables.Where(table => !IsMadeAnew(table))] };

    /// <summary>Tables that show discovery which way to take each object: the mapping's own, and one for each choice.</summary>
    public Seq<TableMapping> Precedents(MappingFile mapping) =>
    [
        .. Without(mapping).Tables.Select(table =>
            (table with { Columns = table.Columns.Map(column => column with { IsHidden = false }) }).ToMapping()),
        .. _choices.Select(choice =>
            new TableMapping("", choice.Collection, choice.IsMap ? choice.Path.Entries() : choice.Path.Field(""), false, [])),
    ];

    private bool IsMadeAnew(TableEntry table) => _choices.Exists(choice =>
        choice.Collection == table.Collection && new Seq<string?>([.. table.Path.Steps]).StartsWith([.. choice.Path.Steps]));

    private void RequireNothingHidden(MappingFile mapping)
    {
        if (mapping.Tables.FirstOrDefault(table =>
            IsMadeAnew(table) && (table.IsHidden || table.Columns.Any(column => column.IsHidden))) is { } guarded)
        {
            throw new DocSqlException(
                SqlStates.NotPermitted,
                $"What {Name.Quote(guarded.Name)} hides would show again. Remove \"hidden\" first, and set it anew afterwards.");
        }
    }
}
