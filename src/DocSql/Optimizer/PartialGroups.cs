using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>
/// Groups each arm of a union by itself, and then the groups. A server that cannot make the union then sends a row
/// for each group and not for each document. UNION, INTERSECT and EXCEPT are all such groupings.
/// </summary>
internal static class PartialGroups
{
    public static Rel Everywhere(Rel plan) => plan.MapInputs(Everywhere) switch
    {
        Aggregate { Input: Union union } groups
            when groups.Calls.All(call => call.IsMergeable) && !groups.Subqueries.Any() && groups.OuterValues is [] =>
            Planner.Rewrite(Split(groups, union)),
        var other => other,
    };

    private static Column Copy(Column column) => new(column.Name, column.Type);

    private static Aggregate Split(Aggregate groups, Union union)
    {
        Seq<Column> partial = [.. groups.Output.Select(Copy)];
        return new(
            new Union(union.Arms.Map<Rel>(arm => Grouped(groups, union, (Project)arm)), partial),
            [.. groups.Keys.Zip(partial, (key, column) => key with { Value = column.Ref })],
            [.. groups.Calls.Zip(partial[groups.Keys.Count..], (call, column) => call.MergedFrom(column))]);
    }

    private static Project Grouped(Aggregate groups, Union union, Project arm)
    {
        var values = union.Columns.Zip(arm.Items, (column, item) => (column, item.Value)).ToDictionary();
        var own = new Aggregate(
                arm.Input,
                groups.Keys.Map(key => key with { Column = Copy(key.Column) }),
                groups.Calls.Map(call => call with { Column = Copy(call.Column) }))
            .MapScalars(scalar => scalar.Substitute(values));
        return own.Keeping(own.Output);
    }
}
