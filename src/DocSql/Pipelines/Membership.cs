using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Pipelines;

/// <summary>
/// A test of whether a field holds one of some stored values: <c>=</c>, IN, IS NULL, a bare boolean, and their
/// negations.
/// </summary>
internal sealed record Membership(Subject Subject, BsonArray StoredForms, bool IsNegated)
{
    public static Membership? Of(Scalar test) => test switch
    {
        Call { Form: Form.Equal or Form.NotEqual, Arguments: [Literal constant, not Literal and var value] } call =>
            Of(call.Function.Of(value, constant)),
        Call { Form: Form.Equal or Form.NotEqual or Form.In } call => Listed(call.Arguments, call.Form == Form.NotEqual),
        Call { Form: Form.IsNull, Arguments: [var value] } when Subject.Of(value) is { IsTotal: true } subject =>
            new(subject, [BsonNull.Value], IsNegated: false),
        Call { Form: Form.Not, Arguments: [Decode flag] } => Listed([flag, Literal.False], isNegated: false),
        Call { Form: Form.Not, Arguments: [Call { Form: Form.In } list] }
            when list.Arguments[1..].All(item => !item.Type.IsNullable) =>
            Listed(list.Arguments, isNegated: true),
        Call { Form: Form.Not, Arguments: [Call { Form: Form.IsNull } isNull] } when Of(isNull) is { } positive =>
            positive with { IsNegated = true },
        Decode flag => Listed([flag, Literal.True], isNegated: false),
        _ => null,
    };

    private static Membership? Listed(Seq<Scalar> operands, bool isNegated)
    {
        if (Subject.Of(operands[0]) is not { } subject || subject.FormsOf(operands[1..]) is not { } forms)
            return null;

        // An index can find the other truth value, but not the absence of one.
        return isNegated && subject.Value.Type.Base == BaseType.Boolean
            ? Listed([subject.Value, .. new Scalar[] { Literal.True, Literal.False }.Except(operands)], isNegated: false)
            : new(subject, forms, isNegated);
    }
}
