using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>
/// Binds the operators that the registry and <see cref="IntervalArithmetic"/> hold. An interval with months is no value, so
/// it is known by how it is written, and taken apart where it meets a date.
/// </summary>
internal sealed class ArithmeticBinder(ExpressionBinder binder)
{
    private static readonly Literal NoTime = Literal.Of(Value.Of(0), BaseType.Interval);

    public static Scalar BindInterval(IntervalLiteral literal) =>
        Coercion.Folded(Coercion.Cast(Literals.Text(TextOf(literal)!), BaseType.Interval), literal.Span);

    public static Call Apply(string symbol, Span span, params Seq<Operand> operands)
    {
        if (!operands.Any(operand => operand.Type.IsTemporal || operand.Type == BaseType.Interval)
            || !IntervalArithmetic.Find(symbol).Any())
        {
            return Overloads.Resolve(symbol, FunctionRegistry.Find(symbol), operands, span);
        }

        // A DATE also fits a TIMESTAMP, and a TIME an INTERVAL, so the closest overloads go first.
        var given = operands.Map(operand =>
            SpellsInterval(operand) ? operand with { Value = operand.To(BaseType.Interval) } : operand);
        var overloads = IntervalArithmetic.Find(symbol)
            .OrderByDescending(function => function.Parameters.Zip(given).Count(pair => pair.First == pair.Second.Type));
        return Overloads.Resolve(symbol, overloads, given, span);
    }

    public Scalar Bind(BinaryExpression binary) => binary switch
    {
        ("+" or "-", var start, var by) when HasMonths(by) && !HasMonths(start) => Move(binder.Bind(start), binary.Operator, by),
        ("+", var by, var start) when HasMonths(by) && !HasMonths(start) => Move(binder.Bind(start), "+", by),
        var (symbol, left, right) => Apply(symbol, binary.Span, binder.Bind(left), binder.Bind(right)),
    };

    // A bare number or clock is left to the overloads, since it may be meant as something else.
    private static bool SpellsInterval(Operand operand) =>
        operand is { Type: BaseType.Text, Value: Literal { Value: { IsNull: false, AsText: var text } } }
        && text.Any(char.IsAsciiLetter) && Intervals.Parse(text) is not null;

    private static string? TextOf(Expression expression) => expression switch
    {
        IntervalLiteral literal => $"{literal.Text} {literal.Unit}",
        TextLiteral text => text.Value,
        CastExpression { Value: TextLiteral text, Type: { Name.Word: "INTERVAL", Sizes: [], Kind: null } } => text.Value,
        _ => null,
    };

    private static IntervalParts? Written(Expression expression) => TextOf(expression) is { } text ? Intervals.Parse(text) : null;

    private static bool HasMonths(Expression expression) => MonthsIn(expression) == true;

    /// <summary>Null unless the expression is made of written intervals, and of factors.</summary>
    private static bool? MonthsIn(Expression expression) => expression switch
    {
        UnaryExpression("-" or "+", var operand) => MonthsIn(operand),
        BinaryExpression("*", var left, var right) => MonthsIn(left) ?? MonthsIn(right),
        BinaryExpression("+" or "-", var left, var right) =>
            MonthsIn(right) is { } second && MonthsIn(left) is { } first ? first || second : null,
        _ => Written(expression) is { } parts ? parts.Months != 0 : null,
    };

    private static Operand Applied(string symbol, Span span, params Seq<Operand> operands) =>
        new(Apply(symbol, span, operands), span);

    // As in PostgreSQL the months go first, so 30 January and a month and a day is 1 March.
    private Scalar Move(Operand start, string symbol, Expression by)
    {
        var (months, time) = Split(symbol == "+" ? by : new UnaryExpression("-", by) { Span = by.Span });
        var from = start.Fits(BaseType.Timestamp) ? start.To(BaseType.Timestamp) : throw start.Span.Error(
            SqlStates.WrongType, $"An interval with months moves a DATE or a TIMESTAMP, not {start.Type.SqlName}. Use days.");
        var moved = DateArithmetic.Add(TimeUnit.Month).Of(months.Value, from);
        Operand result = new(moved with { Type = moved.Type with { Kind = from.Type.Kind } }, start.Span);
        return Evaluators.Known(time.Value) == NoTime.Value ? result.Value : Apply("+", by.Span, result, time);
    }

    private (Operand Months, Operand Time) Split(Expression interval)
    {
        var span = interval.Span;
        Operand Count(long months) => new(Literal.Of(Value.Of(months), BaseType.BigInt), span);

        switch (interval)
        {
            case var _ when !HasMonths(interval):
                return (Count(0), new(binder.Bind(interval).To(BaseType.Interval), span));
            case UnaryExpression(var sign, var operand):
                return sign == "+" ? Split(operand) : Scaled(Split(operand), Count(-1));
            case BinaryExpression("*", var left, var right):
                return HasMonths(left) ? Scaled(Split(left), binder.Bind(right)) : Scaled(Split(right), binder.Bind(left));
            case BinaryExpression(var symbol, var left, var right):
                var (first, second) = (Split(left), Split(right));
                return (Applied(symbol, span, first.Months, second.Months), Applied(symbol, span, first.Time, second.Time));
            default:
                var parts = Written(interval)!.Value;
                return BaseType.Integer.Holds(parts.Months) && BaseType.Interval.Holds(parts.Milliseconds)
                    ? (Count((long)parts.Months), new(NoTime with { Value = Value.Of((long)parts.Milliseconds) }, span))
                    : throw span.Error(SqlStates.DateTimeOverflow, "This interval is too long. The years run from 1 to 9999.");
        }
    }

    private static (Operand Months, Operand Time) Scaled((Operand Months, Operand Time) parts, Operand factor)
    {
        if (!factor.Fits(BaseType.BigInt))
        {
            throw factor.Span.Error(
                SqlStates.WrongType, $"Months are multiplied by integers, not {factor.Type.SqlName}. Convert it with CAST.");
        }

        var time = parts.Time.Value == NoTime ? parts.Time : Applied("*", factor.Span, parts.Time, factor);
        return (Applied("*", factor.Span, parts.Months, factor), time);
    }
}
