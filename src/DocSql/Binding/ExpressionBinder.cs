using System.Diagnostics;
using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Gives an expression its columns and its types.</summary>
/// <param name="Context">The catalog and the parameters.</param>
/// <param name="Scope">The columns that it can name.</param>
/// <param name="Clause">Where it stands, for errors.</param>
internal sealed record ExpressionBinder(BindingContext Context, Scope Scope, string Clause)
{
    /// <summary>Collects aggregates. Null where none may stand.</summary>
    public Grouping? Grouping { get; init; }

    /// <summary>The select list, for names that are no column.</summary>
    public Seq<ValueItem> Aliases { get; init; }

    public Operand Bind(Expression expression) => new(BindValue(expression), expression.Span);

    public Scalar BindTest(Expression? expression) => expression is null ? Literal.True : Bind(expression).AsTest();

    public static Scalar Compare(ScalarFunction comparison, Operand left, Operand right) => comparison.Of(Coercion.Comparable([left, right]));

    private Scalar BindValue(Expression expression) => expression switch
    {
        NameExpression name => BindName(name),
        NumberLiteral number => Literals.Number(number.Text, number.Span),
        TextLiteral text => Literals.Text(text.Value),
        BlobLiteral blob => Literal.Of(Value.Of(blob.Value), BaseType.Binary),
        TruthLiteral { Value: { } truth } => truth ? Literal.True : Literal.False,
        TruthLiteral => Literal.Null(BaseType.Null),
        TypedLiteral typed => BindTypedLiteral(typed),
        ParameterExpression parameter => new Parameter(parameter.Name, Context.Parameters[parameter.Name]),
        UnaryExpression unary => BindUnary(unary),
        BinaryExpression binary => BindBinary(binary),
        JunctionExpression junction => (junction.IsAnd ? Forms.And : Forms.Or).Of(junction.Operands.Map(BindTest)),
        IsExpression { Right: TruthLiteral { Value: null } } test => Forms.IsNull.Of(BindValue(test.Left)),
        IsExpression test => BindIsTruth(test),
        BetweenExpression between when Bind(between.Value) is var value => Scalars.And(
            Compare(Forms.GreaterOrEqual, value, Bind(between.Low)), Compare(Forms.LessOrEqual, value, Bind(between.High))),
        InListExpression list => BindInList(list),
        LikeExpression like => LikePattern.Like.Of(
            Bind(like.Value).To(BaseType.Text), Bind(like.Pattern).To(BaseType.Text), like.Escape is null ? Literals.Text("") : Bind(like.Escape).To(BaseType.Text)),
        CaseExpression choice => BindCase(choice),
        CastExpression cast => CastBinder.Bind(Bind(cast.Value), cast.Type, cast.OrNull),
        CallExpression call => new CallBinder(this, call).Bind(),
        _ => throw new UnreachableException(),
    };

    private Scalar BindName(NameExpression name)
    {
        if (name.Parts is [var word])
        {
            if (CallBinder.Clock(word.Word) is { } now)
                return now;
            if (!Scope.Has(word) && word.Matches(Aliases, item => item.Alias!.Text) is [var aliased])
                return (this with { Aliases = [] }).BindValue(aliased.Value);
        }

        var column = Scope.Column(name.Parts).Value;
        Grouping?.NoteUse(column, name.Span);
        return column;
    }

    private Scalar BindTypedLiteral(TypedLiteral literal) => Scope.Has(literal.Type) && literal.Type.Word is not ("DATE" or "TIME" or "TIMESTAMP")
        ? throw literal.Span.Error(SqlStates.Syntax, "Text follows a column. Put an operator between them, or write an alias in double quotes.")
        : Coercion.Folded(Coercion.Cast(Literals.Text(literal.Text), CastBinder.TypeNamed([literal.Type])), literal.Span);

    private Scalar BindUnary(UnaryExpression unary) => unary switch
    {
        { Operator: "NOT" } => Forms.Not.Of(BindTest(unary.Operand)),
        { Operator: "-", Operand: NumberLiteral { Text: "9223372036854775808" } } => Literals.Integer(long.MinValue),
        { Operator: "-", Operand: NumberLiteral number } when BindValue(number) is Literal { Spelling: { } real } => Literals.Number($"-{real}", unary.Span),
        { Operator: "+" } when Bind(unary.Operand).AsNumber() is var number => number.To(number.Type.IsNumber ? number.Type : BaseType.Integer),
        _ => Overloads.Resolve(unary.Operator, FunctionRegistry.Find(unary.Operator), [Bind(unary.Operand)], unary.Span),
    };

    private Scalar BindBinary(BinaryExpression binary)
    {
        var (left, right) = (Bind(binary.Left), Bind(binary.Right));
        return binary.Operator switch
        {
            "=" => Compare(Forms.Equal, left, right),
            "<>" => Compare(Forms.NotEqual, left, right),
            "<" => Compare(Forms.Less, left, right),
            "<=" => Compare(Forms.LessOrEqual, left, right),
            ">" => Compare(Forms.Greater, left, right),
            ">=" => Compare(Forms.GreaterOrEqual, left, right),
            "||" => Texts.Concatenate.Of(left.AsText(), right.AsText()),
            var symbol => Overloads.Resolve(symbol, FunctionRegistry.Find(symbol), [left, right], binary.Span),
        };
    }

    private Call BindIsTruth(IsExpression test)
    {
        var value = BindTest(test.Left);
        return Forms.Case(BaseType.Boolean).Of(test.Right is TruthLiteral { Value: true } ? value : Forms.Not.Of(value), Literal.True, Literal.False);
    }

    // Each item is compared as it would be alone, so a mixed field meets numbers as a number and text as text.
    private Scalar BindInList(InListExpression list)
    {
        var value = Bind(list.Value);
        var pairs = list.Items.Select(item => Coercion.Comparable([value, Bind(item)]));
        return Scalars.Or([.. pairs.GroupBy(pair => pair[0]).Select(group => Forms.In.Of([group.Key, .. group.Select(pair => pair[1])]))]);
    }

    private Call BindCase(CaseExpression choice)
    {
        var subject = choice.Subject is null ? null : Bind(choice.Subject);
        var tests = choice.Branches.Map(branch => subject is null ? BindTest(branch.When) : Compare(Forms.Equal, subject, Bind(branch.When)));
        var results = Coercion.Unify(
            [.. choice.Branches.Map(branch => Bind(branch.Then)), Bind(choice.Else ?? new TruthLiteral(null) { Span = choice.Span })]);
        return Forms.Case(results[0].Type.Base).Of([.. tests.Zip(results).SelectMany(pair => new[] { pair.First, pair.Second }), results[^1]]);
    }
}
