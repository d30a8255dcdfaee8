using DocSql.Algebra;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Finds what a name in an expression stands for.</summary>
internal sealed class NameBinder(ExpressionBinder binder)
{
    private BindingContext Context => binder.Context;

    private Scope Scope => binder.Scope;

    // The nearest query's columns come first, then its aliases, then those further out, then variables and enums.
    public Scalar Bind(NameExpression name)
    {
        if (name.Parts is [var word])
        {
            if (word.Word is "CURRENT_TIMESTAMP" or "CURRENT_DATE" or "CURRENT_TIME")
                return CallBinder.Clock(word.Word);
            if (!Scope.Has(word) && word.Matches(binder.Aliases, item => item.Alias!.Text) is [var aliased])
                return (binder with { Aliases = [] }).Bind(aliased.Value).Value;
        }

        var owner = binder;
        while (owner is not null && !owner.Scope.Claims(name.Parts))
            owner = owner.Context.Outer;
        if (owner is null && Declared(name.Parts) is { } declared)
            return declared;

        if (owner is null && name.Parts is [var unknown] && TablesWith(unknown) is [_, ..] tables)
        {
            var homes = string.Join(" and ", tables);
            throw unknown.Span.Error(SqlStates.UnknownColumn, $"There is no column {unknown} here. It is in {homes}: join that.");
        }

        var column = (owner ?? binder).Scope.Column(name.Parts).Value;
        owner?.Grouping?.NoteUse(column, name.Span);
        return column;
    }

    // A nested field is looked for in its collection's table, and is in a child table.
    private List<string> TablesWith(Name column)
    {
        var named = Scope.Tables.Select(table => table.Stored).OfType<Catalog.TableMapping>().ToList();
        return
        [
            .. Context.Mapping.Tables
                .Where(table => !named.Contains(table) && named.Exists(other => other.Collection == table.Collection))
                .Where(table => column.Matches(table.Columns, candidate => candidate.Name) is not [])
                .Take(3)
                .Select(table => Name.Quote(table.Name)),
        ];
    }

    private Scalar? Declared(Seq<Name> parts) => parts switch
    {
        [{ Word: "LOCALTIMESTAMP" or "LOCALTIME" } clock] when !Context.Values.ContainsKey(clock.Text) =>
            CallBinder.Clock(clock.Word),
        [{ Text: not ['@' or '$', ..] } variable] => Context.Values.GetValueOrDefault(variable.Text),
        [var type, var member] when Context.Declarations.Enums.TryGetValue(type.Text, out var members) =>
            members.GetValueOrDefault(member.Text) ?? throw member.Span.Error(
                SqlStates.UnknownColumn, $"The enum {type} has no member {member}.{Spelling.Suggest(member.Text, members.Keys)}"),
        _ => null,
    };
}
