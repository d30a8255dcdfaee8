using DocSql.Catalog;
using DocSql.Cli.Output;
using DocSql.Types;
using Spectre.Console;

namespace DocSql.Cli.Schemas;

/// <summary>Each table with its own columns, and below those the tables within it.</summary>
internal sealed class SchemaTree(Survey survey)
{
    private readonly ILookup<string?, TableMapping> _children = ChildrenIn(survey.Mapping.ToMapping().Tables);

    public IEnumerable<string> Lines => _children[null].SelectMany(table => LinesOf(table, parent: null));

    /// <summary>By the name of their parent. Null has those with none.</summary>
    public static ILookup<string?, TableMapping> ChildrenIn(Seq<TableMapping> tables)
    {
        var relatives = tables.ToLookup(table => table.Collection);
        return tables.ToLookup(table => table.ParentAmong(relatives[table.Collection])?.Name);
    }

    private IEnumerable<string> LinesOf(TableMapping table, TableMapping? parent)
    {
        var columns = table.Columns.Where(column => !(column.KeyLevel <= parent?.Path.Arrays.Count)).ToList();
        var width = columns.Select(column => Escapes.Visible(column.Name).GetCellWidth()).DefaultIfEmpty().Max();
        List<IEnumerable<string>> parts =
        [
            .. columns.Select(column => new[] { Line(table, column, width) }),
            .. _children[table.Name].Select(child => LinesOf(child, table)),
        ];
        return parts.SelectMany((part, at) => part.Select((line, depth) => (depth, at == parts.Count - 1) switch
        {
            (0, true) => $"└─ {line}",
            (0, false) => $"├─ {line}",
            (_, var isLast) => $"{(isLast ? ' ' : '│')}  {line}",
        })).Prepend(Escapes.Visible(Heading(table)));
    }

    private string Heading(TableMapping table)
    {
        var isRoot = table.Path == DocumentPath.Root;
        var size = !survey.Shapes.TryGetValue(table.Collection, out var documents) ? null
            : !isRoot ? Wording.Count(survey.RowsOf(table), "row")
            : Wording.Count(documents.Count, "document") + (documents.IsComplete ? "" : " sampled");
        var place = !isRoot ? $"{table.Path}" : table.Collection != table.Name ? table.Collection : null;
        return string.Join(", ", new[] { place, size }.OfType<string>()) is not "" and var notes
            ? $"{table.Name} ({notes})"
            : table.Name;
    }

    private string Line(TableMapping table, ColumnMapping column, int width)
    {
        var (name, seen) = (Escapes.Visible(column.Name), survey.At(table.Collection, column.Path));
        var share = column.KeyLevel is not null ? "key"
            : seen is null ? ""
            : Survey.Percent(seen.Count - seen.CountOf(StoredTypes.None), survey.RowsOf(table));
        var padding = new string(' ', width - name.GetCellWidth());
        return $"{name}{padding}  {column.Type.Base.SqlName,-9} {share,4}  {survey.Mixture(table, column)}".TrimEnd();
    }
}
