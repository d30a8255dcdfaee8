using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Binds a call of an aggregate, over a group or over a window.</summary>
internal sealed class AggregateBinder(ExpressionBinder binder, CallExpression call)
{
    private const string Noise = "_NOISE";

    private readonly string _name = call.Function.Text.ToUpperInvariant().Replace(Noise, "");
    private readonly bool _asksForNoise = call.Function.Text.EndsWith(Noise, StringComparison.OrdinalIgnoreCase);

    public static Seq<string> Names { get; } =
    [
        "COUNT", "SUM", "AVG", "MIN", "MAX", "BOOL_AND", "EVERY", "BOOL_OR", "STRING_AGG", "GROUP_CONCAT", "GROUPING",
        "VARIANCE", "VAR_SAMP", "VAR_POP", "STDDEV", "STDDEV_SAMP", "STDDEV_POP",
        "COUNT_NOISE", "SUM_NOISE", "AVG_NOISE", "STDDEV_NOISE", "VARIANCE_NOISE",
    ];

    public Scalar Bind()
    {
        if (binder.Grouping is not { } grouping)
        {
            throw call.Span.Error(
                SqlStates.Grouping, $"{_name} cannot stand in {binder.Clause}. Aggregates go in SELECT, HAVING and ORDER BY.");
        }

        var rows = binder with { Grouping = null, Windowing = null, Clause = "another aggregate" };
        if (_name == "GROUPING" && call.Arguments.Count is > 0 and < 32)
            return grouping.Indicate(call.Arguments.Map(rows.Bind));

        return Bind(rows, grouping.MayBeEmpty || grouping.IsOfPeople, aggregate =>
        {
            var columns = binder.Scope.Tables.SelectMany(table => table.Columns).Concat(binder.Scope.Columns)
                .SelectMany(column => column.Value.References).ToHashSet();
            return !aggregate.Argument.References.Any() || aggregate.Argument.References.Any(columns.Contains)
                ? grouping.Add(aggregate)
                : throw call.Span.Error(
                    SqlStates.NotSupported,
                    $"This {_name} is of the outer query's columns alone. Compute it there, in a subquery in FROM.");
        });
    }

    /// <param name="rows">Binds the arguments.</param>
    /// <param name="mayBeEmpty">Whether it can be given no rows.</param>
    /// <param name="add">Puts the call into the plan, and gives its result.</param>
    public Scalar Bind(ExpressionBinder rows, bool mayBeEmpty, Func<AggregateCall, Scalar> add)
    {
        var (function, argument) = Choose(rows);
        var value = call.Filter is null ? argument : Scalars.When(rows.BindTest(call.Filter), argument);
        var order = _name is "STRING_AGG" or "GROUP_CONCAT" ? Ordering.Bind(call.OrderBy, rows) : [];
        var isNullable = _asksForNoise
            || (_name != "COUNT" && (mayBeEmpty || value.Type.IsNullable || function.Name == "VAR_SAMP"));
        function = _asksForNoise ? function.Noise : function;
        var type = new SqlType(function.Returns, isNullable)
        {
            Numbers = function.Picks ? argument.Type.Numbers : null,
            Kind = _name is "SUM" or "AVG" or "MIN" or "MAX" ? argument.Type.Kind : null,
            Sensitivity = Scalars.SensitivityOf([value, .. order.Select(key => key.Value)])?.Via(_name),
        };

        var result = add(new(new(call.Span.Text, type), function, value, call.IsDistinct && !function.Picks)
        {
            Order = order,
            Written = new(call.Span),
        });
        return _name switch
        {
            // A sum that the anonymizer withholds is not 0.
            "SUM" when binder.Context.EmptySumIsZero && binder.Grouping?.IsOfPeople != true =>
                Forms.Coalesce(type.Base).Of(result, Zero(type.Base)),
            ['S', 'T', 'D', ..] => FunctionRegistry.Find("SQRT").First().Of(result) with { Type = result.Type },
            _ => result,
        };
    }

    private (AggregateFunction Function, Scalar Argument) Choose(ExpressionBinder rows)
    {
        if (call.IsStar && _name == "COUNT")
            return (AggregateFunction.Count, Literal.True);

        return (_name, call.Arguments.Map(rows.Bind)) switch
        {
            ("COUNT", [var x]) => (AggregateFunction.Count, call.IsDistinct ? Grouping.KeyOf(x.Value) : x.Value),
            ("MIN", [var x]) => (AggregateFunction.Min(x.Type), x.Value),
            ("MAX", [var x]) => (AggregateFunction.Max(x.Type), x.Value),
            ("BOOL_AND" or "EVERY", [var x]) => (AggregateFunction.Min(BaseType.Boolean), x.AsTest()),
            ("BOOL_OR", [var x]) => (AggregateFunction.Max(BaseType.Boolean), x.AsTest()),
            ("SUM" or "AVG", [{ Type: BaseType.Interval } x]) => (IntervalTotal.Of(average: _name == "AVG"), x.Value),
            ("SUM", [var x]) when Number(x) is var n => (AggregateFunction.Sum(n.Type.Base), n),
            ("AVG", [var x]) when Number(x) is var n => (AggregateFunction.Average(n.Type.Base), n),
            ("GROUP_CONCAT", [var x]) => (AggregateFunction.JoinedBy(","), x.AsText()),
            ("STRING_AGG" or "GROUP_CONCAT", [var x, var separator]) =>
                (AggregateFunction.JoinedBy(Separator(separator)), x.AsText()),
            (['V', ..] or ['S', 'T', 'D', ..], [var x]) => (
                AggregateFunction.Variance(ofSample: !_name.EndsWith("_POP", StringComparison.Ordinal)),
                Coercion.Cast(Number(x), BaseType.Double)),
            _ => throw CallBinder.WrongCount(call),
        };
    }

    private static Scalar Zero(BaseType type) =>
        type == BaseType.Interval ? Literal.Of(Value.Of(0), type) : Coercion.Cast(Literals.Integer(0), type);

    private static string Separator(Operand separator) =>
        Literals.Constant(separator with { Value = separator.To(BaseType.Text) }).Value is { IsNull: false } text
            ? text.AsText
            : "";

    private Scalar Number(Operand argument)
    {
        var type = argument.AsNumber().Type is { IsNumber: true } number ? number : BaseType.Integer;
        return argument.Fits(type)
            ? argument.To(type)
            : throw argument.Span.Error(
                SqlStates.WrongType, $"{_name} takes numbers, not {argument.Type.SqlName}. Convert it with CAST or TRY_CAST.");
    }
}
