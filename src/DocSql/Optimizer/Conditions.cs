using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>Simplifies the test of a filter or a join, where NULL is as good as FALSE.</summary>
internal static class Conditions
{
    public static Scalar Simplify(Scalar test) => test switch
    {
        Literal { Value.IsNull: true } => Literal.False,
        Call { Form: Form.And } all => Conjoin(all.Arguments.Map(Simplify)),
        Call { Form: Form.Or } or => Factor([.. or.Arguments.Select(Simplify).Where(arm => arm != Literal.False)]),
        Call { Form: Form.Same, Arguments: [var value, Literal { Type.Base: BaseType.Boolean, Value.IsNull: false } truth] } =>
            Simplify(truth.Value.IsTrue ? value : Simplifier.Simplify(Forms.Not.Of(value))),
        Call { Form: Form.Same } same when same.Arguments.Any(side => !side.Type.IsNullable) => Forms.Equal.Of(same.Arguments),

        Call { Form: Form.Equal, Arguments: [Decode value, var same] } when value == same => value.IsNotNull,

        // Nothing differs from a NULL that is listed.
        Call { Form: Form.Not, Arguments: [Call { Form: Form.In } list] } when ListsNull(list) => Literal.False,
        Subquery { Kind: SubqueryKind.In, IsCorrelated: true } inner => inner.AsExists,
        _ => test,
    };

    private static Scalar Conjoin(Seq<Scalar> parts) =>
        parts.Contains(Literal.False) ? Literal.False : Scalars.And([.. parts.SelectMany(part => part.Conjuncts)]);

    private static bool ListsNull(Call list) => list.Arguments.Any(item => item is Literal { Value.IsNull: true });

    // What every arm asks for stands by itself, where a join or an index can use it.
    private static Scalar Factor(Seq<Scalar> arms)
    {
        if (NullSafeEquality(arms) is { } same)
            return Simplify(same);
        if (arms.Count < 2)
            return Scalars.Or(arms);

        var common = arms[0].Conjuncts.Where(test => arms.All(arm => arm.Conjuncts.Contains(test))).ToList();
        if (common is [])
            return Scalars.Or(arms);

        var rest = arms.Map(arm => Scalars.And([.. arm.Conjuncts.Except(common)]));
        if (common.Exists(test => test.CanFail))
            return Scalars.Or(arms);

        return rest.Contains(Literal.True) ? Scalars.And([.. common]) : Scalars.And([.. common, Scalars.Or(rest)]);
    }

    // Power BI joins on a = b OR a IS NULL AND b IS NULL.
    private static Call? NullSafeEquality(Seq<Scalar> arms) =>
        arms is [Call { Form: Form.Equal, Arguments: [var a, var b] }, var bothNull]
        && bothNull.Conjuncts.ToHashSet().SetEquals([Forms.IsNull.Of(a), Forms.IsNull.Of(b)])
            ? Forms.Same.Of(a, b)
            : null;
}
