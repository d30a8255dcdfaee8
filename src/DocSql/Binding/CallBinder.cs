using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Binds a call: an aggregate, a function with a syntax or rules of its own, or one from the registry.</summary>
internal sealed class CallBinder(ExpressionBinder binder, CallExpression call)
{
    private static readonly string[] Special =
    [
        "COALESCE", "IFNULL", "NULLIF", "IIF", "CQL_ATTEST_NOTNULL", "CONST", "CONCAT", "EXTRACT", "TIMESTAMPADD", "TIMESTAMPDIFF", "NOW",
    ];

    private readonly string _name = call.Function.Text.ToUpperInvariant();

    public static IEnumerable<string> Names => [.. FunctionRegistry.Names, .. Special, .. AggregateBinder.Names, .. WindowBinder.Names];

    /// <summary>The clock is read once for a statement.</summary>
    public static Scalar? Clock(string? word) => word switch
    {
        "CURRENT_TIMESTAMP" => Parameter.Now,
        "CURRENT_DATE" => Coercion.Cast(Parameter.Now, BaseType.Date),
        "CURRENT_TIME" => Coercion.Cast(Parameter.Now, BaseType.Time),
        _ => null,
    };

    public static DocSqlException WrongCount(CallExpression call) => call.Span.Error(
        SqlStates.UnknownFunction,
        $"{call.Function.Text.ToUpperInvariant()} does not take {(call.IsStar ? "*" : $"{call.Arguments.Count} arguments")}. See docs/functions.md.");

    public Scalar Bind()
    {
        if (!Names.Contains(_name) && Clock(_name) is null)
            throw call.Span.Error(SqlStates.UnknownFunction, $"There is no function {call.Function}.{Spelling.Suggest(_name, Names)}");
        if (call.Over is not null || WindowBinder.Names.Contains(_name))
            return new WindowBinder(binder, call).Bind();
        if (AggregateBinder.Names.Contains(_name))
            return new AggregateBinder(binder, call).Bind();
        if (call is not { IsDistinct: false, IsStar: false, Filter: null, OrderBy: [] })
            throw call.Span.Error(SqlStates.Syntax, $"{_name} is not an aggregate, so it takes no DISTINCT, *, ORDER BY or FILTER.");

        return (_name, call.Arguments) switch
        {
            ("NOW", []) => Parameter.Now,
            (_, []) when Clock(_name) is { } now => now,
            ("IIF", [var test, var then, var otherwise]) => Choose(binder.BindTest(test), Coercion.Unify(Bind([then, otherwise]))),
            ("CQL_ATTEST_NOTNULL", [var value]) => Attest(binder.Bind(value).Value),
            ("CONST", [var value]) => Literals.Constant(binder.Bind(value)),
            ("COALESCE", [_, ..]) or ("IFNULL", [_, _]) when Coercion.Unify(Bind(call.Arguments)) is var values => Forms.Coalesce(values[0].Type.Base).Of(values),
            ("NULLIF", [_, _]) when Bind(call.Arguments) is [var value, var other] => Forms.Case(value.Type).Of(
                ExpressionBinder.Compare(Forms.Equal, value, other), Literal.Null(value.Type), value.Value),
            ("CONCAT", [_, ..]) => Concatenate(Bind(call.Arguments).Map(part => Forms.Coalesce(BaseType.Text).Of(part.AsText(), Literals.Text("")))),
            ("EXTRACT", [var unit, var value]) => Resolve(Dates.Extract(Unit(unit)), [value]),
            ("FLOOR", [var value, var unit]) => Resolve(DateArithmetic.Floor(Unit(unit)), [value]),
            ("TIMESTAMPADD", [var unit, var count, var start]) => Resolve([DateArithmetic.Add(Unit(unit))], [count, start]),
            ("TIMESTAMPDIFF", [var unit, var start, var end]) => Resolve([DateArithmetic.Difference(Unit(unit))], [start, end]),
            _ when FunctionRegistry.Find(_name).Any() => Resolve(FunctionRegistry.Find(_name), call.Arguments),
            _ => throw WrongCount(call),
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

    private static Call Choose(Scalar test, Seq<Scalar> results) => Forms.Case(results[0].Type.Base).Of([test, .. results]);

    private Call Attest(Scalar value) => Forms.Coalesce(value.Type.Base).Of(
        value,
        Failures.Of(value.Type.Base, call.Span.Error(SqlStates.NullNotAllowed, "This value is NULL. Filter such rows out, or use IFNULL.")).Of());

    private Seq<Operand> Bind(Seq<Expression> arguments) => arguments.Map(binder.Bind);

    private Call Resolve(IEnumerable<ScalarFunction> overloads, Seq<Expression> arguments) =>
        Overloads.Resolve(_name, overloads, Bind(arguments), call.Span);
}
