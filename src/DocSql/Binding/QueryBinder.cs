using System.Diagnostics;
using DocSql.Algebra;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Binds a query: its WITH, its body, and the order and the limit of its rows.</summary>
internal static class QueryBinder
{
    public static BoundQuery Bind(BindingContext context, QueryBody body) => body switch
    {
        Query { With: { } with } query => Bind(Declare(context, with), query with { With = null }),
        Query { Body: Select select } query =>
            new SelectBinder(context, context.Dialect?.Prepare(select) ?? select, query).Bind(),
        Query query => Arrange(context, Bind(context, query.Body), query),
        Select select => Bind(context, new Query(null, select, [], null, null)),
        SetOperation operation => SetOperations.Bind(operation, operation.Arms.Map(arm => Bind(context, arm))),
        ValuesBody values => BindValues(context, values),
        _ => throw new UnreachableException(),
    };

    /// <summary>Applies the ORDER BY and the limit of a query to rows that no SELECT of its own gives.</summary>
    public static BoundQuery Arrange(BindingContext context, BoundQuery rows, Query query)
    {
        if (query is { OrderBy: [], Limit: null, Offset: null })
            return rows;

        var binder = new ExpressionBinder(context, new([], rows.Values), "ORDER BY");
        Seq<OrderKey> order = [.. query.OrderBy.SelectMany(item => Ordering.Bind(item, rows.Values, binder))];
        var (plan, cause) = Ordering.Apply(context, rows.Plan, order, query);
        return BoundQuery.Of(plan, rows.Values, rows.Rows ?? cause);
    }

    // A named query sees what its WITH sees, wherever it is used.
    private static BindingContext Declare(BindingContext context, With with)
    {
        if (with.Queries.GroupBy(named => named.Name.Text).FirstOrDefault(same => same.Count() > 1)?.Last().Name is { } twice)
            throw twice.Span.Error(SqlStates.DuplicateAlias, $"{twice} is in WITH twice. Rename one of them.");

        return with.Queries.Aggregate(context, (earlier, named) =>
        {
            BoundQuery BindUse(BindingContext user)
            {
                var inner = user.Expanding(named.Name) with { NamedQueries = earlier.NamedQueries, Outer = earlier.Outer };
                return with.IsRecursive
                    ? new RecursionBinder(inner, named).Bind()
                    : Bind(inner, named.Query).Renamed(named.Columns);
            }

            return earlier with { NamedQueries = [(named.Name, BindUse), .. earlier.NamedQueries] };
        });
    }

    private static BoundQuery BindValues(BindingContext context, ValuesBody values)
    {
        var binder = new ExpressionBinder(context, Scope.Empty, "VALUES");
        var rows = values.Rows.Map(row =>
            BoundQuery.Of(
                Values.OneRow,
                [.. row.Select((value, at) => new NamedValue($"column{at + 1:D}", binder.Bind(value).Value))],
                rows: null));
        return rows is [var only]
            ? only with { AlwaysHasOneRow = true }
            : SetOperations.Concatenate(rows, values.Rows.Map(row => row[0].Span));
    }
}
