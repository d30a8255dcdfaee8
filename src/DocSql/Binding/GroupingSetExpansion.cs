using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Spells ROLLUP, CUBE and GROUPING SETS out as the sets of keys that they stand for.</summary>
internal static class GroupingSetExpansion
{
    private const int MaxSets = 256;

    public static Seq<Seq<Expression>> Expand(Seq<Expression> groupBy) => Product(groupBy.Map(item => (item.Span, Sets(item))));

    private static Seq<Seq<Expression>> Sets(Expression item) => item switch
    {
        GroupingSets sets => [.. sets.Sets.SelectMany(set => Sets(set))],
        CallExpression { Function.Word: "ROLLUP", Arguments: var keys } =>
            [.. Enumerable.Range(0, keys.Count + 1).Reverse().Select(Seq<Expression> (count) => [.. keys[..count].SelectMany(key => Keys(key))])],
        CallExpression { Function.Word: "CUBE", Arguments: var keys } => Product(keys.Map<(Span, Seq<Seq<Expression>>)>(key => (key.Span, [Keys(key), []]))),
        _ => [Keys(item)],
    };

    private static Seq<Expression> Keys(Expression item) => item is RowExpression row ? row.Items : [item];

    private static Seq<Seq<Expression>> Product(Seq<(Span At, Seq<Seq<Expression>> Sets)> factors) =>
        factors.Aggregate<(Span At, Seq<Seq<Expression>> Sets), Seq<Seq<Expression>>>([[]], (sets, factor) => sets.Count * factor.Sets.Count <= MaxSets
            ? [.. sets.SelectMany(left => factor.Sets.Select(Seq<Expression> (right) => [.. left, .. right]))]
            : throw factor.At.Error(SqlStates.TooComplex, $"GROUP BY has more than {MaxSets} grouping sets. List those that are needed."));
}
