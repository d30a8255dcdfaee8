using System.Globalization;
using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>ORDER BY, LIMIT and OFFSET.</summary>
internal static class Ordering
{
    /// <summary>An item that may be the position or the name of a result column.</summary>
    public static Seq<OrderKey> Bind(OrderItem order, Seq<NamedValue> items, ExpressionBinder binder) =>
        Keys(order, order.Value switch
        {
            NumberLiteral position => At(position, items).Value,
            NameExpression { Parts: [var name] } when name.Matches(items, item => item.Name) is [var first, ..] matches =>
                matches.TrueForAll(match => match.Value == first.Value) ? first.Value : throw name.Span.Error(
                    SqlStates.AmbiguousColumn, $"Several result columns are called {name}. Qualify it, or order by position."),
            var other => binder.Bind(other).Value,
        });

    /// <summary>The order within an aggregate or a window.</summary>
    public static Seq<OrderKey> Bind(Seq<OrderItem> order, ExpressionBinder binder) =>
        [.. order.SelectMany(item => Keys(item, binder.Bind(item.Value).Value))];

    public static T At<T>(NumberLiteral position, Seq<T> items) =>
        int.TryParse(position.Text, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
        && number >= 1 && number <= items.Count
            ? items[number - 1]
            : throw position.Span.Error(
                SqlStates.UnknownColumn, $"There is no result column {position.Text}. They run from 1 to {items.Count}.");

    /// <returns>The plan, and why its rows are now sensitive if they are.</returns>
    public static (Rel Plan, Sensitivity? Cause) Apply(BindingContext context, Rel plan, Seq<OrderKey> order, Query query)
    {
        Scalar Count(Expression? number, string clause) => number is null
            ? Literal.Null(BaseType.BigInt)
            : new ExpressionBinder(context with { Outer = null }, Scope.Empty, clause).Bind(number).To(BaseType.BigInt);

        var sorted = order is [] ? plan : new Sort(plan, order);
        var cause = Scalars.SensitivityOf(order.Select(key => key.Value))?.Via("ORDER BY");
        if (query is { Limit: null, Offset: null })
            return (sorted, cause);

        var limit = new Limit(sorted, Count(query.Limit, "LIMIT"), Count(query.Offset, "OFFSET"));
        return (limit, cause ?? Scalars.SensitivityOf(limit.Count, limit.Offset)?.Via("LIMIT"));
    }

    // NULL is the least value, so the other placement needs a key of its own.
    private static Seq<OrderKey> Keys(OrderItem order, Scalar value) => order.NullsFirst == order.IsDescending
        ? [new(Forms.IsNull.Of(value), order.IsDescending), new(value, order.IsDescending)]
        : [new(value, order.IsDescending)];
}
