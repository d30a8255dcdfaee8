using DocSql.Algebra;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>The results of the statements that describe, and read no documents.</summary>
internal static class Listings
{
    /// <summary>A view of the model has no collection and no path.</summary>
    public static Values Tables(BindingContext context) => new Listing<(string Name, string? Collection, string? Path)>(
        [
            .. context.Mapping.Tables.Select(table => (table.Name, (string?)table.Collection, (string?)$"{table.Path}")),
            .. context.Declarations.Views.Keys.Order(StringComparer.Ordinal).Select(view => (view, (string?)null, (string?)null)),
        ])
        .Text("name", table => table.Name)
        .OptionalText("collection", table => table.Collection)
        .OptionalText("path", table => table.Path)
        .Rows;

    public static BoundQuery Everything(BindingContext context, Name table) =>
        QueryBinder.Bind(
            context, new Select(IsDistinct: false, [new StarItem(null)], new TableSource(table, null), null, [], null));

    public static Values Columns(BoundQuery table) => Named(table)
        .Flag("key", column => column.Origin?.KeyLevel is not null)
        .OptionalText("path", column => column.Origin?.Path.ToString())
        .Protections()
        .OptionalText("references", column => column.Origin?.References is var (parent, key) ? $"{parent}({key})" : null)
        .Rows;

    public static Values Result(BoundQuery query) => Named(query).Protections().Rows;

    private static Listing<ResultColumn> Named(BoundQuery query) => new Listing<ResultColumn>(query.Columns)
        .Text("name", column => column.Name)
        .Text("type", column => column.Type.Base.SqlName)
        .Flag("nullable", column => column.Type.IsNullable);

    private static Listing<ResultColumn> Protections(this Listing<ResultColumn> listing) => listing
        .Flag("sensitive", column => column.Type.Sensitivity is not null)
        .OptionalText("kind", column => column.Type.Kind);
}
