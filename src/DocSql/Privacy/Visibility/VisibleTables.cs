using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Bson;
using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Modeling;
using DocSql.Privacy.Noise;
using DocSql.Types;

namespace DocSql.Privacy.Visibility;

/// <summary>Shows each document of a sample of a collection to a function.</summary>
internal delegate ValueTask SampleReader(string collection, Action<RawValue> see);

/// <summary>
/// The model as Access=Anonymized sees it. Statements are bound against nothing else, so no listing, error or hint can name an
/// undeclared collection or a rare field.
/// </summary>
internal sealed class VisibleTables(Salt salt, SampleReader sample)
{
    public async ValueTask<Model> OfAsync(Model model)
    {
        List<TableMapping> visible = [];
        foreach (var collection in model.Context.Mapping.Tables.GroupBy(table => table.Collection))
        {
            var places = collection.SelectMany(table => table.Columns.Select(column => new Place(table, column)));
            visible.AddRange(places.FirstOrDefault(place => place.Column.IsUserId) is { } id
                ? await OfPeopleAsync([.. collection], id).ConfigureAwait(false)
                : collection.Where(table => table.IsPublic));
        }

        var context = model.Context with { Mapping = new([.. visible]) };
        var views = context.Declarations.Views;
        var hidden = views.Where(view => !Binds(context with { Declarations = view.Value.Earlier }, view.Value.View.Query));
        var declarations = context.Declarations with { Views = views.RemoveRange(hidden.Select(view => view.Key)) };
        return model with { Context = context with { Declarations = declarations } };
    }

    private static bool Binds(BindingContext context, Syntax.Query view)
    {
        try
        {
            return QueryBinder.Bind(context, view) is not null;
        }
        catch (DocSqlException error) when (error.SqlState is SqlStates.UnknownTable or SqlStates.UnknownColumn)
        {
            return false;
        }
    }

    // One stray value must not change the type of a column, and the model's NOT NULL must not become an error.
    private static ColumnMapping Shown(ColumnMapping column, ColumnMapping user, Census census)
    {
        if (column.IsIndex)
            return column with { Type = column.Type with { Sensitivity = null } };
        if (column.IsUserId)
            return column with { Type = user.Type, Stored = user.Stored, IsQuiet = true };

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

    private async ValueTask<IEnumerable<TableMapping>> OfPeopleAsync(Seq<TableMapping> tables, Place id)
    {
        var kinds = UserIds.KindsOf(id);
        var documents = kinds.ToDictionary(kind => kind, _ => 0L);
        if (kinds.Count > 1)
            await sample(id.Table.Collection, CountKind).ConfigureAwait(false);

        var user = UserIds.As(id.Column, kinds.MaxBy(kind => documents[kind]));
        var census = new Census(user, salt);
        await sample(id.Table.Collection, census.Add).ConfigureAwait(false);

        bool IsShown(ColumnMapping column) => column.KeyLevel is not null || column.IsListed || census.IsCommon(column.Path);
        return tables.Where(table => table.Path == DocumentPath.Root || table.IsListed || census.IsCommon(table.Path))
            .Select(table => table with
            {
                Columns = [.. table.Columns.Where(IsShown).Select(column => Shown(column, user, census))],
                UserId = user,
                Sensitivity = null,
            });

        void CountKind(RawValue document)
        {
            foreach (var kind in kinds.Where(kind => kind.HasAny(Census.At(document, id.Column.Path).StoredType)))
                documents[kind]++;
        }
    }
}
