using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>
/// Turns EXISTS, and an aggregate subquery, into a left join with its rows grouped by the keys that tie it to the outer row.
/// One that a server can look up for few outer rows is left as it is, since that reads only the groups that are needed.
/// </summary>
internal sealed class SubqueryJoins(Estimates estimates)
{
    public Rel Apply(Rel plan)
    {
        var node = plan.MapInputs(Apply);
        if (node is not (Filter or Project or Aggregate or Sort) || !node.Subqueries.Any())
            return node;

        var outer = node.Inputs[0];
        var input = node.Inputs[0];
        var rewritten = node.MapSubqueries(inner =>
        {
            if (IsLookedUp(inner, outer) || AsGroups(inner, outer.OutputSet) is not var (groups, condition, value))
                return inner;

            input = new Join(JoinKind.Left, input, Apply(groups), condition);
            return value;
        });
        return rewritten.MapInputs(_ => input);
    }

    private bool IsLookedUp(Subquery inner, Rel outer) => estimates.IsServer && FarSide.Of(inner, outer, estimates) is { } far
        && (far.IsCheapFor(outer, estimates) || estimates.IsWorthLookingUp(far, outer));

    private static (Aggregate Groups, Scalar Condition, Scalar Value)? AsGroups(Subquery inner, HashSet<Column> outer)
    {
        var (rows, calls) = (inner.Kind, inner.Plan) switch
        {
            (SubqueryKind.Exists, var all) => (all, []),
            (SubqueryKind.Single, Project { Input: Aggregate { Keys: [] } total }) => (total.Input, total.Calls),
            _ => (Values.OneRow, default(Seq<AggregateCall>)),
        };
        if (rows is not Filter(var source, var predicate))
            return null;

        var own = source.OutputSet;
        var (ties, others) = predicate.Conjuncts.Partition(test => Equalities.Across(test, outer, own) is not null);
        var keys = ties.Map(test => Equalities.Across(test, outer, own)!);
        var counted = new Column("COUNT(*)", new(BaseType.BigInt));
        var found = new AggregateCall(counted, AggregateFunction.Count, Literal.True, IsDistinct: false);
        var groups = new Aggregate(
            source.Where(others),
            keys.Map(key => Definition.Of(PlanText.Describe(key.Right), key.Right)),
            inner.Kind == SubqueryKind.Exists ? [found] : calls);

        // Every group is computed, also those that no outer row asks for.
        if (keys is [] || groups.OuterValues is not [] || groups.Scalars.Concat(others).Concat(ties).Any(part => part.CanFail))
            return null;

        var condition = Scalars.And([.. keys.Zip(groups.Keys, Matches)]);
        return (groups, condition, inner.Plan is Project { Items: [var item] } && inner.Kind == SubqueryKind.Single
            ? item.Value.Substitute(calls.ToDictionary(call => call.Column, OrEmpty))
            : counted.Ref.IsNotNull);
    }

    private static Call Matches(JoinKey key, Definition group) =>
        (key.NullsMatch ? Forms.Same : Forms.Equal).Of(key.Left, group.Column.Ref);

    // The count of no rows is 0, where the join gives NULL.
    private static Scalar OrEmpty(AggregateCall call) => call.Function == AggregateFunction.Count
        ? Forms.Coalesce(BaseType.BigInt).Of(call.Column.Ref.MadeNullable, Limits.Of(0))
        : call.Column.Ref.MadeNullable;
}
