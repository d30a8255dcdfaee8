using System.Diagnostics;
using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Gives an expression its columns and its types.</summary>
/// <param name="Context">The catalog, the variables and the enclosing queries.</param>
/// <param name="Scope">The columns that it can name.</param>
/// <param name="Clause">Where it stands, for errors.</param>
internal sealed record ExpressionBinder(BindingContext Context, Scope Scope, string Clause)
{
    private static readonly Dictionary<string, ScalarFunction> Comparisons =
        new[] { Forms.Equal, Forms.NotEqual, Forms.Less, Forms.LessOrEqual, Forms.Greater, Forms.GreaterOrEqual }
            .ToDictionary(test => test.Name);

    // A subquery that GROUP BY names by its alias or position must be the same value there as in the select list.
    private readonly Dictionary<Expression, Scalar> _subqueries = new(ReferenceEqualityComparer.Instance);

    /// <summary>Collects aggregates. Null where none may stand.</summary>
    public Grouping? Grouping { get; init; }

    /// <summary>Collects window functions. Null where none may stand.</summary>
    public Windowing? Windowing { get; init; }

    /// <summary>The select list, for names that are no column.</summary>
    public Seq<ValueItem> Aliases { get; init; }

    /// <summary>Whether a subquery that gives no row is an error, as it is outside a query.</summary>
    public bool RequiresRows { get; init; }

    public Operand Bind(Expression expression) => new(
        (Context.Dialect?.Bind(this, expression) ?? BindValue(expression)) with { Written = new(expression.Span) },
        expression.Span);

    public Scalar BindTest(Expression? expression) => expression is null ? Literal.True : Bind(expression).AsTest();

    /// <summary>Whether only the values will show if they are to be compared as numbers or as text.</summary>
    public static bool OrdersMixed(ScalarFunction comparison, Operand left, Operand right) =>
        comparison.Form is >= Form.Less and <= Form.GreaterOrEqual
        && (left.Type == BaseType.Mixed || right.Type == BaseType.Mixed)
        && MayHoldNumbers(left)
        && MayHoldNumbers(right);

    public static Call Compare(ScalarFunction comparison, Operand left, Operand right)
    {
        if (OrdersMixed(comparison, left, right))
        {
            var (ours, theirs) = (left.AsNumber(), right.AsNumber());
            return Forms.Case(BaseType.Boolean).Of(
                Scalars.Or(ours.Value.IsNotNull, theirs.Value.IsNotNull),
                comparison.Of(Coercion.Comparable([ours, theirs])),
                comparison.Of(Coercion.Comparable([left, right])));
        }

        var operands = Coercion.Comparable([left, right]);
        return operands[0].Type.Base != BaseType.Binary || comparison.Form is Form.Equal or Form.NotEqual or Form.Same
            ? comparison.Of(operands)
            : throw left.Span.Error(
                SqlStates.WrongType, $"VARBINARY has no order, so {comparison.Name} does not take it. Use = or <>.");
    }

    private static bool MayHoldNumbers(Operand side) =>
        side.Type == BaseType.Mixed || side.Value.Type is { IsUntyped: true, Numbers: not null };

    private Scalar BindValue(Expression expression) => expression switch
    {
        NameExpression name => new NameBinder(this).Bind(name),
        NumberLiteral number => Literals.Number(number.Text, number.Span),
        TextLiteral text => Literals.Text(text.Value),
        BlobLiteral blob => Literal.Of(Value.Of(blob.Value), BaseType.Binary),
        TruthLiteral { Value: { } truth } => truth ? Literal.True : Literal.False,
        TruthLiteral => Literal.Null(BaseType.Null),
        TypedLiteral typed => BindTypedLiteral(typed),
        ParameterExpression parameter => Context.Values.GetValueOrDefault(parameter.Name) ?? throw parameter.Span.Error(
            SqlStates.UnknownParameter, $"No value was given for the parameter {parameter.Name}. Add it to the command."),
        UnaryExpression unary => BindUnary(unary),
        BinaryExpression binary => BindBinary(binary),
        JunctionExpression junction => (junction.IsAnd ? Forms.And : Forms.Or).Of(junction.Operands.Map(BindTest)),
        IsExpression test => BindIs(test),
        BetweenExpression between => BindBetween(between),
        InListExpression list => BindInList(list),
        LikeExpression like => BindLike(like),
        CaseExpression choice => BindCase(choice),
        CastExpression cast => CastBinder.Bind(Bind(cast.Value), cast.Type, Context.Declarations.Resolve(cast.Type), cast.OrNull),
        CallExpression call => new CallBinder(this, call).Bind(),
        ScalarSubquery single => Once(single, () => new SubqueryBinder(this, single.Query).Single(single.IfNothing)),
        ExistsExpression exists => Once(exists, () => new SubqueryBinder(this, exists.Query).Exists()),
        QuantifiedExpression any =>
            Once(any, () => new SubqueryBinder(this, any.Query).Quantified(any.Value, Comparisons[any.Operator], any.IsAll)),
        RowExpression or GroupingSets => throw expression.Span.Error(SqlStates.Syntax, "One value is needed here, not a list."),
        PostgresExpression => throw expression.Span.Error(
            SqlStates.NotSupported, "Documents have no such arrays or fields. Nested data is in child tables: see SHOW TABLES."),
        IntervalLiteral interval => ArithmeticBinder.BindInterval(interval),
        _ => throw new UnreachableException(),
    };

    private Scalar Once(Expression subquery, Func<Scalar> bind) =>
        _subqueries.GetValueOrDefault(subquery) ?? (_subqueries[subquery] = bind());

    private Scalar BindTypedLiteral(TypedLiteral literal) =>
        Scope.Has(literal.Type) && literal.Type.Word is not ("DATE" or "TIME" or "TIMESTAMP")
            ? throw literal.Span.Error(
                SqlStates.Syntax, "Text follows a column. Put an operator between them, or write an alias in double quotes.")
            : Coercion.Folded(
                Coercion.Cast(Literals.Text(literal.Text), Declarations.None.Resolve(new TypeName(literal.Type)).Base),
                literal.Span);

    private Scalar BindUnary(UnaryExpression unary) => unary switch
    {
        { Operator: "NOT" } => Forms.Not.Of(BindTest(unary.Operand)),
        { Operator: "-", Operand: NumberLiteral { Text: "9223372036854775808" } } => Literals.Integer(long.MinValue),
        { Operator: "-", Operand: NumberLiteral number } when BindValue(number) is Literal { Spelling: { } real } =>
            Literals.Number($"-{real}", unary.Span),
        { Operator: "+" } => UnaryPlus(Bind(unary.Operand).AsNumber()),
        _ => ArithmeticBinder.Apply(unary.Operator, unary.Span, Bind(unary.Operand)),
    };

    private static Scalar UnaryPlus(Operand number) =>
        number.To(number.Type.IsNumber || number.Type == BaseType.Interval ? number.Type : BaseType.Integer);

    private Scalar BindBinary(BinaryExpression binary)
    {
        if (binary is { Operator: "=" or "<>", Left: RowExpression ours, Right: RowExpression theirs })
            return binary.Operator == "=" ? RowsEqual(ours, theirs) : Forms.Not.Of(RowsEqual(ours, theirs));

        return binary.Operator switch
        {
            var symbol when Comparisons.TryGetValue(symbol, out var comparison) =>
                Compare(comparison, Bind(binary.Left), Bind(binary.Right)),
            "IS DISTINCT FROM" => Forms.Not.Of(Compare(Forms.Same, Bind(binary.Left), Bind(binary.Right))),
            "||" => Texts.Concatenate.Of(Bind(binary.Left).AsText(), Bind(binary.Right).AsText()),
            _ => new ArithmeticBinder(this).Bind(binary),
        };
    }

    private Scalar RowsEqual(RowExpression ours, Expression other) =>
        other is RowExpression theirs && theirs.Items.Count == ours.Items.Count
            ? Scalars.And([.. ours.Items.Zip(theirs.Items, (left, right) => Compare(Forms.Equal, Bind(left), Bind(right)))])
            : throw other.Span.Error(SqlStates.Syntax, $"A list of {ours.Items.Count} values is needed here.");

    private Call BindIs(IsExpression test) => test.Right switch
    {
        TruthLiteral { Value: null } or NameExpression { Parts: [{ Word: "UNKNOWN" }] } => Forms.IsNull.Of(Bind(test.Left).Value),
        TruthLiteral { Value: var wanted } => Forms.Same.Of(BindTest(test.Left), wanted == true ? Literal.True : Literal.False),
        var other => Compare(Forms.Same, Bind(test.Left), Bind(other)),
    };

    private Scalar BindBetween(BetweenExpression between)
    {
        var value = Bind(between.Value);
        Call End(ScalarFunction comparison, Expression end) =>
            Compare(comparison, value, Bind(end)) with { Written = new(between.Span) };
        return Scalars.And(End(Forms.GreaterOrEqual, between.Low), End(Forms.LessOrEqual, between.High));
    }

    private Call BindLike(LikeExpression like)
    {
        Seq<Operand> operands =
            [Bind(like.Value), Bind(like.Pattern), like.Escape is null ? new(Literals.Text(""), like.Span) : Bind(like.Escape)];
        Coercion.RequireOneKind(operands[..2]);
        return like.Operator == "LIKE"
            ? LikePattern.Like.Of(operands.Map(operand => operand.To(BaseType.Text)))
            : LikePattern.Like.Of(operands.Map<Scalar>(operand => LetterCase.Lower.Of(operand.To(BaseType.Text))));
    }

    // Each item is compared as it would be alone, so a mixed field meets numbers as a number and text as text.
    private Scalar BindInList(InListExpression list)
    {
        if (list.Value is RowExpression row)
            return Scalars.Or(list.Items.Map(item => RowsEqual(row, item)));

        var (value, items) = (Bind(list.Value), list.Items.Map(Bind));
        Coercion.RequireOneKind([value, .. items]);
        var pairs = items.Select(item => Coercion.Comparable([value, item]));
        return Scalars.Or([.. pairs.GroupBy(pair => pair[0])
            .Select(group => Forms.In.Of([group.Key, .. group.Select(pair => pair[1])]))]);
    }

    private Call BindCase(CaseExpression choice)
    {
        var subject = choice.Subject is null ? null : Bind(choice.Subject);
        var tests = choice.Branches.Map(branch =>
            subject is null ? BindTest(branch.When) : Compare(Forms.Equal, subject, Bind(branch.When)));
        var otherwise = choice.Else ?? new TruthLiteral(null) { Span = choice.Span };
        var results = Coercion.Unify([.. choice.Branches.Map(branch => Bind(branch.Then)), Bind(otherwise)]);
        return Forms.Case(results[0].Type.Base).Of(
            [.. tests.Zip(results).SelectMany(pair => new[] { pair.First, pair.Second }), results[^1]]);
    }
}
