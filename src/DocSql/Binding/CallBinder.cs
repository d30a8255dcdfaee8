using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Binds a call: an aggregate, a function with a syntax or rules of its own, or one from the registry.</summary>
internal sealed class CallBinder(ExpressionBinder binder, CallExpression call)
{
    private static readonly string[] Special = ["COALESCE", "NULLIF", "CONCAT", "EXTRACT", "TIMESTAMPADD", "TIMESTAMPDIFF", "NOW"];

    private readonly string _name = call.Function.Text.ToUpperInvariant();

    public static IEnumerable<string> Names => [.. FunctionRegistry.Names, .. Special, .. AggregateFunction.Names];

    /// <summary>The clock is read once for a statement.</summary>
    public static Scalar? Clock(string? word) => word switch
    {
        "CURRENT_TIMESTAMP" => Parameter.Now,
        "CURRENT_DATE" => Coercion.Cast(Parameter.Now, BaseType.Date),
        "CURRENT_TIME" => Coercion.Cast(Parameter.Now, BaseType.Time),
        _ => null,
    };

    public Scalar Bind()
    {
        if (AggregateFunction.Names.Contains(_name))
            return BindAggregate();
        if (!Names.Contains(_name) && Clock(_name) is null)
            throw call.Span.Error(SqlStates.UnknownFunction, $"There is no function {call.Function}.{Spelling.Suggest(_name, Names)}");
        if (call.IsDistinct || call.IsStar)
            throw call.Span.Error(SqlStates.Syntax, $"{_name} is not an aggregate, so it takes neither DISTINCT nor *.");

        return (_name, call.Arguments) switch
        {
            ("NOW", []) => Parameter.Now,
            (_, []) when Clock(_name) is { } now => now,
            ("COALESCE", [_, ..]) when Coercion.Unify(Bind(call.Arguments)) is var values => Forms.Coalesce(values[0].Type.Base).Of(values),
            ("NULLIF", [_, _]) when Bind(call.Arguments) is [var value, var other] => Forms.Case(value.Type).Of(
                ExpressionBinder.Compare(Forms.Equal, value, other), Literal.Null(value.Type), value.Value),
            ("CONCAT", [_, ..]) => Concatenate(Bind(call.Arguments).Map(part => Forms.Coalesce(BaseType.Text).Of(part.AsText(), Literals.Text("")))),
            ("EXTRACT", [var unit, var value]) => Resolve(Dates.Extract(Unit(unit)), [value]),
            ("FLOOR", [var value, var unit]) => Resolve(DateArithmetic.Floor(Unit(unit)), [value]),
            ("TIMESTAMPADD", [var unit, var count, var start]) => Resolve([DateArithmetic.Add(Unit(unit))], [count, start]),
            ("TIMESTAMPDIFF", [var unit, var start, var end]) => Resolve([DateArithmetic.Difference(Unit(unit))], [start, end]),
            _ when FunctionRegistry.Find(_name).Any() => Resolve(FunctionRegistry.Find(_name), call.Arguments),
            _ => throw WrongCount(),
        };
    }

    // Balanced, so that many parts do not make a deep tree.
    private static Call Concatenate(Seq<Call> parts) => parts is [var only]
        ? only
        : Texts.Concatenate.Of(Concatenate(parts[..(parts.Count / 2)]), Concatenate(parts[(parts.Count / 2)..]));

    private static TimeUnit Unit(Expression unit)
    {
        var word = unit switch { NameExpression { Parts: [var name] } => name.Text, TextLiteral text => text.Value, _ => "" };
        var units = Enum.GetValues<TimeUnit>().ToDictionary(known => known.ToString().ToUpperInvariant());
        return units.TryGetValue(word.ToUpperInvariant().Replace("SQL_TSI_", ""), out var found)
            ? found
            : throw unit.Span.Error(SqlStates.BadArgument, $"A unit of time is needed here: {string.Join(", ", units.Keys)}.");
    }

    private Scalar BindAggregate()
    {
        if (binder.Grouping is not { } grouping)
            throw call.Span.Error(SqlStates.Grouping, $"{_name} cannot stand in {binder.Clause}. Aggregates go in SELECT, HAVING and ORDER BY.");
        if (call.IsStar && _name == "COUNT")
            return grouping.Add(AggregateFunction.Count, Literal.True, call);
        if (call.Arguments is not [var only])
            throw WrongCount();

        var argument = (binder with { Grouping = null, Clause = "another aggregate" }).Bind(only);
        if (_name == "COUNT")
            return grouping.Add(AggregateFunction.Count, call.IsDistinct ? Grouping.KeyOf(argument.Value) : argument.Value, call);
        if (_name is "MIN" or "MAX")
            return grouping.Add(_name == "MIN" ? AggregateFunction.Min(argument.Type) : AggregateFunction.Max(argument.Type), argument.Value, call);

        var type = argument.AsNumber().Type is { IsNumber: true } number ? number : BaseType.Integer;
        if (!argument.Fits(type))
            throw argument.Span.Error(SqlStates.WrongType, $"{_name} takes numbers, not {argument.Type.SqlName}. Convert it with CAST or TRY_CAST.");

        var total = grouping.Add(_name == "SUM" ? AggregateFunction.Sum(type) : AggregateFunction.Average(type), argument.To(type), call);
        return _name == "SUM" && binder.Context.EmptySumIsZero
            ? Forms.Coalesce(total.Type.Base).Of(total, Coercion.Cast(Literals.Integer(0), total.Type.Base))
            : total;
    }

    private Seq<Operand> Bind(Seq<Expression> arguments) => arguments.Map(binder.Bind);

    private Call Resolve(IEnumerable<ScalarFunction> overloads, Seq<Expression> arguments) =>
        Overloads.Resolve(_name, overloads, Bind(arguments), call.Span);

    private DocSqlException WrongCount() => call.Span.Error(
        SqlStates.UnknownFunction, $"{_name} does not take {(call.IsStar ? "*" : $"{call.Arguments.Count} arguments")}. See docs/functions.md.");
}
