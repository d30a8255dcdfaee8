using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>Tools ask for no rows to learn the columns, and a server refuses a limit of 0.</summary>
internal sealed class DropZeroLimit : IRule
{
    public Rel? Apply(Rel plan) =>
        plan is Limit { Count: Literal { Value: { IsNull: false, AsInteger: 0 } } } ? plan.Emptied : null;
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

/// <summary>An order is lost in another sort, in a join, and in a grouping that does not string its values together.</summary>
internal sealed class DropHiddenOrder : IRule
{
    public Rel? Apply(Rel plan) => plan switch
    {
        Sort { Input: Sort inner } outer => outer with { Input = inner.Input },
        Join join when join.Inputs.Any(side => side is Sort or Project { Input: Sort }) => join.MapInputs(Unsorted),
        Aggregate { Input: Sort inner } groups when !groups.Calls.Any(call => call.Function.KeepsOrder) =>
            groups with { Input = inner.Input },
        _ => null,
    };

    private static Rel Unsorted(Rel rows) => rows is Project ? rows.MapInputs(Unsorted) : (rows as Sort)?.Input ?? rows;
}

/// <summary>A subquery of the select list becomes a join above the ORDER BY, and a join keeps no order.</summary>
internal static class SortAgain
{
    public static Rel Everywhere(Rel plan) => plan.MapInputs(Everywhere) switch
    {
        Project { Input: Join join } project when OrderOf(join) is { } sort =>
            project with { Input = sort with { Input = join } },
        var other => other,
    };

    private static Sort? OrderOf(Rel rows) =>
        rows is Join { Kind: JoinKind.Left } or Limit or Filter ? OrderOf(rows.Inputs[0]) : rows as Sort;
}

internal sealed class MergeLimits : IRule
{
    public Rel? Apply(Rel plan) => plan is Limit { Input: Limit inner, Offset: Literal { Value.AsInteger: 0 } } outer
        && Limits.Reach(outer) is { } count && Limits.Reach(inner) is not null
        ? inner with { Count = Limits.Of(Math.Min(count, inner.Take!.Value)) }
        : null;
}

/// <summary>No arm needs to give more rows than are wanted in all.</summary>
internal sealed class PushLimitIntoUnion : IRule
{
    public Rel? Apply(Rel plan) => plan is Limit { Input: Union union } limit && Limits.Reach(limit) is { } count
        && union.Arms.Any(arm => !Limits.IsLimited(arm.Inputs[0]))
        ? limit with { Input = union.MapInputs(arm => Limited(arm, count)) }
        : null;

    private static Rel Limited(Rel arm, long count) =>
        arm.MapInputs(rows => Limits.IsLimited(rows) ? rows : Limits.First(count, rows));
}

/// <summary>Each row of the left side gives at least one, so only its first rows need to be joined.</summary>
internal sealed class PushLimitBelowLeftJoin : IRule
{
    public Rel? Apply(Rel plan)
    {
        if (plan is not Limit limit || Limits.Reach(limit) is not { } count)
            return null;

        Join FromFirst(Join join, Rel left) => join with { Left = Limits.First(count, left) };

        return limit.Input switch
        {
            Join { Kind: JoinKind.Left } join when !Limits.IsLimited(join.Left) =>
                limit with { Input = FromFirst(join, join.Left) },
            Sort { Input: Join { Kind: JoinKind.Left } join } sort
                when !Limits.IsLimited(join.Left) && sort.Keys.All(key => key.Value.UsesOnly(join.Left.OutputSet)) =>
                limit with { Input = sort with { Input = FromFirst(join, sort with { Input = join.Left }) } },
            _ => null,
        };
    }
}

/// <summary>VALUES is bound as a union, since its rows may hold parameters.</summary>
internal sealed class FoldConstantUnion : IRule
{
    public Rel? Apply(Rel plan) => plan is Union union && union.Arms.All(IsConstantRow)
        ? new Values(union.Columns, union.Arms.Map(arm => ((Project)arm).Items.Map(item => ((Literal)item.Value).Value)))
        : null;

    private static bool IsConstantRow(Rel arm) =>
        arm is Project { Input: Values { Rows: [[]] }, Items: var items } && items.All(item => item.Value is Literal);
}

internal static class Limits
{
    /// <summary>How many rows of its input a limit can read, or null when that is not known yet.</summary>
    public static long? Reach(Limit limit) =>
        limit.Count is Literal { Value: { IsNull: false, AsInteger: >= 0 and < int.MaxValue } count }
        && limit.Offset is Literal { Value: { AsInteger: >= 0 and < int.MaxValue } offset }
            ? count.AsInteger + offset.AsInteger
            : null;

    public static bool IsLimited(Rel rows) => rows is Limit or Values or Aggregate { Keys: [] };

    public static Literal Of(long count) => Literal.Of(Value.Of(count), BaseType.BigInt);

    public static Limit First(long count, Rel rows) => new(rows, Of(count), Of(0));
}
