using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Algebra;

/// <summary>Builds and takes apart scalars.</summary>
internal static class Scalars
{
    /// <summary>Every call is made here, so this is where the type of a result follows from those of the arguments.</summary>
    public static Call Of(this ScalarFunction function, params Seq<Scalar> arguments)
    {
        var nullable = function.Form switch
        {
            Form.IsNull or Form.IsDocument => false,
            Form.Coalesce => arguments.All(argument => argument.Type.IsNullable),
            Form.Case => arguments.Where((_, i) => i % 2 == 1 || i == arguments.Count - 1).Any(result => result.Type.IsNullable),
            _ => arguments.Any(argument => argument.Type.IsNullable)
                || function.CanGiveNull?.Invoke(arguments.Map(argument => (argument as Literal)?.Value)) == true,
        };
        var numbers = function.Returns == BaseType.Mixed ? arguments.Max(argument => argument.Type.Numbers) : null;
        return new(function, arguments, new(function.Returns, nullable) { Numbers = numbers });
    }

    public static Scalar And(params Seq<Scalar> tests) => tests switch { [] => Literal.True, [var only] => only, _ => Forms.And.Of(tests) };

    public static Scalar Or(params Seq<Scalar> tests) => tests switch { [] => Literal.False, [var only] => only, _ => Forms.Or.Of(tests) };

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

        /// <summary>Whether some rows make it an error. A part that reads no column fails for all of them or for none.</summary>
        public bool CanFail => scalar.Descendants.Any(node => node switch
        {
            Call { Form: Form.Like, Arguments: [_, _, Literal { Value.AsText: "" }] } => false,
            Call call => call.Function.CanFail && call.References.Any(),
            _ => false,
        });

        public bool UsesOnly(IReadOnlySet<Column> columns) => scalar.References.All(reference => columns.Contains(reference.Column));

        /// <summary>Replaces the outermost parts for which the function has a replacement.</summary>
        public Scalar Replace(Func<Scalar, Scalar?> replace) =>
            replace(scalar) ?? (scalar.Operands is [] ? scalar : scalar.WithOperands(scalar.Operands.Map(operand => operand.Replace(replace))));

        /// <summary>Puts what columns stand for in their place.</summary>
        public Scalar Substitute(IReadOnlyDictionary<Column, Scalar> definitions) => scalar.Replace(node =>
            node is ColumnRef { Fields: [] } reference && definitions.TryGetValue(reference.Column, out var value)
                ? value with { Type = value.Type.OrNull(reference.Type.IsNullable) }
                : null);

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
            Call { Form: Form.Not, Arguments: [Call { Form: Form.IsNull, Arguments: [var value] }] } => value.IsNullWithout(columns),
            _ => scalar.IsNullWithout(columns),
        };
    }
}
