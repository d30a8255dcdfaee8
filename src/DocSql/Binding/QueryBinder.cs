using System.Diagnostics;
using System.Globalization;
using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>A column of a result, and the stored one that it shows, if it is just that.</summary>
internal sealed record ResultColumn(string Name, SqlType Type, TableMapping? Table = null, ColumnMapping? Origin = null)
{
    /// <summary>Whether it is one of the columns that together tell the rows of the result apart.</summary>
    public bool IsKey { get; init; }
}

internal sealed record BoundQuery(Project Plan, Seq<ResultColumn> Columns);

/// <summary>Binds one SELECT, clause by clause in the order in which they apply.</summary>
internal sealed class QueryBinder(BindingContext context, Query query)
{
    private readonly Select _select = query.Body;
    private readonly SourceBinder _sources = new(context);
    private readonly Grouping _grouping = new();

    public BoundQuery Bind()
    {
        var (plan, scope) = _sources.Bind(_select.From);
        var rows = new ExpressionBinder(context, scope, "WHERE");
        var where = rows.BindTest(_select.Where);
        if (context.StrictJoins)
            KeyCheck.Require(_sources.Tables, [.. _sources.Conditions, where]);
        plan = plan.Where(where.Conjuncts);

        Seq<ValueItem> aliases = [.. _select.Items.OfType<ValueItem>().Where(item => item.Alias is not null)];
        foreach (var key in _select.GroupBy)
            _grouping.AddKey(BindKey(key, rows with { Clause = "GROUP BY", Aliases = aliases }));

        var groups = rows with { Grouping = _grouping };
        Seq<NamedValue> items = [.. _select.Items.SelectMany(item => BindItem(item, groups))];
        var columns = WithKeys(items.Map(Describe));
        var having = (groups with { Aliases = aliases }).BindTest(_select.Having);
        Seq<OrderKey> order = [.. query.OrderBy.SelectMany(item => BindOrder(item, items, groups with { Aliases = aliases }))];

        void Restate(Grouping grouping, Action<Column, Span?> onUngrouped)
        {
            items = items.Map(item => item with { Value = grouping.Restate(item.Value, onUngrouped) });
            order = order.Map(key => key with { Value = grouping.Restate(key.Value, onUngrouped) });
        }

        if (_select.GroupBy is not [] || _select.Having is not null || _grouping.HasAggregates)
        {
            Restate(_grouping, RequireDependent);
            having = _grouping.Restate(having, RequireDependent);
            plan = _grouping.Over(plan).Where(having.Conjuncts);
        }

        if (_select.IsDistinct)
        {
            var distinct = new Grouping();
            foreach (var item in items)
                distinct.AddKey(item.Value);
            Restate(distinct, (column, _) => throw query.OrderBy[0].Span.Error(
                SqlStates.Grouping, $"With DISTINCT, ORDER BY can use only what is selected. Add {Name.Quote(column.Name)} to the select list."));
            plan = distinct.Over(plan);
        }

        plan = BindLimit(order is [] ? plan : new Sort(plan, order));
        return new(
            new(plan, items.Map(item => Definition.Of(item.Name, item.Value))),
            [.. columns.Zip(items, (column, item) => column with { Type = item.Value.Type })]);
    }

    private Seq<NamedValue> BindItem(SelectItem item, ExpressionBinder binder) => item switch
    {
        StarItem when _select.From is null => throw item.Span.Error(SqlStates.Syntax, "* needs a FROM clause."),
        StarItem star => star.Table is null ? binder.Scope.Columns : binder.Scope.Table(star.Table).Columns,
        ValueItem value => [new(value.Alias?.Text ?? NameOf(value.Value, binder.Scope), binder.Bind(value.Value).Value)],
        _ => throw new UnreachableException(),
    };

    private static string NameOf(Expression value, Scope scope) =>
        value is NameExpression { Parts: var parts } && (parts.Count > 1 || scope.Has(parts[0])) ? scope.Column(parts).Name : value.Span.Text;

    private Scalar BindKey(Expression key, ExpressionBinder binder)
    {
        if (key is not NumberLiteral position)
            return binder.Bind(key).Value;

        // Only the item at that position is bound here, since the others may hold aggregates.
        Seq<Func<Scalar>> items = [.. _select.Items.SelectMany(item => item is ValueItem value
            ? [() => (binder with { Aliases = [] }).Bind(value.Value).Value]
            : BindItem(item, binder).Map<Func<Scalar>>(column => () => column.Value))];
        return At(position, items)();
    }

    private static Seq<OrderKey> BindOrder(OrderItem order, Seq<NamedValue> items, ExpressionBinder binder)
    {
        var value = order.Value switch
        {
            NumberLiteral position => At(position, items).Value,
            NameExpression { Parts: [var name] } when name.Matches(items, item => item.Name) is [var first, ..] matches =>
                matches.TrueForAll(match => match.Value == first.Value)
                    ? first.Value
                    : throw name.Span.Error(SqlStates.AmbiguousColumn, $"Several result columns are called {name}. Qualify it, or order by position."),
            var other => binder.Bind(other).Value,
        };

        var key = new OrderKey(value, order.IsDescending);
        return order.NullsFirst == order.IsDescending ? [new(Forms.IsNull.Of(value), order.IsDescending), key] : [key];
    }

    private static T At<T>(NumberLiteral position, Seq<T> items) =>
        int.TryParse(position.Text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= items.Count
            ? items[number - 1]
            : throw position.Span.Error(SqlStates.UnknownColumn, $"There is no result column {position.Text}. They run from 1 to {items.Count}.");

    private Rel BindLimit(Rel plan)
    {
        Scalar Count(Expression? number, string clause) =>
            number is null ? Literal.Null(BaseType.BigInt) : new ExpressionBinder(context, Scope.Empty, clause).Bind(number).To(BaseType.BigInt);

        return query is { Limit: null, Offset: null } ? plan : new Limit(plan, Count(query.Limit, "LIMIT"), Count(query.Offset, "OFFSET"));
    }

    // Grouping by a table's whole key fixes its other columns too.
    private void RequireDependent(Column column, Span? use)
    {
        var scan = TableOf(column);
        var key = scan is null ? [] : Enumerable.Range(0, scan.Table.Path.Arrays.Count + 1).Select(scan.KeyColumn).ToList();
        if (key is [] || !key.TrueForAll(part => part is { Type.IsNullable: false } && _grouping.IsKey(part)))
        {
            throw (use ?? _select.Span).Error(
                SqlStates.Grouping, $"{Name.Quote(column.Name)} can differ within a group. Add it to GROUP BY, or put it in an aggregate such as MIN.");
        }
    }

    private ResultColumn Describe(NamedValue item) => item.Value is ColumnRef { Column: var column } && TableOf(column) is { } scan
        ? new(item.Name, item.Value.Type, scan.Table, scan.Table.Columns.First(origin => origin.Name == column.Name))
        : new(item.Name, item.Value.Type);

    // A join repeats the rows of its tables, and so their keys.
    private Seq<ResultColumn> WithKeys(Seq<ResultColumn> columns)
    {
        var key = _sources.Tables is [var only] ? only.Scan.Table.Columns.Where(column => column.KeyLevel is not null).ToList() : [];
        return key.TrueForAll(part => !part.Type.IsNullable && columns.Any(column => column.Origin == part))
            ? columns.Map(column => column with { IsKey = key.Contains(column.Origin!) })
            : columns;
    }

    private TableScan? TableOf(Column column) => _sources.Tables.Select(table => table.Scan).FirstOrDefault(scan => scan.Columns.Contains(column));
}
