using System.Text.RegularExpressions;
using DocSql.Catalog;
using DocSql.Cli.Output;
using DocSql.Types;

namespace DocSql.Cli.Schemas;

/// <summary>An entity diagram in Mermaid's language, which has no way to write some characters of a name.</summary>
internal static partial class MermaidDiagram
{
    public static IEnumerable<string> Lines(Seq<TableMapping> tables, List<Reference> references)
    {
        var ids = tables.Index().ToDictionary(each => each.Item.Name, each => $"t{each.Index:D}");
        var byName = tables.ToDictionary(table => table.Name);
        yield return "erDiagram";
        foreach (var table in tables)
        {
            yield return $"  {ids[table.Name]}[\"{Label(table.Name)}\"] {{";
            foreach (var column in table.Columns)
            {
                var word = Word(column.Name);
                var key = column.KeyLevel is not null ? " PK"
                    : references.Exists(each => (each.Table, each.Column) == (table.Name, column.Name)) ? " FK"
                    : "";
                var remark = word == column.Name ? "" : $" \"{Label(column.Name)}\"";
                yield return $"    {column.Type.Base.SqlName} {word}{key}{remark}";
            }

            yield return "  }";
        }

        foreach (var family in SchemaTree.ChildrenIn(tables).Where(family => family.Key is not null))
        {
            foreach (var child in family)
            {
                var end = child.Path.Arrays.Count > byName[family.Key!].Path.Arrays.Count ? "o{" : "o|";
                yield return $"  {ids[family.Key!]} ||--{end} {ids[child.Name]} : \"{Label(child.Path.Words[^1])}\"";
            }
        }

        foreach (var reference in references)
            yield return $"  {ids[reference.Parent]} |o..o{{ {ids[reference.Table]} : \"{Label(reference.Column)}\"";
    }

    private static string Word(string name) =>
        (char.IsAsciiLetter(name[0]) && name.ToUpperInvariant() is not ("PK" or "FK" or "UK") ? "" : "_")
        + NoWord().Replace(name, "_");

    private static string Label(string name) => name == "" ? " " : Markup().Replace(Escapes.Visible(name), "_");

    [GeneratedRegex("[^A-Za-z0-9_]")]
    private static partial Regex NoWord();

    [GeneratedRegex("""["%\\<>&#`~*\[\]{}]""")]
    private static partial Regex Markup();
}
