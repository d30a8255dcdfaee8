using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>A filter that rejects the NULLs of an unmatched row makes the join inner on that side.</summary>
internal sealed class TightenOuterJoin : IRule
{
    public Rel? Apply(Rel plan)
    {
        if (plan is not Filter(Join { Kind: JoinKind.Left or JoinKind.Full } join, var predicate))
            return null;

        var tighter = join.Kind switch
        {
            JoinKind.Left when predicate.RejectsNullsOf(join.Right.OutputSet) => join with { Kind = JoinKind.Inner },
            JoinKind.Full when predicate.RejectsNullsOf(join.Left.OutputSet) => join with { Kind = JoinKind.Left },
            JoinKind.Full when predicate.RejectsNullsOf(join.Right.OutputSet) =>
                new(JoinKind.Left, join.Right, join.Left, join.Condition),
            _ => null,
        };
        return tighter is null ? null : new Filter(tighter, predicate);
    }
}

/// <summary>WHERE is the same as ON for an inner join. A left join lets only tests of its left side through.</summary>
internal sealed class PushFilterIntoJoin : IRule
{
    public Rel? Apply(Rel plan) => plan switch
    {
        Filter(Join { Kind: JoinKind.Inner } join, var predicate)
            when Own(predicate, join.OutputSet) is (not [] and var own, var above) =>
            (join with { Condition = Scalars.And([.. join.Condition.Conjuncts, .. own]) }).Where(above),
        Filter(Join { Kind: JoinKind.Left } join, var predicate)
            when predicate.Conjuncts.SafeOn(join.Left) is (not [] and var below, var above) =>
            (join with { Left = join.Left.Where(below) }).Where(above),
        _ => null,
    };

    // A test of an outer query's row stays above, so that the join is made once and not for each such row.
    private static (Seq<Scalar>, Seq<Scalar>) Own(Scalar predicate, HashSet<Column> columns) =>
        predicate.Conjuncts.Partition(test => test.UsesOnly(columns) && !(test.CanFail && test.HasSubquery));
}

/// <summary>A part of ON that tests one side filters that side, unless the join must keep its unmatched rows.</summary>
internal sealed class PushJoinCondition : IRule
{
    public Rel? Apply(Rel plan)
    {
        if (plan is not Join { Kind: not JoinKind.Full } join)
            return null;

        var tests = join.Condition.Conjuncts;
        var (left, rest) = join.Kind == JoinKind.Inner ? tests.SafeOn(join.Left) : ([], tests);
        var (right, kept) = rest.SafeOn(join.Right);
        return left is [] && right is []
            ? null
            : join with { Left = join.Left.Where(left), Right = join.Right.Where(right), Condition = Scalars.And(kept) };
    }
}
