using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Mql;

/// <summary>Builds expressions.</summary>
internal static class Ops
{
    /// <summary>Starts the text by which <see cref="Raise"/> is known in a server's error.</summary>
    public const string RaiseMarker = "docsql:";

    public static Expr Null { get; } = new Constant(BsonNull.Value);

    public static Expr Unsupported(string reason) => Null with { Obstacle = reason };

    public static Expr Const(Value value, BaseType type) => new Constant(value.Kind switch
    {
        ValueKind.Integer when type == BaseType.Boolean => value.IsTrue,
        ValueKind.Integer when type is BaseType.Date or BaseType.Timestamp => new BsonDateTime(value.AsInteger),
        ValueKind.Integer when BaseType.Integer.Holds(value.AsInteger) => (int)value.AsInteger,
        ValueKind.Integer => value.AsInteger,
        ValueKind.Double => value.AsDouble,
        ValueKind.Decimal => value.AsDecimal.ToDecimal128(),
        ValueKind.Text => value.AsText,
        ValueKind.Binary => value.AsBinary,
        _ => BsonNull.Value,
    });

    public static Expr Date(long instant) => new Constant(new BsonDateTime(instant));

    public static Expr Dec(string number) => new Constant(Decimal128.Parse(number));

    public static Expr List(params Seq<Expr> items) => Over(new ArrayExpr(items), items);

    public static Expr Obj(params Seq<(string Name, Expr Value)> fields) =>
        Over(new ObjectExpr(fields), fields.Map(f => f.Value));

    public static Expr Op(string name, params Seq<Expr> operands) =>
        Obj((name, operands is [not (ArrayExpr or Constant { Value: BsonArray }) and var only] ? only : List(operands)));

    public static Expr Named(string name, params Seq<(string Name, Expr Value)> arguments) => Obj((name, Obj(arguments)));

    /// <summary>An operator that the server itself fails on some values.</summary>
    public static Expr Failing(Expr operation) => operation with { CanRaise = true };

    /// <summary>
    /// Stops the pipeline. No operator does that, so this converts text that is no number. It mentions a field because
    /// servers evaluate constants while they plan, even in a branch that is never taken.
    /// </summary>
    public static Expr Raise(string sqlState) =>
        Failing(Op("$toInt", Op("$concat", $"{RaiseMarker}{sqlState}:", TypeOf(PathExpr.Document["_id"]))));

    public static Expr If(Expr test, Expr then, Expr otherwise) => test switch
    {
        Constant { Value: BsonBoolean known } => known.Value ? then : otherwise,
        _ => Op("$cond", test, then, otherwise),
    };

    public static Expr Switch(Seq<(Expr Test, Expr Then)> branches, Expr otherwise) => branches switch
    {
        [] => otherwise,
        [var (test, then)] => If(test, then, otherwise),
        _ => Named("$switch", ("branches", List(branches.Map(Branch))), ("default", otherwise)),
    };

    public static Expr All(params Seq<Expr> tests) => Junction("$and", tests, neutral: true);

    public static Expr Any(params Seq<Expr> tests) => Junction("$or", tests, neutral: false);

    public static Expr Not(Expr test) =>
        test is Constant { Value: BsonBoolean known } ? !known.Value : Obj(("$not", List(test)));

    public static Expr Eq(Expr left, Expr right) => Op("$eq", left, right);

    public static Expr Between(Expr value, Expr low, Expr high) => All(Op("$gte", value, low), Op("$lte", value, high));

    /// <summary>True for a missing value too, which does not equal null in an expression.</summary>
    public static Expr IsNull(Expr value) =>
        value is Constant { Obstacle: null } known ? known.Value.IsBsonNull : Op("$lte", value, Null);

    public static Expr IsNotNull(Expr value) =>
        value is Constant { Obstacle: null } known ? !known.Value.IsBsonNull : Op("$gt", value, Null);

    /// <summary>For a value of any stored type, since MinKey is below null.</summary>
    public static Expr IsAbsent(Expr value) => value is Constant ? IsNull(value) : Eq(OrNull(value), Null);

    public static Expr IsArray(Expr value) => Obj(("$isArray", List(value)));

    public static Expr OrNull(Expr value) => Op("$ifNull", value, Null);

    public static Expr TypeOf(Expr value) => Op("$type", value);

    public static Expr HasType(Expr value, params Seq<string> types) =>
        types is [var only] ? Eq(TypeOf(value), only) : Op("$in", TypeOf(value), List(types.Map(type => (Expr)type)));

    public static Expr Matches(Expr text, string pattern) => Named("$regexMatch", ("input", text), ("regex", pattern));

    /// <summary>Evaluates a value once for a body that uses it often.</summary>
    public static Expr Let(Expr value, Func<Expr, Expr> body)
    {
        if (value is Constant { Obstacle: null } or PathExpr)
            return body(value);

        var variable = new Variable();
        return Let(variable, value, body(variable.Value));
    }

    public static Expr Let(Seq<Expr> values, Func<Seq<Expr>, Expr> body)
    {
        return From([]);

        Expr From(Seq<Expr> bound) =>
            bound.Count == values.Count ? body(bound) : Let(values[bound.Count], v => From([.. bound, v]));
    }

    public static Expr Map(Expr array, Func<PathExpr, Expr> map) => Iterate("$map", array, "in", map);

    public static Expr Map(Expr array, Variable element, Expr result) =>
        result == element.Value ? array : Named("$map", ("input", array), ("as", new Declaration(element)), ("in", result));

    public static Expr Where(Expr array, Func<PathExpr, Expr> test) => Iterate("$filter", array, "cond", test);

    /// <summary>The step gets the result so far and an element. A fold inside it would hide both.</summary>
    public static Expr Fold(Expr array, Expr seed, Func<Expr, Expr, Expr> step)
    {
        var (soFar, element) = (new Variable("value"), new Variable("this"));
        return Named("$reduce", ("input", array), ("initialValue", seed), ("in", step(soFar.Value, element.Value)));
    }

    /// <summary>The same expression of other parts.</summary>
    public static Expr MapParts(Expr whole, Func<Expr, Expr> map)
    {
        var rebuilt = whole switch
        {
            ArrayExpr array => List(array.Items.Map(map)),
            ObjectExpr document => Obj(document.Fields.Map(field => (field.Name, map(field.Value)))),
            LetExpr let => Let(let.Variable, map(let.Value), map(let.Body)),
            _ => whole,
        };
        return whole.CanRaise ? Failing(rebuilt) : rebuilt;
    }

    private static Expr Let(Variable variable, Expr value, Expr body)
    {
        var let = Over(new LetExpr(variable, value, body), [value, body]);
        return let with { Depth = let.Depth + 2 };
    }

    private static Expr Branch((Expr Test, Expr Then) branch) => Obj(("case", branch.Test), ("then", branch.Then));

    private static Expr Iterate(string name, Expr array, string bodyName, Func<PathExpr, Expr> body)
    {
        var element = new Variable();
        return Named(name, ("input", array), ("as", new Declaration(element)), (bodyName, body(element.Value)));
    }

    private static Expr Junction(string name, Seq<Expr> tests, bool neutral)
    {
        Seq<Expr> open = [.. tests.Where(test => test is not Constant { Value: BsonBoolean known } || known.Value != neutral)];
        return open switch { [] => neutral, [var only] => only, _ => Op(name, open) };
    }

    private static Expr Over(Expr whole, Seq<Expr> parts) => whole with
    {
        CanRaise = parts.Any(part => part.CanRaise),
        Obstacle = parts.Select(part => part.Obstacle).FirstOrDefault(obstacle => obstacle is not null),
        Depth = 1 + parts.Select(part => part.Depth).DefaultIfEmpty().Max(),
    };
}
