using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Binds a query that stands in an expression.</summary>
internal sealed class SubqueryBinder(ExpressionBinder binder, Query query)
{
    private const string Step = "a subquery";

    private readonly BoundQuery _rows = QueryBinder.Bind(binder.Context with { Outer = binder with { Aliases = [] } }, query);

    private Operand Value => _rows.Values is [var only]
        ? new(only.Value, query.Span)
        : throw query.Span.Error(SqlStates.Syntax, $"This subquery has {_rows.Columns.Count} columns, and one is needed.");

    public Scalar Exists() => Exists(_rows.Plan, _rows.Sensitivity);

    public Scalar Single(IfNothing? ifNothing)
    {
        var throws = ifNothing is { Value: null } || (ifNothing is null && binder.RequiresRows);
        var values = Coercion.Unify(
            [Value, ifNothing?.Value is { } given ? binder.Bind(given) : new(Literal.Null(BaseType.Null), query.Span)]);
        var (value, fallback) = (values[0], values[1]);
        var type = value.Type.Via(Step);
        if (ifNothing is { OrNull: true })
            return Forms.Coalesce(type.Base).Of(Single(value, Literal.Null(type.Base), type.OrNull()), fallback);

        var noRow = query.Span.Error(SqlStates.NoRows, "This subquery gave no row. Say what it is then with IF NOTHING.");
        return throws || (ifNothing is null && _rows.AlwaysHasOneRow)
            ? Single(value, Failures.Of(type.Base, noRow).Of(), type)
            : Single(value, fallback, Scalars.Either(value, fallback).Via(Step));
    }

    /// <summary>ALL is true unless ANY of the opposite comparison is.</summary>
    public Scalar Quantified(Expression sought, ScalarFunction comparison, bool isAll)
    {
        var test = isAll ? comparison.Form.Negated : comparison;
        var any = sought is RowExpression row ? AnyRow(row, test) : Any(binder.Bind(sought), test);
        return isAll ? Forms.Not.Of(any) : any;
    }

    private static Subquery Exists(Rel plan, Sensitivity? cause) =>
        Subquery.Exists(plan) with { Type = Literal.True.Type.Tainted(cause?.Via("EXISTS")) };

    private static Project Giving(Rel plan, Scalar value) => new(plan, [Definition.Of("value", value)]);

    private Subquery Single(Scalar value, Scalar fallback, SqlType type) =>
        new(SubqueryKind.Single, Giving(_rows.Plan, value), fallback, type);

    private Scalar Any(Operand sought, ScalarFunction comparison)
    {
        var test = ExpressionBinder.Compare(comparison, sought, Value);
        var type = test.Type.OrNull(binder.Grouping is { HasSeveralSets: true }).Via(Step);
        if (ExpressionBinder.OrdersMixed(comparison, sought, Value))
            return OfSomeRow(test, type);

        var (x, y) = (test.Arguments[0], test.Arguments[1]);
        if (comparison.Form == Form.Equal)
            return new Subquery(SubqueryKind.In, Giving(_rows.Plan, y), x, type);

        // Only the extremes matter, so the rows are read once and not once for each outer row.
        Scalar Of(AggregateFunction function, Scalar argument, bool isNullable)
        {
            var result = new Column(function.Name, new(function.Returns, isNullable));
            var total = new Aggregate(_rows.Plan, [], [new(result, function, argument, IsDistinct: false)]);
            return new Subquery(
                SubqueryKind.Single, Giving(total, result.Ref), Literal.Null(function.Returns), result.Type.OrNull());
        }

        var (least, greatest) = (
            Of(AggregateFunction.Min(y.Type.Base), y, true), Of(AggregateFunction.Max(y.Type.Base), y, true));
        var holds = comparison.Form switch
        {
            Form.Greater or Form.GreaterOrEqual => comparison.Of(x, least),
            Form.Less or Form.LessOrEqual => comparison.Of(x, greatest),
            _ => Scalars.Or(comparison.Of(x, least), comparison.Of(x, greatest)),
        };
        var isUnknown = Scalars.Or(
            Exists(new Filter(_rows.Plan, Forms.IsNull.Of(y)), cause: null), Scalars.And(
                Forms.IsNull.Of(x), Exists(_rows.Plan, cause: null)));
        return Truth(holds, isUnknown, type);
    }

    private Call AnyRow(RowExpression row, ScalarFunction comparison)
    {
        if (comparison.Form != Form.Equal || row.Items.Count != _rows.Columns.Count)
        {
            throw row.Span.Error(
                SqlStates.Syntax,
                $"Several values can be compared only by IN, with as many as the subquery's {_rows.Columns.Count} columns.");
        }

        var equal = Scalars.And([.. row.Items.Zip(_rows.Values, (item, column) =>
            ExpressionBinder.Compare(Forms.Equal, binder.Bind(item), new(column.Value, query.Span)))]);
        return OfSomeRow(equal, equal.Type.Via(Step));
    }

    private Call OfSomeRow(Scalar test, SqlType type) =>
        Truth(Exists(new Filter(_rows.Plan, test), null), Exists(new Filter(_rows.Plan, Forms.IsNull.Of(test)), null), type);

    // Written with AND and OR, so that in a WHERE the part that can only be NULL falls away.
    private static Call Truth(Scalar holds, Scalar isUnknown, SqlType type)
    {
        var unknown = type.IsNullable ? Scalars.And(Literal.Null(BaseType.Boolean), isUnknown) : Literal.False;
        return Forms.Or.Of(Scalars.And(holds, holds.IsNotNull), unknown) with { Type = type };
    }
}
