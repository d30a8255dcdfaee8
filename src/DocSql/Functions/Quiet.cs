using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>
/// Functions that give NULL where they would fail. Over personal rows an error, or the delay of a stopped pipeline, would say
/// that somebody has the value that causes it.
/// </summary>
internal static class Quiet
{
    private const double LeastDivisor = 1e-100;
    private const double LeastReal = 1e-300;

    private static readonly Dictionary<string, string> Conversions =
        new() { ["$toInt"] = "int", ["$toLong"] = "long", ["$toDouble"] = "double" };

    private static readonly Seq<string> OutOfRange = [SqlStates.Overflow, SqlStates.DateTimeOverflow, SqlStates.BadSubstring];

    public static ScalarFunction Of(ScalarFunction function)
    {
        if (function.Form != Form.Ordinary)
            return function;

        if (function is { Name: "CAST", CanFail: true, Parameters: [var from] })
            return Of(Casts.Find(from, function.Returns, orNull: true)!);

        // Engines differ in its last digit, and in which arguments stop them.
        if (function is { Name: "POWER", Lower: not null })
            return Of(function with { Lower = null });

        // A server cannot convert a decimal that only a subnormal double could hold.
        if (function is { Name: "TRY_CAST", Parameters: [BaseType.Decimal], Returns: BaseType.Double })
        {
            function = function with
            {
                Evaluate = a => Value.Of(a[0].AsDecimal.ToDouble() is var real && Math.Abs(real) < LeastReal ? 0 : real),
                Lower = a => Let(a[0], x => If(Between(x, -LeastReal, LeastReal), 0.0, Failing(Op("$toDouble", x)))),
            };
        }

        var divides = function is { Name: "/" or "MOD" or "DIV", Returns: BaseType.Double or BaseType.Decimal };
        var mayStray = function.CanFail || divides || function is { Name: "TRY_CAST" } or { Name: "ROUND", Parameters: [_, _] };

        Expr OnServer(Seq<Expr> a)
        {
            var result = divides
                ? Let(a[1], y => If(Op("$lt", Op("$abs", y), LeastDivisor), Null, function.Lower!([a[0], y])))
                : function.Lower!(a);
            return Silenced(mayStray ? Usual(result, function.Returns) : result);
        }

        return function with
        {
            CanFail = false,
            OverflowsToInfinity = false,
            CanGiveNull = mayStray ? _ => true : function.CanGiveNull,
            Evaluate = !mayStray ? function.Evaluate : a => divides && IsTiny(a[1]) ? Value.Null : Try(function, a),
            Lower = function.Lower is null ? null : OnServer,
        };
    }

    public static AggregateFunction Sum(BaseType type) => AggregateFunction.Sum(type) with
    {
        Lower = (x, group) => Silenced(AggregateFunction.Sum(type).Lower(x, group)),
    };

    /// <summary>The value, the least that it may be and the greatest.</summary>
    public static ScalarFunction Clamp(BaseType type) => new("CLAMP", [type, type, type], type)
    {
        Evaluate = a => ValueOrder.Compare(a[0], a[1]) < 0 ? a[1] : ValueOrder.Compare(a[0], a[2]) > 0 ? a[2] : a[0],
        Lower = a => Op("$min", Op("$max", a[0], a[1]), a[2]),
    };

    public static Expr IsUsualNumber(Expr x) => Between(x, -QuietValues.Largest, QuietValues.Largest);

    public static Expr IsUsualDate(Expr x) => Between(x, Date(QuietValues.FirstInstant), Date(Instants.Max));

    public static Expr Convert(Expr x, string type, Expr onError) =>
        Named("$convert", ("input", x), ("to", type), ("onError", onError));

    private static bool IsTiny(Value number) =>
        Math.Abs(number.Kind == ValueKind.Double ? number.AsDouble : number.AsDecimal.ToDouble()) < LeastDivisor;

    private static Value Try(ScalarFunction function, ReadOnlySpan<Value> arguments)
    {
        try
        {
            return QuietValues.Usual(function.Evaluate!(arguments), function.Returns);
        }
        catch (DocSqlException)
        {
            return Value.Null;
        }
    }

    private static Expr Usual(Expr result, BaseType type) => type switch
    {
        BaseType.Double or BaseType.Decimal => Let(result, x => If(IsUsualNumber(x), x, Null)),
        BaseType.Date or BaseType.Timestamp => Let(result, x => If(IsUsualDate(x), x, Null)),
        _ => result,
    };

    // What still stops is a value that only the provider can handle. Then it handles them all, whether there is one or not.
    private static Expr Silenced(Expr expression) => WithoutOverflow(expression) is { CanRaise: false } quiet
        ? quiet
        : Unsupported("a conversion that some personal value could stop");

    private static Expr WithoutOverflow(Expr expression) => expression switch
    {
        { CanRaise: false } or { Obstacle: not null } => expression,
        _ when RaisedBy(expression) is { } sqlState => OutOfRange.Contains(sqlState) ? Null : expression,
        ObjectExpr { Fields: [var (name, x)] } when Conversions.TryGetValue(name, out var type) =>
            Convert(WithoutOverflow(x), type, onError: Null),
        _ when MapParts(expression with { CanRaise = false }, part => part).CanRaise =>
            MapParts(expression with { CanRaise = false }, WithoutOverflow),
        _ => expression,
    };

    private static string? RaisedBy(Expr expression) =>
        expression is ObjectExpr { Fields: [("$toInt", ObjectExpr { Fields: [("$concat", ArrayExpr parts)] })] }
        && parts.Items[0] is Constant { Value: BsonString { Value: var text } }
        && text.StartsWith(RaiseMarker, StringComparison.Ordinal)
            ? text[RaiseMarker.Length..^1]
            : null;
}
