using DocSql.Catalog;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>All that a statement's meaning depends on besides its text.</summary>
/// <param name="Mapping">The tables.</param>
/// <param name="Parameters">The type of each parameter, by its name in the text.</param>
/// <param name="StrictJoins">Whether tables of one collection must be joined on their whole shared key.</param>
/// <param name="EmptySumIsZero">Whether SUM of nothing is 0, and not NULL.</param>
internal sealed record BindingContext(Mapping Mapping, IReadOnlyDictionary<string, SqlType> Parameters, bool StrictJoins, bool EmptySumIsZero)
{
    public TableMapping Table(Name name) => name.Matches(Mapping.Tables, table => table.Name) switch
    {
        [var table] => table,
        [] => throw name.Span.Error(
            SqlStates.UnknownTable,
            $"There is no table {name}."
            + Spelling.Suggest(name.Text, Mapping.Tables.Select(table => table.Name).Concat(Mapping.Undiscovered), " SHOW TABLES lists them.")),
        var several => throw name.Span.Error(
            SqlStates.UnknownTable, $"{name} matches several tables. Write {string.Join(" or ", several.Select(table => Name.Quote(table.Name)))}."),
    };
}
