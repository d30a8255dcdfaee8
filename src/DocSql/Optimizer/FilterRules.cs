using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>The lower filter's tests come first, since they may guard the upper one's.</summary>
internal sealed class MergeFilters : IRule
{
    public Rel? Apply(Rel plan) => plan is Filter(Filter lower, var upper)
        ? lower.Input.Where([.. lower.Predicate.Conjuncts.Union(upper.Conjuncts)])
        : null;
}

/// <summary>A filter that is constant keeps every row or none.</summary>
internal sealed class DropSettledFilter : IRule
{
    public Rel? Apply(Rel plan) => plan switch
    {
        Filter { Predicate.Conjuncts: [] } filter => filter.Input,
        Filter filter when filter.Predicate.Conjuncts.Any(test => test is Literal) => filter.Emptied,
        _ => null,
    };
}

/// <summary>Tests a document once, before its array multiplies it into rows.</summary>
internal sealed class PushFilterBelowUnnest : IRule
{
    public Rel? Apply(Rel plan)
    {
        if (plan is not Filter(Unnest unnest, var predicate))
            return null;

        // A test that can fail stays above. Below, it would also run on documents whose array is empty.
        var (below, above) = predicate.Conjuncts.SafeOn(unnest.Input);
        return below is [] ? null : (unnest with { Input = unnest.Input.Where(below) }).Where(above);
    }
}

/// <summary>A HAVING that tests only keys can be a WHERE. Without keys it cannot: no input still gives a row.</summary>
internal sealed class PushFilterBelowAggregate : IRule
{
    public Rel? Apply(Rel plan)
    {
        if (plan is not Filter(Aggregate { Keys: not [] } aggregate, var predicate))
            return null;

        var keys = aggregate.Keys.ToDictionary(key => key.Column, key => key.Value);
        var columns = keys.Keys.ToHashSet();
        var (below, above) = predicate.Conjuncts.Partition(test => test.UsesOnly(columns));
        return below is []
            ? null
            : (aggregate with { Input = aggregate.Input.Where(below.Map(test => test.Substitute(keys))) }).Where(above);
    }
}

/// <summary>There is then less to sort.</summary>
internal sealed class PushFilterBelowSort : IRule
{
    public Rel? Apply(Rel plan) => plan is Filter(Sort sort, var predicate)
        ? sort with { Input = new Filter(sort.Input, predicate) }
        : null;
}

/// <summary>A test of the partition's keys alone drops whole partitions, and leaves the others as they are.</summary>
internal sealed class PushFilterBelowWindow : IRule
{
    public Rel? Apply(Rel plan)
    {
        if (plan is not Filter(Window window, var predicate))
            return null;

        var (below, above) = predicate.Conjuncts.Partition(test =>
            !test.CanFail && !test.Replace(node => window.Partition.Contains(node) ? Literal.True : null).References.Any());
        return below is [] ? null : (window with { Input = window.Input.Where(below) }).Where(above);
    }
}

/// <summary>Each arm can then use its own indexes.</summary>
internal sealed class PushFilterIntoUnion : IRule
{
    public Rel? Apply(Rel plan)
    {
        if (plan is not Filter(Union union, var predicate))
            return null;

        var columns = union.OutputSet;
        var (below, above) = predicate.Conjuncts.Partition(test => test.UsesOnly(columns) && !test.HasSubquery);
        return below is [] ? null : union.MapInputs(arm => Filtered((Project)arm, union.Columns, below)).Where(above);
    }

    private static Project Filtered(Project arm, Seq<Column> columns, Seq<Scalar> tests)
    {
        var values = columns.Zip(arm.Items, (column, item) => (column, item.Value)).ToDictionary();
        var restated = tests.Map(test => Conditions.Simplify(Simplifier.Simplify(test.Substitute(values))));
        return arm with { Input = arm.Input.Where(restated) };
    }
}

internal static class Conjuncts
{
    /// <summary>Splits off the tests that may run on every row of an input.</summary>
    public static (Seq<Scalar> Safe, Seq<Scalar> Others) SafeOn(this Seq<Scalar> conjuncts, Rel input)
    {
        var columns = input.OutputSet;
        return conjuncts.Partition(test => test.UsesOnly(columns) && !test.CanFail);
    }
}
