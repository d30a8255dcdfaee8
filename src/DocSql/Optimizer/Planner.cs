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
        new MergeFilters(), new DropSettledFilter(), new DropZeroLimit(), new DropConstantOrder(),
        new TightenOuterJoin(), new PushFilterIntoJoin(), new PushJoinCondition(),
        new PushFilterBelowUnnest(), new PushFilterBelowAggregate(),
    ];

    public static Rel Optimize(Rel plan) => Rewrite(KeyJoins.Expand(Rewrite(plan)));

    /// <summary>Puts the values of one execution into an optimized plan.</summary>
    public static Rel Fill(Rel plan, Func<Parameter, Value> valueOf) => Rewrite(plan.MapAllScalars(scalar =>
        scalar.Replace(node => node is Parameter parameter ? Literal.Of(valueOf(parameter), parameter.Type.Base) : null)));

    private static Rel Rewrite(Rel plan)
    {
        plan = plan.MapAllScalars(Simplifier.Simplify);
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
}
