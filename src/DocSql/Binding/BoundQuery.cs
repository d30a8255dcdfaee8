using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>A column of a result, and the stored one that it shows, if it is just that.</summary>
internal sealed record ResultColumn(string Name, SqlType Type, TableMapping? Table = null, ColumnMapping? Origin = null)
{
    /// <summary>Whether it is one of the columns that together tell the rows of the result apart.</summary>
    public bool IsKey { get; init; }
}

/// <param name="Plan">Its items are the columns.</param>
/// <param name="Columns">Their types are those of the plan's columns.</param>
/// <param name="Rows">Null unless a sensitive value decides the rows or their order. Then every column is sensitive.</param>
internal sealed record BoundQuery(Project Plan, Seq<ResultColumn> Columns, Sensitivity? Rows)
{
    public bool AlwaysHasOneRow { get; init; }

    public Seq<NamedValue> Values => [.. Columns.Zip(Plan.Items, (column, item) => new NamedValue(column.Name, item.Column.Ref))];

    /// <summary>Null when nothing about the result is sensitive.</summary>
    public Sensitivity? Sensitivity => Rows ?? Scalars.SensitivityOf(Plan.Items.Select(item => item.Column.Ref));

    public static BoundQuery Of(Rel input, Seq<NamedValue> items, Sensitivity? rows)
    {
        var plan = new Project(
            input, items.Map(item => new Definition(new(item.Name, item.Value.Type.Tainted(rows)), item.Value)));
        return new(plan, plan.Items.Map(item => new ResultColumn(item.Column.Name, item.Column.Type)), rows);
    }

    /// <summary>Notes a step on the route of whatever is sensitive.</summary>
    public BoundQuery Via(string step) => Sensitivity is null
        ? this
        : Of(
            Plan,
            Values.Map(value => value with { Value = value.Value with { Type = value.Value.Type.Via(step) } }),
            Rows?.Via(step));

    /// <summary>Gives the first columns other names.</summary>
    public BoundQuery Renamed(Seq<Name> names) => names.Count <= Columns.Count
        ? this with { Columns = [.. Columns.Zip(names, (old, name) => old with { Name = name.Text }), .. Columns[names.Count..]] }
        : throw names[Columns.Count].Span.Error(
            SqlStates.Syntax, $"There are {names.Count} names for {Columns.Count} columns. Remove some.");
}
