using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Binds a call with OVER.</summary>
internal sealed class WindowBinder(ExpressionBinder binder, CallExpression call)
{
    private static readonly SqlType Count = new(BaseType.BigInt, IsNullable: false);
    private static readonly SqlType Share = new(BaseType.Double, IsNullable: false);

    private readonly string _name = call.Function.Text.ToUpperInvariant();
    private readonly ExpressionBinder _rows = binder with { Windowing = null, Clause = "another window function" };

    public static Seq<string> Names { get; } =
    [
        "ROW_NUMBER", "RANK", "DENSE_RANK", "PERCENT_RANK", "CUME_DIST", "NTILE",
        "LAG", "LEAD", "FIRST_VALUE", "LAST_VALUE", "NTH_VALUE",
    ];

    public Scalar Bind()
    {
        if (call.Over is null || _name == "GROUPING" || !Names.Concat(AggregateBinder.Names).Contains(_name))
        {
            throw call.Span.Error(
                SqlStates.BadWindow, call.Over is null ? $"{_name} needs OVER (…)." : $"{_name} does not take OVER.");
        }
        if (binder.Windowing is not { } windowing)
        {
            throw call.Span.Error(
                SqlStates.BadWindow, $"A window function cannot stand in {binder.Clause}. Compute it in a subquery in FROM.");
        }
        if (call.OrderBy is not [] || (Names.Contains(_name) && call is not { IsDistinct: false, IsStar: false, Filter: null }))
        {
            throw call.Span.Error(
                SqlStates.BadWindow, $"With OVER, {_name} takes only plain arguments. Put the order in the window.");
        }

        var spec = windowing.Resolve(call.Over);
        var partition = spec.PartitionBy.Map(key => Grouping.KeyOf(_rows.Bind(key).Value));
        var (order, frame) = (Ordering.Bind(spec.OrderBy, _rows), BindFrame(spec));
        var reaches = new[] { frame.Start.Reach, frame.End.Reach }.OfType<Scalar>();
        var cause = Scalars.SensitivityOf([.. partition, .. order.Select(key => key.Value), .. reaches]);

        Scalar Add(WindowFunction function, SqlType type, Seq<Scalar> arguments, AggregateFunction? aggregate = null)
        {
            var gainsNull = binder.Grouping is { HasSeveralSets: true } && arguments is not [] && _name != "COUNT";
            var column = new Column(
                call.Span.Text, type.OrNull(gainsNull).Tainted(Scalars.SensitivityOf(arguments)).Tainted(cause?.Via("OVER")));
            return windowing.Add(partition, order, new(column, function, arguments, frame) { Aggregate = aggregate });
        }

        if (!Names.Contains(_name))
        {
            return new AggregateBinder(binder, call).Bind(_rows, !frame.HoldsCurrentRow, total =>
                Add(
                    WindowFunction.Aggregate,
                    total.Column.Type,
                    [total.Argument],
                    total.IsDistinct ? total.Function.OfDistinct() : total.Function));
        }

        return (_name, call.Arguments.Map(_rows.Bind)) switch
        {
            ("ROW_NUMBER", []) => Add(WindowFunction.RowNumber, Count, []),
            ("RANK", []) => Add(WindowFunction.Rank, Count, []),
            ("DENSE_RANK", []) => Add(WindowFunction.DenseRank, Count, []),
            ("PERCENT_RANK", []) => Add(WindowFunction.PercentRank, Share, []),
            ("CUME_DIST", []) => Add(WindowFunction.CumeDist, Share, []),
            ("NTILE", [var n]) when n.To(BaseType.BigInt) is var count =>
                Add(WindowFunction.Ntile, Count.OrNull(count.Type.IsNullable), [count]),
            ("FIRST_VALUE", [{ Value: var x }]) =>
                Add(WindowFunction.Nth, x.Type.OrNull(!frame.HoldsCurrentRow), [x, Literals.Integer(1)]),
            ("LAST_VALUE", [{ Value: var x }]) => Add(WindowFunction.Last, x.Type.OrNull(!frame.HoldsCurrentRow), [x]),
            ("NTH_VALUE", [{ Value: var x }, var n]) => Add(WindowFunction.Nth, x.Type.OrNull(), [x, n.To(BaseType.BigInt)]),
            ("LAG" or "LEAD", { Count: >= 1 and <= 3 } given) when Shift(given) is [var x, var steps, var otherwise] shift =>
                Add(WindowFunction.Shift, Scalars.Either(x, otherwise).OrNull(steps.Type.IsNullable), shift),
            _ => throw CallBinder.WrongCount(call),
        };
    }

    private Seq<Scalar> Shift(Seq<Operand> given)
    {
        var steps = given.Count > 1 ? given[1].To(BaseType.BigInt) : Literals.Integer(1);
        var values = Coercion.Unify([given[0], given.ElementAtOrDefault(2) ?? new(Literal.Null(BaseType.Null), call.Span)]);
        return [values[0], _name == "LAG" ? Arithmetic.Negate(BaseType.BigInt).Of(steps) : steps, values[1]];
    }

    // A TIME would go round midnight, and a frame must not.
    private Expression Unwrapped(Expression key) => _rows.Bind(key).Type == BaseType.Time
        ? new CastExpression(key, new(new("INTERVAL", IsQuoted: false, key.Span)), OrNull: false) { Span = key.Span }
        : key;

    private Frame BindFrame(WindowSpec spec)
    {
        if (spec.Frame is not var (unit, start, end))
            return Frame.Default;
        if (start.Direction > end.Direction || start is (1, null) || end is (-1, null))
            throw spec.Frame.Span.Error(SqlStates.BadWindow, "This frame starts after it ends. Swap its edges.");

        return new(unit, Bind(start), Bind(end));

        Edge Bind(FrameEdge edge) => new(edge.Direction, (edge.Distance, unit, spec.OrderBy) switch
        {
            (null, _, _) => null,
            (UnaryExpression { Operator: "-" } or IntervalLiteral { Text: ['-', ..] } or TruthLiteral, _, _) =>
                throw edge.Distance.Span.Error(SqlStates.BadArgument, "The distance of a frame's edge must be 0 or more."),
            (var count, not FrameUnit.Range, _) =>
                new ExpressionBinder(binder.Context, Scope.Empty, "a frame").Bind(count).To(BaseType.BigInt),
            (var distance, _, [var key]) when _rows.Bind(key.Value).Type != BaseType.Mixed => _rows.Bind(
                new BinaryExpression(edge.Direction < 0 == key.IsDescending ? "+" : "-", Unwrapped(key.Value), distance)
                {
                    Span = distance.Span,
                }).Value,
            _ => throw edge.Distance.Span.Error(
                SqlStates.BadWindow, "RANGE with a distance needs ORDER BY one number or time. Use ROWS."),
        });
    }
}
