using System.Diagnostics;
using DocSql.Algebra;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Binds one SELECT, clause by clause in the order in which they apply.</summary>
/// <param name="context">The catalog and the enclosing queries.</param>
/// <param name="select">The SELECT.</param>
/// <param name="query">Its ORDER BY and limit, which can use more than the select list.</param>
internal sealed class SelectBinder(BindingContext context, Select select, Query query)
{
    private readonly SourceBinder _sources = new(context);
    private readonly Grouping _grouping = new();
    private readonly Windowing _windowing = new(select.Windows);
    private Seq<NamedValue> _items;
    private Seq<OrderKey> _order;
    private Sensitivity? _rows;

    public BoundQuery Bind()
    {
        var (plan, scope) = _sources.Bind(select.From);
        _grouping.IsOfPeople = plan.Nodes.Any(node => node is TableScan { Table.UserId: not null });
        var rows = new ExpressionBinder(context, scope, "WHERE");
        var where = rows.BindTest(select.Where);
        if (context.StrictJoins)
            KeyCheck.Require(_sources.Tables, [.. _sources.Conditions, where]);

        _rows = _sources.Sensitivity;
        plan = plan.Where(Deciding("WHERE", where)[0].Conjuncts);

        Seq<ValueItem> aliases = [.. select.Items.OfType<ValueItem>().Where(item => item.Alias is not null)];
        var written = GroupingSetExpansion.Expand(select.GroupBy);

        // A key is NULL in a set that leaves it out, and a subquery that reads it must allow for that.
        if (written.Count > 1)
            rows = rows with { Scope = scope.OrNull() };
        var sets = written.Map(set => set.Map(key => BindKey(key, rows with { Clause = "GROUP BY", Aliases = aliases })));
        _grouping.GroupBy(sets.Map(set => Deciding("GROUP BY", set)));

        var groups = rows with { Grouping = _grouping, Windowing = _windowing };
        _items = [.. select.Items.SelectMany(item => BindItem(item, groups))];
        var origins = ResultOrigins.Of(_items, _sources);
        var having = (groups with { Aliases = aliases, Windowing = null, Clause = "HAVING" }).BindTest(select.Having);
        _order = [.. query.OrderBy.SelectMany(item => Ordering.Bind(item, _items, groups with { Aliases = aliases }))];

        var isGrouped = select.GroupBy is not [] || select.Having is not null || _grouping.HasAggregates;
        plan = _windowing.Over(isGrouped ? Group(plan, Deciding("HAVING", having)[0]) : plan);
        (plan, var cause) = Ordering.Apply(context, select.IsDistinct ? Deduplicate(plan) : plan, _order, query);

        var items = _grouping.IsOfPeople && !isGrouped ? _items.Map(item => item.OrNull()) : _items;
        var bound = BoundQuery.Of(plan, items, _rows ?? cause);
        return bound with
        {
            Plan = bound.Plan with { Written = new(select.Span) },
            Columns = [.. origins.Zip(bound.Columns, (origin, column) => origin with { Type = column.Type })],
            AlwaysHasOneRow = select is { GroupBy: [], Having: null } && query is { Limit: null, Offset: null }
                && (isGrouped || select is { From: null, Where: null }),
        };
    }

    /// <summary>Notes values that decide which rows there are.</summary>
    private Seq<Scalar> Deciding(string clause, params Seq<Scalar> values)
    {
        _rows ??= Scalars.SensitivityOf(values)?.Via(clause);
        return values;
    }

    private Rel Group(Rel plan, Scalar having)
    {
        var ungrouped = plan.OutputSet;
        Scalar Restate(Scalar value) => _grouping.Restate(value, ungrouped, RequireDependent);

        RestateResults(Restate);
        _windowing.Restate(Restate);
        var test = Restate(having);
        return _grouping.Over(plan).Where(test.Conjuncts);
    }

    private Rel Deduplicate(Rel plan)
    {
        var (distinct, columns) = (new Grouping { IsOfPeople = _grouping.IsOfPeople }, plan.OutputSet);
        distinct.GroupBy([Deciding("DISTINCT", _items.Map(item => item.Value))]);
        RestateResults(value => distinct.Restate(value, columns, (column, _) => throw query.OrderBy[0].Span.Error(
            SqlStates.Grouping,
            $"With DISTINCT, ORDER BY can use only what is selected. Add {Name.Quote(column.Name)} to the select list.")));
        return distinct.Over(plan);
    }

    private void RestateResults(Func<Scalar, Scalar> restate)
    {
        _items = _items.Map(item => item with { Value = restate(item.Value) });
        _order = _order.Map(key => key with { Value = restate(key.Value) });
    }

    private Seq<NamedValue> BindItem(SelectItem item, ExpressionBinder binder) => item switch
    {
        StarItem when select.From is null => throw item.Span.Error(SqlStates.Syntax, "* needs a FROM clause."),
        StarItem star => star.Table is null ? binder.Scope.Columns : binder.Scope.Table(star.Table).Columns,
        ValueItem value => [new(value.Alias?.Text ?? NameOf(value.Value, binder.Scope), binder.Bind(value.Value).Value)],
        _ => throw new UnreachableException(),
    };

    private static string NameOf(Expression value, Scope scope) => value is not NameExpression { Parts: var parts }
        ? value.Span.Text
        : scope.Claims(parts) ? scope.Column(parts).Name : parts[^1].Text;

    private Scalar BindKey(Expression key, ExpressionBinder binder)
    {
        if (key is not NumberLiteral position)
            return binder.Bind(key).Value;

        // Only the item at that position is bound here, since the others may hold aggregates.
        Seq<Func<Scalar>> items = [.. select.Items.SelectMany(item => item is ValueItem value
            ? [() => (binder with { Aliases = [] }).Bind(value.Value).Value]
            : BindItem(item, binder).Map<Func<Scalar>>(column => () => column.Value))];
        return Ordering.At(position, items)();
    }

    // Grouping by a table's whole key fixes its other columns too.
    private void RequireDependent(Column column, Span? use)
    {
        if (_sources.TableOf(column)?.Key is not { } key || !key.All(part => _grouping.IsInEverySet(part.Ref)))
        {
            throw (use ?? select.Span).Error(
                SqlStates.Grouping,
                $"{Name.Quote(column.Name)} can differ within a group. "
                + "Add it to GROUP BY, or put it in an aggregate such as MIN.");
        }
    }
}
