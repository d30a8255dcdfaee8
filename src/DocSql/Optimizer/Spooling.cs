using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>
/// Prepares a plan that runs many times in process: that of a subquery, or the step of a recursion. What does not change
/// between the runs is read once, and kept by the keys that tie it to the outer row. So no source is asked twice.
/// </summary>
internal static class Spooling
{
    /// <summary>Spools within the subqueries and the recursive step of this node alone.</summary>
    /// <param name="node">A node that runs in process.</param>
    /// <param name="then">Continues with each plan that has been prepared.</param>
    public static Rel Within(Rel node, Func<Rel, Rel> then) =>
        (node is Recursion recursion ? recursion with { Step = Repeated(recursion.Step) } : node)
        .MapSubqueries(inner => inner with { Plan = then(Repeated(inner.Plan)) });

    public static Rel Everywhere(Rel plan) => Within(plan, Everywhere).MapInputs(Everywhere);

    private static bool IsSteady(Rel plan) =>
        plan.OuterValues is [] && plan.Nodes.OfType<WorkTable>().All(work => HasRecursionOf(plan, work));

    private static bool HasRecursionOf(Rel plan, WorkTable work) =>
        plan.Nodes.Any(node => node is Recursion recursion && recursion.Work == work);

    private static Rel WithSpoolOnRight(Rel plan) =>
        plan is Join { Kind: JoinKind.Inner, Left: Spool } join ? join with { Left = join.Right, Right = join.Left } : plan;

    private static Rel Repeated(Rel plan)
    {
        if (plan is Values or Spool)
            return plan;
        if (plan is not Project && IsSteady(plan))
            return new Spool(plan, []);
        if (plan is not Filter(var source, var predicate) || !IsSteady(source))
            return WithSpoolOnRight(plan.MapInputs(Repeated));

        var own = source.OutputSet;
        var outer = predicate.References.Select(value => value.Column).Where(column => !own.Contains(column)).ToHashSet();
        var (steady, changing) = predicate.Conjuncts.SafeOn(source);
        var (ties, others) = changing.Partition(test => !test.CanFail && Equalities.Across(test, outer, own) is not null);
        return new Spool(source.Where(steady), ties.Map(test => Equalities.Across(test, outer, own)!)).Where(others);
    }
}
