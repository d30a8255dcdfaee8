using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Modeling;
using DocSql.Types;

namespace DocSql.Privacy.Visibility;

/// <summary>
/// The model as Access=Anonymized sees it. Statements are bound against nothing else, so no listing, error or hint can name an
/// undeclared collection or a rare field.
/// </summary>
internal static class VisibleTables
{
    /// <param name="model">With all that was discovered.</param>
    /// <param name="censuses">One for each collection that has a user id.</param>
    public static Model Of(Model model, IReadOnlyDictionary<string, Census> censuses)
    {
        var tables = model.Context.Mapping.Tables.Select(table =>
            censuses.TryGetValue(table.Collection, out var census) ? Shown(table, census) : table.IsPublic ? table : null);
        var context = model.Context with { Mapping = new([.. tables.OfType<TableMapping>()]) };

        var views = context.Declarations.Views;
        var hidden = views.Where(view => !Binds(context with { Declarations = view.Value.Earlier }, view.Value.View.Query));
        var declarations = context.Declarations with { Views = views.RemoveRange(hidden.Select(view => view.Key)) };
        return model with { Context = context with { Declarations = declarations } };
    }

    private static bool Binds(BindingContext context, Syntax.Query view)
    {
        try
        {
            QueryBinder.Bind(context, view);
            return true;
        }
        catch (DocSqlException)
        {
            return false;
        }
    }

    private static TableMapping? Shown(TableMapping table, Census census)
    {
        var columns = table.Columns
            .Where(column => column.KeyLevel is not null || column.IsListed || census.IsCommon(column.Path))
            .Select(column => Shown(column, census));
        return table.Path == DocumentPath.Root || table.IsListed || census.IsCommon(table.Path)
            ? table with { Columns = [.. columns], UserId = census.UserId, Sensitivity = null }
            : null;
    }

    // One stray value must not change the type of a column, and the model's NOT NULL must not become an error.
    private static ColumnMapping Shown(ColumnMapping column, Census census)
    {
        if (column.IsIndex)
            return column with { Type = column.Type with { Sensitivity = null } };
        if (column.IsUserId)
            return column with { Type = census.UserId.Type, Stored = census.UserId.Stored, IsQuiet = true };

        var stored = census.CommonTypes(column.Path) is not StoredTypes.None and var common ? common
            : column.IsListed && !column.IsTyped ? column.Stored
            : StoredTypes.None;
        var type = column.IsTyped || column.Type.Base != column.Stored.Promoted ? column.Type.Base : stored.Promoted;
        return column with
        {
            Type = new(type == BaseType.Mixed ? BaseType.Text : type) { Kind = column.Type.Kind },
            Stored = stored,
            IsQuiet = true,
        };
    }
}
