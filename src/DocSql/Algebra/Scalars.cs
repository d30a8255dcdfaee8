using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Algebra;

/// <summary>Builds and takes apart scalars.</summary>
internal static class Scalars
{
    // Their result measures what their operands do.
    private static readonly HashSet<string> KeepKind =
    [
        "+", "-", "*", "/", "%", "MOD", "&", "|", "~", "<<", ">>", "ABS", "ROUND", "TRUNC", "FLOOR", "CEIL", "GREATEST", "LEAST",
        "DIV", "BUCKET", "BUCKET_UPPER", "BUCKET_MIDDLE", "CASE", "COALESCE", "CAST", "NUMBER", "TIMESTAMP",
    ];

    /// <summary>Whether the operands of a function must agree in kind, which its result then has.</summary>
    public static bool KeepsKind(this ScalarFunction function) => KeepKind.Contains(function.Name);

    /// <summary>Every call is made here, so this is where the type of a result follows from those of the arguments.</summary>
    public static Call Of(this ScalarFunction function, params Seq<Scalar> arguments)
    {
        var results = arguments
            .Where((_, i) => function.Form != Form.Case || i % 2 == 1 || i == arguments.Count - 1)
            .Select(argument => argument.Type)
            .ToList();
        var nullable = function.Form switch
        {
            Form.IsNull or Form.IsDocument or Form.Same => false,
            Form.Coalesce => results.TrueForAll(type => type.IsNullable),
            _ => results.Exists(type => type.IsNullable) || function.CanGiveNull?.Invoke(arguments.Map(Evaluators.Known)) == true,
        };
        return new(function, arguments, new(function.Returns, nullable)
        {
            Numbers = function.Returns == BaseType.Mixed ? results.Max(type => type.Numbers) : null,
            Kind = function.KeepsKind() ? results.Find(type => type.Kind is not null)?.Kind : null,
            Sensitivity = SensitivityOf(arguments),
        });
    }

    /// <summary>The type of a value that is one of these, which have one base type.</summary>
    public static SqlType Either(params Seq<Scalar> values) =>
        Forms.Coalesce(values[0].Type.Base).Of(values).Type.OrNull(values.Any(value => value.Type.IsNullable));

    /// <summary>Whatever a sensitive value touches is sensitive.</summary>
    public static Sensitivity? SensitivityOf(params IEnumerable<Scalar> values) =>
        values.Select(value => value.Type.Sensitivity).FirstOrDefault(cause => cause is not null);

    public static Scalar And(params Seq<Scalar> tests) =>
        tests switch { [] => Literal.True, [var only] => only, _ => Forms.And.Of(tests) };

    public static Scalar Or(params Seq<Scalar> tests) =>
        tests switch { [] => Literal.False, [var only] => only, _ => Forms.Or.Of(tests) };

    /// <summary>The value where the test is true, else NULL.</summary>
    public static Scalar When(Scalar test, Scalar value) =>
        test == Literal.True ? value : Forms.Case(value.Type.Base).Of(test, value, Literal.Null(value.Type.Base));

    extension(Scalar scalar)
    {
        public Scalar IsNotNull => Forms.Not.Of(Forms.IsNull.Of(scalar));

        /// <summary>The tests that must all be true.</summary>
        public Seq<Scalar> Conjuncts => scalar switch
        {
            Call { Form: Form.And } and => [.. and.Arguments.SelectMany(argument => argument.Conjuncts)],
            Literal { Value.IsTrue: true } => [],
            _ => [scalar],
        };

        public IEnumerable<Scalar> Descendants
        {
            get
            {
                var pending = new Stack<Scalar>([scalar]);
                while (pending.TryPop(out var next))
                {
                    yield return next;
                    for (var i = next.Operands.Count - 1; i >= 0; i--)
                        pending.Push(next.Operands[i]);
                }
            }
        }

        public IEnumerable<ColumnRef> References => scalar.Descendants.OfType<ColumnRef>();

        public bool HasSubquery => scalar.Descendants.Any(node => node is Subquery);

        /// <summary>The stored value that this tests for being an object, or null when it is no such test.</summary>
        public ColumnRef? TestedObject => scalar is Call { Form: Form.IsDocument, Arguments: [ColumnRef value] } ? value : null;

        /// <summary>Whether some rows make it an error. A part that reads no column fails for all of them or for none.</summary>
        public bool CanFail => scalar.Descendants.Any(node => node switch
        {
            Call { Form: Form.Like, Arguments: [_, _, Literal { Value.AsText: "" }] } => false,
            Call call => call.Function.CanFail && (call.Form == Form.Fail || call.References.Any()),
            Subquery { IsCorrelated: true } inner =>
                inner.Kind == SubqueryKind.Single || inner.Plan.Nodes.SelectMany(node => node.Scalars).Any(part => part.CanFail),
            _ => false,
        });

        public bool UsesOnly(IReadOnlySet<Column> columns) =>
            scalar.References.All(reference => columns.Contains(reference.Column));

        /// <summary>Replaces the outermost parts for which the function has a replacement.</summary>
        public Scalar Replace(Func<Scalar, Scalar?> replace) => replace(scalar)
            ?? (scalar.Operands is [] ? scalar : scalar.WithOperands(scalar.Operands.Map(operand => operand.Replace(replace))));

        /// <summary>Puts what columns stand for in their place.</summary>
        /// <remarks>A reference may know of an outer join, while a projection that only hands its column on does not.</remarks>
        public Scalar Substitute(IReadOnlyDictionary<Column, Scalar> definitions) => scalar.Replace(node =>
            node is ColumnRef { Fields: [] } reference && definitions.TryGetValue(reference.Column, out var value)
                ? reference.Type.IsNullable && value is ColumnRef { Type.IsNullable: false } ? value.MadeNullable : value
                : null);

        public Scalar Filled(Func<Parameter, Value> valueOf) =>
            scalar.Replace(node => node is Parameter parameter ? Literal.Of(valueOf(parameter), parameter.Type.Base) : null);

        /// <summary>The same value, for a row in which an outer join may have made any column NULL.</summary>
        public Scalar MadeNullable => scalar is Literal or Parameter
            ? scalar
            : scalar.WithOperands(scalar.Operands.Map(operand => operand.MadeNullable)) with { Type = scalar.Type.OrNull() };

        /// <summary>Whether it is NULL whenever all of these columns are.</summary>
        public bool IsNullWithout(IReadOnlySet<Column> columns) => scalar switch
        {
            ColumnRef reference => columns.Contains(reference.Column),
            Decode or Call { Function.IsStrict: true } => scalar.Operands.Any(operand => operand.IsNullWithout(columns)),
            Call { Form: Form.In } call => call.Arguments[0].IsNullWithout(columns),
            _ => false,
        };

        /// <summary>Whether it cannot be true when all of these columns are NULL.</summary>
        public bool RejectsNullsOf(IReadOnlySet<Column> columns) => scalar switch
        {
            Call { Form: Form.And } and => and.Arguments.Any(argument => argument.RejectsNullsOf(columns)),
            Call { Form: Form.Or } or => or.Arguments.All(argument => argument.RejectsNullsOf(columns)),
            Call { Form: Form.Not, Arguments: [Call { Form: Form.IsNull, Arguments: [var value] }] } =>
                value.IsNullWithout(columns),
            _ => scalar.IsNullWithout(columns),
        };
    }
}
