using System.Collections.Concurrent;
using System.Numerics;
using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Bridge.Postgres;

/// <summary>
/// Functions that give rows. Each is a number of rows and a value for each step from 0, so it is a join with a list of steps.
/// </summary>
internal static class SetFunctions
{
    private const int MostSteps = 1_000_000;

    // The most where the number is not constant: the length of a key, in practice.
    private const int FewSteps = 128;

    // No name that is written can be one of these.
    private const string Step = "\0step", Count = "\0count", VaryingCount = "\0varying";

    private static readonly ConcurrentDictionary<int, Seq<Seq<Value>>> StepLists = [];

    /// <summary>In the select list, where each row is repeated for each step.</summary>
    public static Select Prepare(Select select)
    {
        var calls = select.Items.OfType<ValueItem>().Select(item => CallIn(item.Value)).OfType<CallExpression>().ToList();
        if (calls is [])
            return select;
        if (select.Items.Any(item => item is StarItem) || calls.DistinctBy(call => call.Span.Text).Count() > 1)
            throw calls[0].Span.Error(
                SqlStates.NotSupported, "A function that gives rows can stand beside neither * nor another. Put it in FROM.");

        Name Named(string text) => new(text, IsQuoted: true, calls[0].Span);
        var isConstant = select.From is null || calls[0].Arguments.All(argument => argument is NumberLiteral);
        var count = new CallExpression(Named(isConstant ? Count : VaryingCount), [calls[0]]) { Span = calls[0].Span };
        var steps =
            new FunctionSource(Named(Step), isConstant ? [count] : [], HasOrdinality: false, new(Named(Step), []));
        var exists =
            new BinaryExpression("<", new NameExpression([Named(Step)]) { Span = count.Span }, count) { Span = count.Span };
        return select with
        {
            From = select.From is null ? steps : new JoinSource(JoinType.Inner, select.From, steps),
            Where = select.Where is null
                ? exists
                : new JunctionExpression(IsAnd: true, [select.Where, exists]) { Span = select.Where.Span },
        };
    }

    /// <summary>Null for any other function.</summary>
    public static Scalar? Bind(ExpressionBinder binder, CallExpression call)
    {
        if (call is { Function.Text: Count or VaryingCount, Arguments: [CallExpression counted] })
            return Limited(Resolve(binder, counted.Function, counted.Arguments).Count, call.Function.Text == VaryingCount);

        var step = new Name(Step, IsQuoted: true, call.Span);
        return !GivesRows(call.Function) ? null
            : binder.Scope.Has(step) ? Resolve(binder, call.Function, call.Arguments).At(binder.Scope.Column([step]).Value)
            : throw call.Span.Error(
                SqlStates.NotSupported, "A function that gives rows can stand only in FROM or by itself in SELECT.");
    }

    public static (Rel Plan, Scope Scope) Bind(BindingContext context, FunctionSource source)
    {
        var (binder, step) = (new ExpressionBinder(context, Scope.Empty, "FROM"), new Column(Step, new(BaseType.Integer, false)));
        if (source.Function.Text == Step)
        {
            var wanted = source.Arguments is [var count] ? binder.Bind(count).Value : Literals.Integer(FewSteps);
            return (Steps(step, wanted), Scope.Of(source.Alias!.Name, [new(Step, step.Ref)]));
        }

        var (rows, at) = Resolve(binder, source.Function, source.Arguments);
        var (alias, names) = source.Alias ?? new(source.Function, []);
        Seq<NamedValue> values =
        [
            new(alias.Text, at(step.Ref)),
            .. source.HasOrdinality ? new NamedValue[] { new("ordinality", Plus(step.Ref, 1, source.Span)) } : []
        ];
        var query =
            BoundQuery.Of(new Filter(Steps(step, Limited(rows)), Forms.Less.Of(step.Ref, Limited(rows))), values, rows: null);
        return rows.Type.Sensitivity is null
            ? (query.Plan, Scope.Of(alias, query.Renamed(names).Values))
            : throw source.Span.Error(SqlStates.NotSupported, "A sensitive value cannot decide how many rows a function gives.");
    }

    private static bool GivesRows(Name function) =>
        function.Text.ToUpperInvariant() is "GENERATE_SERIES" or "UNNEST" or "_PG_EXPANDARRAY" or "PG_PARTITION_ANCESTORS";

    private static CallExpression? CallIn(Expression item) => item switch
    {
        CallExpression call when GivesRows(call.Function) => call,
        CastExpression cast => CallIn(cast.Value),
        PostgresExpression { Form: PostgresForm.Field, Operands: [var row] } => CallIn(row),
        _ => null,
    };

    // More than are wanted, which a filter follows. Plans are cached, so all of them share a few lists.
    private static Values Steps(Column step, Scalar count) => new([step], StepLists.GetOrAdd(
        (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(0, Evaluators.Known(count)?.AsInteger ?? FewSteps)),
        size => [.. Enumerable.Range(0, size).Select(Seq<Value> (at) => [Value.Of(at)])]));

    private static Call Limited(Scalar count, bool mayVary = false)
    {
        var most = mayVary || Evaluators.Known(count) is null ? FewSteps : MostSteps;
        return PgFunctions.Define($"AT_MOST_{most:D}", count.Type.Base, [count], values => values[0].AsInteger <= most
            ? values[0]
            : throw new DocSqlException(
                SqlStates.PastLimit, $"A function can give {MostSteps:D} rows, or {FewSteps:D} if its arguments vary."));
    }

    private static Call Plus(Scalar value, int more, Span span) =>
        ArithmeticBinder.Apply("+", span, new(value, span), new(Literals.Integer(more), span));

    private static (Scalar Count, Func<Scalar, Scalar> At) Resolve(
        ExpressionBinder binder, Name function, Seq<Expression> arguments)
    {
        var span = function.Span;
        Scalar Element(Scalar array, Scalar step) => PgArrays.Element(array, Plus(step, PgArrays.FirstOf(array), span));
        Operand Whole(Operand edge) => edge.Type.IsInteger ? edge : edge with { Value = edge.To(BaseType.BigInt) };

        return (function.Text.ToUpperInvariant(), arguments.Map(binder.Bind)) switch
        {
            ("GENERATE_SERIES", [var first, var last]) => (
                Plus(ArithmeticBinder.Apply("-", span, Whole(last), Whole(first)), 1, span),
                step => ArithmeticBinder.Apply("+", span, Whole(first), new(step, span))),
            ("UNNEST", [{ Value: var array }]) => (PgArrays.Length(array), step => Element(array, step)),
            ("_PG_EXPANDARRAY", [{ Value: var array }]) =>
                (PgArrays.Length(array), step => PgArrays.Of([Element(array, step), Plus(step, 1, span)])),

            // No table is a partition.
            ("PG_PARTITION_ANCESTORS", [_]) => (Literals.Integer(0), step => step),
            _ => throw span.Error(
                SqlStates.UnknownFunction,
                $"There is no function {function} that gives rows for these arguments. "
                    + "There are generate_series(from, to) and unnest(array)."),
        };
    }
}
