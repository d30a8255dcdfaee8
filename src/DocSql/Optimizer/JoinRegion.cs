using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>Inputs that are joined by inner joins alone, so in any order, and all the tests on them.</summary>
internal sealed record JoinRegion(Seq<Rel> Inputs, Seq<Scalar> Conjuncts)
{
    public static JoinRegion Of(Rel plan) => plan switch
    {
        Filter filter => Of(filter.Input).Where(filter.Predicate),
        Join { Kind: JoinKind.Inner } join => Of(join.Left).Beside(Of(join.Right)).Where(join.Condition),
        _ => new([plan], []),
    };

    /// <summary>Joins each input as soon as an equality ties it to the others, so that no product is made needlessly.</summary>
    public Rel Build()
    {
        var (plan, waiting) = (Inputs[0], Inputs[1..].ToList());
        while (waiting is not [])
        {
            var joined = plan.OutputSet;
            var next = Math.Max(0, waiting.FindIndex(input => IsTied(joined, input.OutputSet)));
            plan = new Join(JoinKind.Inner, plan, waiting[next], Literal.True);
            waiting.RemoveAt(next);
        }

        // A test that cannot fail may be what guards one that can.
        return plan.Where([.. Conjuncts.OrderBy(test => test.CanFail)]);
    }

    private JoinRegion Where(Scalar test) => this with { Conjuncts = [.. Conjuncts, .. test.Conjuncts] };

    private JoinRegion Beside(JoinRegion other) => new([.. Inputs, .. other.Inputs], [.. Conjuncts, .. other.Conjuncts]);

    private bool IsTied(HashSet<Column> left, HashSet<Column> right) =>
        Conjuncts.Any(test => Equalities.Across(test, left, right) is not null);
}
