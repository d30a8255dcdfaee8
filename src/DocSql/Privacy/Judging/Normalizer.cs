using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Optimizer;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

/// <summary>
/// Restates an expression over stored columns and constants, in one spelling. What runs is computed from this form, so a rule
/// cannot judge one thing while the server is sent another.
/// </summary>
/// <param name="valueOf">Gives the values of parameters and variables, and the time.</param>
/// <param name="notify">Is told of each constant that is changed.</param>
internal sealed class Normalizer(Func<Parameter, Value> valueOf, Action<string> notify)
{
    // A column that each layer of subqueries uses twice would double with each.
    private const int MaxCalls = 1000;

    private static readonly Dictionary<string, string> DateFunctions = new()
    {
        ["EXTRACT_YEAR"] = "YEAR",
        ["EXTRACT_QUARTER"] = "QUARTER",
        ["EXTRACT_MONTH"] = "MONTH",
        ["EXTRACT_DAY"] = "DAY",
        ["DAYOFMONTH"] = "DAY",
        ["EXTRACT_DOW"] = "DAYOFWEEK",
        ["EXTRACT_HOUR"] = "HOUR",
        ["EXTRACT_MINUTE"] = "MINUTE",
        ["EXTRACT_SECOND"] = "SECOND",
    };

    /// <summary>The start of this day in UTC. A clock that moved would be a range that creeps.</summary>
    public Value Today =>
        valueOf(Parameter.Now).AsInteger is var now ? Value.Of(now - Instants.Into(now, Instants.Day)) : default;

    public Scalar Of(Scalar bound, IReadOnlyDictionary<Column, Scalar> meanings)
    {
        var normal = bound switch
        {
            ColumnRef reference => meanings.GetValueOrDefault(reference.Column)
                ?? throw QueryRules.SubqueryInExpression.Refuse(bound.Written),
            Parameter parameter =>
                Literal.Of(parameter.Name == Parameter.Now.Name ? Today : valueOf(parameter), parameter.Type.Base),
            Literal literal => Literal.Of(literal.Value, literal.Type.Base),
            Call call => Of(call, call.Arguments.Map(argument => Of(argument, meanings))),
            _ => throw QueryRules.SubqueryInExpression.Refuse(bound.Written),
        };
        return normal with { Written = bound.Written.Or(normal.Written) };
    }

    private Scalar Of(Call call, Seq<Scalar> arguments)
    {
        var function = call.Function with { Name = DateFunctions.GetValueOrDefault(call.Function.Name, call.Function.Name) };
        var rebuilt = function.Of(function.Name.StartsWith("BUCKET", StringComparison.Ordinal) ? Aligned(arguments) : arguments);
        if (rebuilt.Descendants.OfType<Call>().Skip(MaxCalls).Any())
            throw new DocSqlException(SqlStates.TooComplex, $"An expression over personal data has over {MaxCalls} operations.");

        return rebuilt.Form != Form.Fail && arguments.All(argument => argument is Literal)
            ? Literal.Of(Evaluators.Constant(rebuilt), rebuilt.Type.Base)
            : Simplifier.Simplify(rebuilt);
    }

    private Seq<Scalar> Aligned(Seq<Scalar> bucket)
    {
        if (bucket is not [not Literal and var value, Literal { Value.IsNull: false } size]
            || !ValueRules.IsWithinLimits(size) || !Series.Zero.IsBelow(size.Value.AsExact))
        {
            return bucket;
        }

        var aligned = size with { Value = Series.As(Series.Nearest(size.Value.AsExact), size.Type.Base) };
        if (aligned.Value != size.Value)
            notify($"The size of the buckets of {PlanText.Describe(value.Bare)} was aligned to {PlanText.Describe(aligned)}.");
        return [value, aligned];
    }
}
