using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>Tools ask for no rows to learn the columns, and a server refuses a limit of 0.</summary>
internal sealed class DropZeroLimit : IRule
{
    public Rel? Apply(Rel plan) => plan is Limit { Count: Literal { Value: { IsNull: false, AsInteger: 0 } } } ? plan.Emptied : null;
}

/// <summary>A constant orders nothing, nor does a key that has already been used.</summary>
internal sealed class DropConstantOrder : IRule
{
    public Rel? Apply(Rel plan)
    {
        if (plan is not Sort sort)
            return null;

        Seq<OrderKey> keys = [.. sort.Keys.Where(key => key.Value is not Literal).DistinctBy(key => key.Value)];
        return keys.Count == sort.Keys.Count ? null : keys is [] ? sort.Input : sort with { Keys = keys };
    }
}
