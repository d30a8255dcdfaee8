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
        "COALESCE", "IFNULL", "NULLIF", "IIF", "GREATEST", "LEAST", "CQL_ATTEST_NOTNULL", "CONST", "CONCAT", "CONCAT_WS",
        "CONVERT", "DATE", "EXTRACT", "DATE_PART", "DATE_TRUNC", "TIMESTAMPADD", "TIMESTAMPDIFF",
    ];

    private static readonly Dictionary<string, BaseType> Clocks = new()
    {
        ["NOW"] = BaseType.Timestamp,
        ["CURRENT_TIMESTAMP"] = BaseType.Timestamp,
        ["CURRENT_DATETIME"] = BaseType.Timestamp,
        ["LOCALTIMESTAMP"] = BaseType.Timestamp,
        ["CURRENT_DATE"] = BaseType.Date,
        ["CURDATE"] = BaseType.Date,
        ["CURRENT_TIME"] = BaseType.Time,
        ["LOCALTIME"] = BaseType.Time,
        ["CURTIME"] = BaseType.Time,
    };

    private static readonly Dictionary<string, Alignment> Alignments =
        Enum.GetValues<Alignment>().ToDictionary(alignment => alignment.ToString().ToUpperInvariant());

    private readonly string _name = call.Function.Text.ToUpperInvariant();

    public static IReadOnlySet<string> Names { get; } =
        (HashSet<string>)[.. FunctionRegistry.Names, .. Special, .. Clocks.Keys, .. AggregateBinder.Names, .. WindowBinder.Names];

    /// <summary>The clock is read once for a statement.</summary>
    public static Scalar Clock(string word) => Coercion.Cast(Parameter.Now, Clocks[word]);

    public static DocSqlException WrongCount(CallExpression call) => call.Span.Error(
        SqlStates.UnknownFunction,
        $"{call.Function.Text.ToUpperInvariant()} does not take {(call.IsStar ? "*" : $"{call.Arguments.Count} arguments")}. "
        + "See docs/functions.md.");

    public Scalar Bind()
    {
        if (!Names.Contains(_name))
        {
            throw call.Span.Error(
                SqlStates.UnknownFunction, $"There is no function {call.Function}.{Spelling.Suggest(_name, Names)}");
        }

        if (call.Over is not null || WindowBinder.Names.Contains(_name))
            return new WindowBinder(binder, call).Bind();
        if (AggregateBinder.Names.Contains(_name))
            return new AggregateBinder(binder, call).Bind();
        if (call is not { IsDistinct: false, IsStar: false, Filter: null, OrderBy: [] })
        {
            throw call.Span.Error(
                SqlStates.Syntax, $"{_name} is not an aggregate, so it takes no DISTINCT, *, ORDER BY or FILTER.");
        }

        return (_name, call.Arguments) switch
        {
            (_, []) when Clocks.ContainsKey(_name) => Clock(_name),
            ("IIF", [var test, var then, var otherwise]) =>
                Choose(binder.BindTest(test), Coercion.Unify(Bind([then, otherwise]))),
            ("CQL_ATTEST_NOTNULL", [var value]) => Attest(binder.Bind(value).Value),
            ("CONST", [var value]) => Literals.Constant(binder.Bind(value)),
            ("COALESCE", [_, ..]) or ("IFNULL", [_, _]) when Coercion.Unify(Bind(call.Arguments)) is var values =>
                Forms.Coalesce(values[0].Type.Base).Of(values),
            ("NULLIF", [_, _]) when Bind(call.Arguments) is [var value, var other] => Forms.Case(value.Type).Of(
                ExpressionBinder.Compare(Forms.Equal, value, other), Literal.Null(value.Type), value.Value),
            ("GREATEST" or "LEAST", [_, ..]) => Extreme(Bind(call.Arguments)),
            ("CONCAT", [_, ..]) =>
                Concatenate(Bind(call.Arguments).Map(part => Forms.Coalesce(BaseType.Text).Of(part.AsText(), Literals.Text("")))),
            ("CONCAT_WS", [_, _, ..]) when Bind(call.Arguments).Map(part => part.AsText()) is var parts =>
                Nullable(Variadics.ConcatWith.Of(parts), parts[0].Type.IsNullable),
            ("CONVERT", [var value, var type]) => CastBinder.Convert(binder.Bind(value), Word(type, TypeNames.Odbc, "A type")),
            ("DATE", [var value]) => CastBinder.Convert(binder.Bind(value), BaseType.Date),
            ("BUCKET", [var value, var width, var edge]) =>
                Resolve(Quotients.Bucket(Word(edge, Alignments, "An alignment")), [value, width]),
            ("EXTRACT" or "DATE_PART", [var unit, var value]) => Resolve(Unit(unit, DateParts.Extract), [value]),
            ("FLOOR", [var value, var unit]) => Resolve(Unit(unit, DateParts.Floor), [value]),
            ("DATE_TRUNC", [var unit, var value]) => Resolve(Unit(unit, DateParts.Floor), [value]),
            ("TIMESTAMPADD", [var unit, var count, var start]) =>
                Resolve([DateArithmetic.Add(Unit(unit, DateParts.Units))], [count, start]),
            ("TIMESTAMPDIFF", [var unit, var start, var end]) =>
                Resolve([DateArithmetic.Difference(Unit(unit, DateParts.Units))], [start, end]),
            _ when FunctionRegistry.Find(_name).Any() => Resolve(FunctionRegistry.Find(_name), call.Arguments),
            _ => throw WrongCount(call),
        };
    }

    // Balanced, so that many parts do not make a deep tree.
    private static Call Concatenate(Seq<Call> parts) => parts is [var only]
        ? only
        : Texts.Concatenate.Of(Concatenate(parts[..(parts.Count / 2)]), Concatenate(parts[(parts.Count / 2)..]));

    private static T Unit<T>(Expression unit, Dictionary<string, T> known) =>
        known.TryGetValue(Spelled(unit).Replace("SQL_TSI_", "").TrimEnd('S'), out var found)
            ? found
            : Word(unit, known, "A unit of time");

    private static T Word<T>(Expression word, Dictionary<string, T> known, string what) =>
        known.TryGetValue(Spelled(word), out var found)
            ? found
            : throw word.Span.Error(SqlStates.BadArgument, $"{what} is needed here: {string.Join(", ", known.Keys)}.");

    private static string Spelled(Expression word) =>
        (word switch { NameExpression { Parts: [var name] } => name.Text, TextLiteral text => text.Value, _ => "" })
            .ToUpperInvariant();

    private static Call Choose(Scalar test, Seq<Scalar> results) => Forms.Case(results[0].Type.Base).Of([test, .. results]);

    private static Call Nullable(Call result, bool isNullable) =>
        result with { Type = result.Type with { IsNullable = isNullable } };

    // The values are read as a comparison would read them, so of a mixed field beside a number only the numbers count.
    private Call Extreme(Seq<Operand> operands)
    {
        var values = Coercion.Unify(
            [.. Coercion.Comparable(operands).Zip(operands, (value, given) => given with { Value = value })]);
        return Nullable(
            Variadics.Extreme(values[0].Type.Base, greatest: _name == "GREATEST").Of(values),
            values.All(value => value.Type.IsNullable));
    }

    private Call Attest(Scalar value)
    {
        var error = call.Span.Error(SqlStates.NullNotAllowed, "This value is NULL. Filter such rows out, or use IFNULL.");
        return Forms.Coalesce(value.Type.Base).Of(value, Failures.Of(value.Type.Base, error).Of());
    }

    private Seq<Operand> Bind(Seq<Expression> arguments) => arguments.Map(binder.Bind);

    private Call Resolve(IEnumerable<ScalarFunction> overloads, Seq<Expression> arguments) =>
        Overloads.Resolve(_name, overloads, Bind(arguments), call.Span);
}
