using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;
using static DocSql.Mql.Ops;

namespace DocSql.Pipelines;

/// <summary>Turns scalars into expressions over the documents that a pipeline has at its end.</summary>
internal sealed class Translator(Pipeline pipeline)
{
    // An expression searches its list from the start for each document.
    private const int MaxListed = 10_000;

    private readonly Dictionary<Scalar, Term> _known = [];

    public Expr Value(Scalar scalar) => Term(scalar).Value;

    public Term Term(Scalar scalar) => scalar switch
    {
        Literal { Value.Kind: ValueKind.Stored } mixed
            when StoredValues.Number(mixed.Value.AsStored) is { IsNull: false } number =>
            new(Const(number, BaseType.Double)),
        Literal { Value: { Kind: ValueKind.Stored, AsStored: { Type: BsonType.String } text } } => new(text.AsString),
        Literal { Value.Kind: ValueKind.Binary or ValueKind.Stored } => new(Unsupported("a constant that is binary or JSON")),
        Literal literal => new(Const(literal.Value, literal.Type.Base)),
        ColumnRef { Fields: [] } column => pipeline.Columns[column.Column],
        ColumnRef field => new(pipeline.Reach(field)),
        _ when _known.TryGetValue(scalar, out var known) => known,
        Decode decode => _known[scalar] = ServerDecoding.Read(decode, Value(decode.Stored), pipeline.Context.Engine),
        Subquery inner => _known[scalar] = new(Value(inner)),
        _ => _known[scalar] = new(Value((Call)scalar)),
    };

    /// <summary>True when the test has the wanted value, and false when it has the other or is NULL.</summary>
    public Expr Test(Scalar test, bool wanted = true) => test switch
    {
        Literal literal => !literal.Value.IsNull && literal.Value.IsTrue == wanted,
        Call { Form: Form.Not, Arguments: [var inner] } => Test(inner, !wanted),
        Call { Form: Form.And or Form.Or } junction when junction.Form == Form.And == wanted => All(Tests(junction, wanted)),
        Call { Form: Form.And or Form.Or } junction => Any(Tests(junction, wanted)),
        Call { Form: Form.IsNull, Arguments: [var value] } => Nullness(value, wanted),
        Call { Form: Form.IsDocument, Arguments: [var value] } => wanted ? IsDocument(value) : Not(IsDocument(value)),
        Call { Form.IsComparison: true } call => Compare(wanted ? call.Form : call.Form.Negated.Form, call),
        _ => wanted && !test.Type.IsNullable ? Value(test) : Eq(Value(test), wanted),
    };

    /// <summary>Whether it must be unpadded to be a key. DocumentDB hashes the decimals 0.1 and 0.10 apart.</summary>
    public bool NeedsHashable(Scalar value) => value.Type.Base == BaseType.Decimal && Term(value).KeyTypes == StoredTypes.None;

    private Seq<Expr> Tests(Call junction, bool wanted) => junction.Arguments.Map(part =>
    {
        pipeline.Context.Step?.Invoke();
        return Test(part, wanted);
    });

    private Expr IsDocument(Scalar value) => HasType(Value(value), "object");

    private Expr Value(Call call) => call.Form switch
    {
        Form.IsNull or Form.IsDocument => Test(call),
        Form.And or Form.Or or Form.Not when !call.Type.IsNullable => Test(call),
        Form.And or Form.Or when call.Arguments[1..].Any(part => part.CanFail) =>
            ShortCircuit(call, decisive: call.Form == Form.Or),
        Form.And or Form.Or => Junction(call.Arguments.Map(Value), decisive: call.Form == Form.Or),
        Form.Not => Guarded(call, call.Arguments.Map(Value), a => Not(a[0])),
        Form.In => In(call),
        Form.Same => Op("$eq", Comparable(call.Arguments).Map(OrNull)),
        Form.Fail => call.Function.Lower!([]),
        Form.Case => Case(call.Arguments),
        Form.Coalesce => Coalesce(call.Arguments),
        { IsComparison: true } form => Guarded(call, Comparable(call.Arguments), a => Op(form.ServerOperator, a)),
        _ when call.Function.OverflowsToInfinity => Checked.Finite(Unchecked(call)),
        _ when call.Function.TakesKeys => Apply(call, call.Arguments.Map(argument => Term(argument).Key)),
        _ => Apply(call, call.Arguments.Map(Value)),
    };

    private Expr ShortCircuit(Call junction, bool decisive) =>
        If(Test(junction, wanted: decisive), decisive, Junction(junction.Arguments.Map(Value), decisive));

    private Expr Case(Seq<Scalar> arguments) =>
        Switch([.. arguments[..^1].Chunk(2).Select(pair => (Test(pair[0]), Value(pair[1])))], Value(arguments[^1]));

    private Expr Value(Subquery inner)
    {
        var (source, items) = inner.Plan is Project project ? (project.Input, project.Items) : (inner.Plan, []);
        Expr Item(Pipeline scope) =>
            items is [var item] && inner.Kind != SubqueryKind.Exists ? new Translator(scope).Value(item.Value) : true;

        return inner.Kind switch
        {
            SubqueryKind.Single when source is Aggregate { Keys: [] } total => NestedRows.Total(total, pipeline, Item),
            SubqueryKind.Single => Let(NestedRows.Of(source, pipeline, Item), rows => Switch(
                [(Eq(Op("$size", rows), 1), Op("$arrayElemAt", rows, 0)), (Eq(Op("$size", rows), 0), Value(inner.Argument))],
                Raise(SqlStates.TooManyRows))),
            SubqueryKind.Exists => Op("$gt", Op("$size", NestedRows.Of(source, pipeline, Item)), 0),
            _ => Let([Value(inner.Argument), NestedRows.Of(source, pipeline, Item)], a => Switch(
                [(Eq(Op("$size", a[1]), 0), false), (IsNull(a[0]), Null), (Op("$in", a), true), (Op("$in", Null, a[1]), Null)],
                false)),
        };
    }

    // Dividing by an infinity would hide it.
    private Expr Unchecked(Call call) => Apply(call, [.. call.Arguments.Select((argument, at) =>
        argument is Call { Function.OverflowsToInfinity: true } inner && (call.Function.Name, at) != ("/", 1)
            ? Unchecked(inner)
            : Value(argument))]);

    // A call of constants is one that fails, and a server would evaluate it while planning.
    private static Expr Apply(Call call, Seq<Expr> arguments) =>
        arguments.FirstOrDefault(argument => argument.Obstacle is not null) is { } blocked ? Unsupported(blocked.Obstacle!)
        : call.Function.Lower is not { } lower || arguments.All(argument => argument is Constant) ? Unsupported(Describe(call))
        : call.Function is { IsStrict: true, ServerKeepsNull: false } ? Guarded(call, arguments, lower)
        : lower(arguments);

    // Without its operands, which may hold the values of parameters.
    private static string Describe(Call call) =>
        $"{call.Function.Name} of {string.Join(" and ", call.Arguments.Select(argument => argument.Type))} giving {call.Type}";

    private static Expr Guarded(Call call, Seq<Expr> arguments, Func<Seq<Expr>, Expr> body) =>
        WithNullable(arguments, at => call.Arguments[at].Type.IsNullable, (all, nullable) =>
            If(Any(nullable.Map<Expr>(call.Function.Parameters is [BaseType.Mixed] ? IsAbsent : IsNull)), Null, body(all)));

    /// <summary>Evaluates once each argument that must be tested for NULL before it is used.</summary>
    private static Expr WithNullable(Seq<Expr> arguments, Func<int, bool> isNullable, Func<Seq<Expr>, Seq<Expr>, Expr> body)
    {
        var tested = Enumerable.Range(0, arguments.Count).Where(isNullable).ToList();
        return Let([.. tested.Select(at => arguments[at])], bound =>
        {
            Expr Operand(Expr argument, int at) => tested.IndexOf(at) is >= 0 and var slot ? bound[slot] : argument;

            return body([.. arguments.Select(Operand)], bound);
        });
    }

    // Null is below every value, so on the side that must be greater it fails the test by itself.
    private Expr Compare(Form form, Call call)
    {
        bool IsNullable(int at) => call.Arguments[at].Type.IsNullable;
        bool NeedsGuard(int at) => IsNullable(at) && form switch
        {
            Form.Equal => at == 0 && IsNullable(1),
            Form.Less or Form.LessOrEqual => at == 0,
            Form.Greater or Form.GreaterOrEqual => at == 1,
            _ => true,
        };

        return WithNullable(Comparable(call.Arguments), NeedsGuard, (all, nullable) =>
            All([.. nullable.Map(IsNotNull), Op(form.ServerOperator, all)]));
    }

    /// <summary>The keys of the operands if they all have the same sort, else their values.</summary>
    public Seq<Expr> Comparable(Seq<Scalar> operands)
    {
        var keyTypes = operands.Max(operand => Term(operand).KeyTypes);
        var keys = operands.Map(operand => operand switch
        {
            _ when keyTypes == StoredTypes.None => Value(operand),
            Literal { Value.IsNull: true } => Null,
            Literal literal => ServerDecoding.AsKey(literal.Value, keyTypes) is { } key ? new Constant(key) : null,
            _ => Term(operand).KeyTypes == keyTypes ? Term(operand).Key : null,
        });
        return keys.Contains(null) ? operands.Map(Value) : keys.Map(key => key!);
    }

    private Expr In(Call call)
    {
        if (call.Arguments.Count > MaxListed)
            return Unsupported($"a list of more than {MaxListed} values that no index can look up");

        var operands = Comparable(call.Arguments);
        var items = operands[1..].All(item => item is Constant { Obstacle: null })
            ? new Constant(new BsonArray(operands[1..].Select(item => ((Constant)item).Value)))
            : List(operands[1..].Map(OrNull));
        var mayListNull = call.Arguments[1..].Any(item => item.Type.IsNullable);
        return Let([operands[0], items], a => If(
            call.Arguments[0].Type.IsNullable ? IsNull(a[0]) : false,
            Null,
            mayListNull ? Switch([(Op("$in", a), true), (Op("$in", Null, a[1]), Null)], false) : Op("$in", a)));
    }

    // DocumentDB's $ifNull evaluates both of its operands.
    private Expr Coalesce(Seq<Scalar> values)
    {
        if (values is [var only])
            return Value(only);

        return values[1..].Any(value => value.CanFail)
            ? Let(Value(values[0]), first => If(IsAbsent(first), Coalesce(values[1..]), first))
            : values.Select(Value).Reverse().Aggregate((later, first) => Op("$ifNull", first, later));
    }

    private static Expr Junction(Seq<Expr> values, bool decisive) => Let(List(values.Map(OrNull)), all =>
        Switch([(Op("$in", decisive, all), decisive), (Op("$in", Null, all), Null)], !decisive));

    // Every stored value can be read as text or as bytes, so those need no check.
    private Expr Nullness(Scalar value, bool wanted)
    {
        var isTotal = value is Decode { Type.Base: BaseType.Text or BaseType.Binary, Column.IsQuiet: false };
        var operand = isTotal ? Value(value.Operands[0]) : Term(value).Key;
        return isTotal || value.Type.Base is BaseType.Mixed or BaseType.Stored
            ? wanted ? IsAbsent(operand) : Not(IsAbsent(operand))
            : wanted ? IsNull(operand) : IsNotNull(operand);
    }
}
