using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>
/// Drops the columns that nothing reads, and the joins and groupings that keys make needless.
/// Privacy relies on it: a sensitive value that is not part of the result must not be computed, since that could fail.
/// </summary>
internal sealed class Pruning(bool keysAreUnique)
{
    public Rel Apply(Rel plan) => Prune(plan, plan.OutputSet);

    private static Rel Underneath(Rel plan) => plan is Filter or Sort ? Underneath(plan.Inputs[0]) : plan;

    // All that matters of these rows is whether there is one.
    private static Rel Any(Rel plan) => plan switch
    {
        Project or Sort or Aggregate { Keys: not [] } => Any(plan.Inputs[0]),
        Limit { Offset: Literal { Value.AsInteger: 0 } } limit when Limits.Reach(limit) > 0 => Any(limit.Input),
        _ => plan,
    };

    private static Project NarrowArm(Project arm, Seq<Column> columns, HashSet<Column> needed) =>
        arm with { Items = [.. arm.Items.Where((_, at) => needed.Contains(columns[at]))] };

    private Rel Prune(Rel plan, HashSet<Column> needed)
    {
        var node = Narrow(plan, needed).MapSubqueries(PruneSubquery);
        if (node is Join { Kind: JoinKind.Left } join && !needed.Overlaps(join.Right.Output) && MatchesOnce(join))
            return Prune(join.Left, needed);

        var below = node.Needs(needed.Select(column => column.Ref)).Select(value => value.Column).ToHashSet();
        return node.MapInputs(input => Prune(input, below));
    }

    private Subquery PruneSubquery(Subquery inner) =>
        inner with { Plan = inner.Kind == SubqueryKind.Exists ? Prune(Any(inner.Plan), []) : Apply(inner.Plan) };

    private Rel Narrow(Rel plan, HashSet<Column> needed) => plan switch
    {
        Project project => project with { Items = [.. project.Items.Where(item => needed.Contains(item.Column))] },
        Aggregate groups => Ungroup(groups with { Calls = [.. groups.Calls.Where(call => needed.Contains(call.Column))] }),
        Window window => window.Calls.Where(call => needed.Contains(call.Column)).ToList() is [_, ..] calls
            ? window with { Calls = [.. calls] }
            : Narrow(window.Input, needed),
        Union union => new Union(
            union.Arms.Map<Rel>(arm => NarrowArm((Project)arm, union.Columns, needed)),
            [.. union.Columns.Where(needed.Contains)]),
        _ => plan,
    };

    // Each group is one row.
    private Rel Ungroup(Aggregate groups) => groups.Calls.All(call => call.Function.Picks)
        && KeyOf(groups.Input) is [_, ..] key && key.All(part => groups.Keys.Any(item => item.Value == part.Ref))
        ? new Project(groups.Input, [.. groups.Keys, .. groups.Calls.Select(call => new Definition(call.Column, call.Argument))])
        : groups;

    private bool MatchesOnce(Join join)
    {
        var (left, right) = (join.Left.OutputSet, join.Right.OutputSet);
        var equated = join.Condition.Conjuncts.Select(test => Equalities.Across(test, left, right)?.Right).ToList();
        return KeyOf(join.Right) is { } key && key.All(part => equated.Contains(part.Ref));
    }

    /// <summary>Columns in which no two rows agree, or null when none are known.</summary>
    private Seq<Column>? KeyOf(Rel plan) => Underneath(plan) switch
    {
        Aggregate groups => groups.Keys.Map(key => key.Column),
        TableScan scan when keysAreUnique => scan.Key,
        _ => default(Seq<Column>?),
    };
}
