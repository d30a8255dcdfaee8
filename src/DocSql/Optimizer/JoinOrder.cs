using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>Orders the inputs of inner joins. From each start it takes the cheapest next step; the best result wins.</summary>
internal sealed class JoinOrder(Estimates estimates)
{
    private const int MaxStarts = 8;

    public Rel Apply(Rel plan)
    {
        if (plan is not Join { Kind: JoinKind.Inner })
            return plan.MapInputs(Apply).MapSubqueries(inner => inner with { Plan = Apply(inner.Plan) });

        List<Rel> sides = [];
        List<Scalar> conjuncts = [];
        Gather(plan);
        var inputs = sides.Select(side => Apply(side).Where(Implied(conjuncts, side.OutputSet)))
            .Select(side => new Input(side, side.OutputSet, estimates.Likely(side)))
            .ToList();
        var starts = inputs.OrderBy(input => input.Rows).Take(MaxStarts);
        var best = starts.Select(start => From(start, inputs, conjuncts)).MinBy(order => order.Cost);
        return best.Plan.Where([.. conjuncts]).MapSubqueries(inner => inner with { Plan = Apply(inner.Plan) });

        void Gather(Rel node)
        {
            if (node is Join { Kind: JoinKind.Inner } join)
            {
                Gather(join.Left);
                Gather(join.Right);
                conjuncts.AddRange(join.Condition.Conjuncts);
            }
            else
            {
                sides.Add(node);
            }
        }
    }

    // (a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4) lets only rows of a with x in (1, 3) through.
    private static Seq<Scalar> Implied(List<Scalar> conjuncts, HashSet<Column> side) =>
    [
        .. conjuncts.OfType<Call>().Where(test => test.Form == Form.Or && !test.UsesOnly(side))
            .Select(test => test.Arguments.Map(arm => Scalars.And([.. arm.Conjuncts.Where(part => IsPlainTestOf(side, part))])))
            .Where(arms => !arms.Contains(Literal.True))
            .Select(arms => Scalars.Or(arms)),
    ];

    private static bool IsPlainTestOf(HashSet<Column> side, Scalar test) =>
        test.UsesOnly(side) && !test.CanFail && !test.HasSubquery;

    private (Rel Plan, double Cost) From(Input start, List<Input> inputs, List<Scalar> conjuncts)
    {
        // A pipeline starts from a collection.
        var onServer = estimates.IsServer && start.Plan.Nodes.Any(node => node is Scan);
        var joined = start;
        var cost = start.Rows + (estimates.IsServer && !onServer ? inputs.Sum(input => input.Rows) * 8 : 0);
        for (var waiting = inputs.FindAll(input => !ReferenceEquals(input, start)); waiting is not [];)
        {
            var step = waiting.Select(next => Weigh(joined, next, conjuncts, onServer)).MinBy(step => (!step.IsTied, step.Cost));
            waiting.RemoveAll(input => ReferenceEquals(input, step.Next));
            cost += step.Cost;

            // In process the right side is held, so it should be the smaller.
            var (left, right) = !onServer && joined.Rows < step.Next.Rows ? (step.Next, joined) : (joined, step.Next);
            var join = new Join(JoinKind.Inner, left.Plan, right.Plan, Literal.True);
            joined = new(join, [.. left.Columns, .. right.Columns], step.Rows);
        }

        return (joined.Plan, cost);
    }

    private Step Weigh(Input joined, Input next, List<Scalar> conjuncts, bool onServer)
    {
        var keys = Equalities.Keys(conjuncts, joined.Columns, next.Columns);
        var rows = estimates.Joined(joined.Rows, next.Rows, keys);
        var work = joined.Rows + estimates.AtWorst(next.Plan) / 4 + 3 * next.Rows;
        if (onServer && FarSide.Of(next.Plan, conjuncts, joined.Columns, estimates) is { IsIndexed: true } far)
            work = Math.Min(2 * work, joined.Rows * (1 + estimates.Fetched(far)));
        else if (onServer)
            work *= 2;
        return new(next, IsTied: keys is not [], rows, Cost: work + rows);
    }

    private sealed record Input(Rel Plan, HashSet<Column> Columns, double Rows);

    private readonly record struct Step(Input Next, bool IsTied, double Rows, double Cost);
}
