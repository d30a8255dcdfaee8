using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>Matches one shape of plan and holds no state.</summary>
internal interface IRule
{
    /// <summary>A plan with the same rows, or null when the rule does not apply.</summary>
    Rel? Apply(Rel plan);
}

/// <summary>Rewrites a bound plan into one that is cheaper and gives the same rows.</summary>
internal static class Planner
{
    // Every pass leaves a plan that is right, so stopping early costs only speed.
    private const int MaxPasses = 16;

    private static readonly Seq<IRule> Rules =
    [
        new MergeFilters(), new DropSettledFilter(), new DropZeroLimit(), new DropConstantOrder(), new DropHiddenOrder(),
        new TightenOuterJoin(), new PushFilterIntoJoin(), new PushJoinCondition(),
        new PushFilterBelowUnnest(), new PushFilterBelowAggregate(), new PushFilterBelowSort(), new PushFilterBelowWindow(),
        new PushFilterIntoUnion(),
        new MergeLimits(), new PushLimitIntoUnion(), new PushLimitBelowLeftJoin(), new FoldConstantUnion(),
    ];

    /// <param name="plan">As it was bound.</param>
    /// <param name="keysAreUnique">True of a server. Nothing keeps a file from holding an <c>_id</c> twice.</param>
    public static Rel Optimize(Rel plan, bool keysAreUnique)
    {
        // An outer join that the rules make inner lets more projections through.
        var flat = Flattening.Apply(Rewrite(Flattening.Apply(plan)));
        var lean = Flattening.Apply(new Pruning(keysAreUnique).Apply(flat));
        return Rewrite(KeyJoins.Expand(Rewrite(lean)));
    }

    /// <summary>Puts the values of one execution into an optimized plan.</summary>
    public static Rel Fill(Rel plan, Func<Parameter, Value> valueOf) =>
        Rewrite(plan.MapAllScalars(scalar => scalar.Filled(valueOf)));

    /// <summary>The choices that depend on how large the collections are, and on their indexes.</summary>
    public static Rel Arrange(Rel plan, Estimates estimates)
    {
        var joined = Rewrite(SortAgain.Everywhere(new SubqueryJoins(estimates).Apply(plan)));
        return Rewrite(new JoinOrder(estimates).Apply(joined));
    }

    public static Rel Rewrite(Rel plan)
    {
        plan = Simplified(plan);
        var changed = true;
        for (var pass = 0; changed && pass < MaxPasses; pass++)
        {
            changed = false;
            plan = Visit(plan);
        }

        return plan;

        // From the top down, so that a filter sinks all the way in one pass.
        Rel Visit(Rel node)
        {
            foreach (var rule in Rules)
            {
                if (rule.Apply(node) is { } better)
                    (node, changed) = (better, true);
            }

            return node.MapInputs(Visit);
        }
    }

    private static Rel Simplified(Rel plan)
    {
        var node = plan.MapInputs(Simplified).MapScalars(Simplifier.Simplify);
        if (node is Filter or Join)
            node = node.MapScalars(Conditions.Simplify);
        return node.MapSubqueries(inner => inner with { Plan = Rewrite(inner.Plan) });
    }
}
