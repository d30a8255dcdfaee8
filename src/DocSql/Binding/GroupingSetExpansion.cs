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
        CallExpression { Function.Word: "ROLLUP", Arguments: var keys } => Rollup(keys),
        CallExpression { Function.Word: "CUBE", Arguments: var keys } => Cube(keys),
        _ => [Keys(item)],
    };

    private static Seq<Seq<Expression>> Rollup(Seq<Expression> keys)
    {
        Seq<Expression> First(int count) => [.. keys[..count].SelectMany(key => Keys(key))];

        return [.. Enumerable.Range(0, keys.Count + 1).Reverse().Select(First)];
    }

    private static Seq<Seq<Expression>> Cube(Seq<Expression> keys) =>
        Product(keys.Map<(Span, Seq<Seq<Expression>>)>(key => (key.Span, [Keys(key), []])));

    private static Seq<Expression> Keys(Expression item) => item is RowExpression row ? row.Items : [item];

    private static Seq<Seq<Expression>> Product(Seq<(Span At, Seq<Seq<Expression>> Sets)> factors)
    {
        Seq<Seq<Expression>> product = [[]];
        foreach (var (at, sets) in factors)
        {
            if (product.Count * sets.Count > MaxSets)
            {
                throw at.Error(
                    SqlStates.TooComplex, $"GROUP BY has more than {MaxSets} grouping sets. List those that are needed.");
            }

            product = [.. product.SelectMany(left => sets.Select(Seq<Expression> (right) => [.. left, .. right]))];
        }

        return product;
    }
}
