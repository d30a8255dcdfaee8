using System.Data.Common;
using System.Globalization;
using System.Text.Json;
using DocSql.Tests.Engine;
using Json.Schema;

namespace DocSql.Tests.Catalog;

/// <summary>Short ways to write a mapping and to use it. In these tests a backquote stands for a double quote.</summary>
internal static class MappingText
{
    public const string Key = "{ `name`: `id`, `path`: `$._id`, `type`: `INTEGER`, `stored`: [`int`], `key`: `id` }";

    private static readonly JsonSchema Schema = JsonSchema.FromFile(Path.Combine(Repository.Root, "docs", "mapping.schema.json"));

    public static string Of(params string[] tables) =>
        $"{{ `version`: 1, `tables`: [\n{string.Join(",\n", tables)}\n] }}".Replace('`', '"');

    /// <summary>A table of the collection <c>c</c>. It takes a line, and then each column takes one.</summary>
    public static string Table(string name, string path, params string[] columns) =>
        $"{{ `name`: `{name}`, `collection`: `c`, `path`: `{path}`, `columns`: [\n{string.Join(",\n", columns)} ] }}";

    public static string Column(string name, string path, string type, string more = "") =>
        $"{{ `name`: `{name}`, `path`: `{path}`, `type`: `{type}`{(more == "" ? "" : $", {more}")} }}";

    public static bool FitsJsonSchema(string json) => Schema.Evaluate(JsonElement.Parse(json)).IsValid;

    public static DocSqlDataSource Connect(string source, string mappingFile) =>
        new(new DocSqlConnectionStringBuilder { DataSource = source, Schema = mappingFile }.ConnectionString);

    /// <summary>The rows, as <c>1|a; 2|NULL</c>.</summary>
    public static string Rows(this DocSqlDataSource source, string sql)
    {
        using var command = source.CreateCommand(sql);
        using var reader = command.ExecuteReader();
        return string.Join("; ", reader.Cast<DbDataRecord>().Select(row => string.Join('|', Enumerable.Range(0, row.FieldCount)
            .Select(at => row.IsDBNull(at) ? "NULL" : Convert.ToString(row[at], CultureInfo.InvariantCulture)))));
    }
}
