using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Execution;
using DocSql.Pipelines;
using DocSql.Syntax;
using DocSql.Types;
using MongoDB.Bson;
using MongoDB.Bson.IO;

namespace DocSql.Queries;

/// <summary>The results of the statements that describe, and read no documents.</summary>
internal static class Listings
{
    private static readonly JsonWriterSettings ForShell = new() { OutputMode = JsonOutputMode.Shell };

    public static Values Tables(Mapping mapping) => Of(
        mapping.Tables,
        Text<TableMapping>("name", table => table.Name),
        Text<TableMapping>("collection", table => table.Collection),
        Text<TableMapping>("path", table => $"{table.Path}"));

    public static Values Columns(TableMapping table) => Of(
        table.Columns,
        Text<ColumnMapping>("name", column => column.Name),
        Text<ColumnMapping>("type", column => $"{column.Type}"),
        Flag<ColumnMapping>("nullable", column => column.Type.IsNullable),
        Flag<ColumnMapping>("key", column => column.KeyLevel is not null),
        Text<ColumnMapping>("path", column => $"{column.Path}"));

    /// <summary>A row for each line. A pipeline has a line to itself, so that it can be copied.</summary>
    public static Values Plan(SplitPlan split) => Of(
        [.. Lines(split.Plan, ""), .. split.ClientWork.Select(work => $"{work.Step} runs in process: the server cannot take {work.Reason}.")],
        Text<string>("plan", line => line));

    public static Result Start(this Values listing, Run run) =>
        new(listing.Columns.Map(column => new ResultColumn(column.Name, column.Type)), run, listing);

    private static IEnumerable<string> Lines(Rel node, string indent) => node is ServerQuery query
        ? [$"{indent}Server pipeline on {Name.Quote(query.Collection)}", $"{indent}  {new BsonArray(query.Stages).ToJson(ForShell)}"]
        : [indent + PlanText.Describe(node), .. node.Inputs.SelectMany(input => Lines(input, $"{indent}  "))];

    private static Values Of<T>(Seq<T> items, params Seq<(Column Column, Func<T, Value> Read)> fields) =>
        new(fields.Map(field => field.Column), items.Map(item => fields.Map(field => field.Read(item))));

    private static (Column, Func<T, Value>) Text<T>(string name, Func<T, string> read) =>
        (new(name, new(BaseType.Text, IsNullable: false)), item => Value.Of(read(item)));

    private static (Column, Func<T, Value>) Flag<T>(string name, Func<T, bool> read) =>
        (new(name, new(BaseType.Boolean, IsNullable: false)), item => Value.Of(read(item)));
}
