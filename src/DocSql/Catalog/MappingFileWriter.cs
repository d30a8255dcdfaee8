using System.Text.Encodings.Web;
using System.Text.Json;
using DocSql.Types;

namespace DocSql.Catalog;

/// <summary>Lays a mapping out for reading and for diffs: a column takes one line, and defaults are left out.</summary>
internal static class MappingFileWriter
{
    public static string Format(MappingFile file) => Block(
        "",
        Property("$schema", file.SchemaLink),
        Raw("version", $"{MappingFile.Version:D}"),
        Raw("tables", List("  ", file.Tables.Map(Table)))) + "\n";

    public static string Word<T>(T choice)
        where T : struct, Enum => JsonNamingPolicy.CamelCase.ConvertName(choice.ToString());

    private static string Table(TableEntry table) => Block(
        "    ",
        Property("name", table.Name),
        Property("collection", table.Collection),
        Property("path", $"{table.Path}"),
        Property("rows", Word(table.Rows)),
        Flag("hidden", table.IsHidden ? true : null),
        Raw("columns", List("      ", table.Columns.Map(Column))));

    private static string Column(ColumnEntry column) => Line(
        Property("name", column.Name),
        Property("path", $"{column.Path}"),
        Property("type", column.Type.SqlName),
        Raw("stored", column.Stored is { } stored ? $"[{string.Join(", ", stored.Names.Select(Quoted))}]" : null),
        Property("key", column.Key is { } key ? Word(key) : null),
        Flag("nullable", column.IsNullableKey),
        Flag("hidden", column.IsHidden ? true : null));

    private static string Line(params string?[] properties) => $"{{ {string.Join(", ", properties.OfType<string>())} }}";

    private static string Block(string indent, params string?[] properties) =>
        $"{{{Lines(indent, properties.OfType<string>())}}}";

    private static string List(string indent, Seq<string> items) => items is [] ? "[]" : $"[{Lines(indent, items)}]";

    private static string Lines(string indent, IEnumerable<string> items) =>
        $"{string.Join(',', items.Select(item => $"\n{indent}  {item}"))}\n{indent}";

    private static string? Property(string name, string? text) => Raw(name, text is null ? null : Quoted(text));

    private static string? Flag(string name, bool? flag) =>
        Raw(name, flag switch { true => "true", false => "false", _ => null });

    private static string? Raw(string name, string? json) => json is null ? null : $"\"{name}\": {json}";

    // Letters stay as they are, and invisible characters become visible.
    private static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
}
