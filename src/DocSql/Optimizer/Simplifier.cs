using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>Folds constants, and moves NOT down to the tests that it negates.</summary>
internal static class Simplifier
{
    public static Scalar Simplify(Scalar scalar) => scalar switch
    {
        Subquery inner => inner with { Argument = Simplify(inner.Argument) },
        { Operands: [] } => scalar,
        _ => Reduce(scalar.WithOperands(scalar.Operands.Map(Simplify))) switch
        {
            Call { Written.Span: null } rebuilt when scalar.Written.Span is not null => rebuilt with { Written = scalar.Written },
            var reduced => reduced,
        },
    };

    private static Scalar Reduce(Scalar scalar) => scalar switch
    {
        Decode { Stored: Literal } => Literal.Null(scalar.Type.Base),
        Call call when call.Arguments.All(argument => argument is Literal) => Fold(call),
        Call { Function.IsStrict: true } call when call.Arguments.Any(IsNull) => Literal.Null(call.Type.Base),
        Call { Form: Form.And or Form.Or } junction => ReduceJunction(junction),
        Call { Form: Form.Not, Arguments: [var test] } => Negate(test),
        Call { Form: Form.IsNull, Arguments: [{ Type.IsNullable: false, CanFail: false }] } => Literal.False,
        Call { Form: Form.Same } same when same.Arguments.Any(IsNull) =>
            Reduce(Forms.IsNull.Of(same.Arguments.First(side => !IsNull(side)))),
        Call { Form: Form.Case } choice => ReduceCase(choice),
        Call { Form: Form.Coalesce } choice => ReduceCoalesce(choice),
        _ => scalar,
    };

    private static bool IsNull(Scalar scalar) => scalar is Literal { Value.IsNull: true };

    private static Scalar Fold(Call call)
    {
        try
        {
            var value = Evaluators.Constant(call);
            return Literal.Of(value, call.Type.Base);
        }
        catch (DocSqlException)
        {
            // It may stand in a branch that no row takes.
            return call;
        }
    }

    private static Scalar ReduceJunction(Call junction)
    {
        bool Is(Scalar test, bool truth) => test is Literal { Value.IsNull: false } known && known.Value.IsTrue == truth;

        var decisive = junction.Form == Form.Or;
        Seq<Scalar> open =
        [
            .. junction.Arguments
                .SelectMany(test => test is Call inner && inner.Form == junction.Form ? inner.Arguments : [test])
                .Where(test => !Is(test, !decisive))
                .Distinct(),
        ];
        return open.FirstOrDefault(test => Is(test, decisive)) ?? (decisive ? Scalars.Or(open) : Scalars.And(open));
    }

    private static Scalar Negate(Scalar test) => test switch
    {
        Call { Form: Form.Not, Arguments: [var inner] } => inner,
        Call { Form.IsComparison: true } comparison => comparison with { Function = comparison.Form.Negated },
        Call { Form: Form.And } and => Scalars.Or(and.Arguments.Map(Negate)),
        Call { Form: Form.Or } or => Scalars.And(or.Arguments.Map(Negate)),
        Literal => Fold(Forms.Not.Of(test)),
        _ => Forms.Not.Of(test),
    };

    private static Scalar ReduceCase(Call choice)
    {
        List<Scalar> open = [];
        var otherwise = choice.Arguments[^1];
        foreach (var branch in choice.Arguments[..^1].Chunk(2))
        {
            if (branch[0] is not Literal known)
            {
                open.AddRange(branch);
            }
            else if (known.Value.IsTrue)
            {
                otherwise = branch[1];
                break;
            }
        }

        return open is [] ? otherwise : choice with { Arguments = [.. open, otherwise] };
    }

    private static Scalar ReduceCoalesce(Call choice)
    {
        var values = choice.Arguments.Where(value => !IsNull(value)).ToList();
        var last = values.FindIndex(value => !value.Type.IsNullable);
        return (last < 0 ? values : values[..(last + 1)]) switch
        {
            [var only] => only,
            var open => choice with { Arguments = [.. open] },
        };
    }
}
