using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>What may be put into a variable.</summary>
internal static class Variables
{
    /// <summary>The value of a variable that has not been set: NULL, or where that is not allowed zero or nothing.</summary>
    public static Literal Initial(SqlType type) => Literal.Of(
        type.IsNullable ? Value.Null : type.Base switch
        {
            BaseType.Text or BaseType.Mixed => Value.Of(""),
            BaseType.Binary => Value.Of([]),
            BaseType.Double => Value.Of(0.0),
            BaseType.Decimal => Value.Of(Numeric.Of(Int128.Zero)),
            _ => Value.Of(0),
        },
        type.Base);

    /// <summary>Converts a value for a variable, unless that could lose a digit, a NULL, its kind or its sensitivity.</summary>
    /// <param name="value">What is assigned.</param>
    /// <param name="target">The variable's type.</param>
    /// <param name="name">What to call the variable.</param>
    /// <param name="control">Null unless a sensitive value decides whether this happens.</param>
    public static Scalar Assignable(Operand value, SqlType target, string name, Sensitivity? control)
    {
        var converted = (value.Value, target.Base) switch
        {
            ({ Type.Base.IsNumber: true }, BaseType.Boolean) => value.AsTest(),

            // A literal, or what a program passes, has a wider type than its value needs.
            (Literal or Parameter { Name: ['@' or '$', ..] }, { IsInteger: true })
                when value.AsNumber() is { Type.IsInteger: true } whole
                && (whole.Value is not Literal || whole.Type == BaseType.Integer) =>
                    Coercion.Folded(Coercion.Cast(whole.Value, target.Base), value.Span),
            (Parameter { Name: ['@' or '$', ..] }, BaseType.Double) when value.AsNumber() is { Type: BaseType.Decimal } exact =>
                Coercion.Cast(exact.Value, target.Base),
            _ => value.To(target.Base),
        };

        Coercion.RequireOneKind([new(new Literal(Value.Null, target), value.Span), value]);
        if (converted.Type.IsNullable && !target.IsNullable)
        {
            throw value.Span.Error(
                SqlStates.WrongType,
                $"This can be NULL, and {name} is NOT NULL. Use IFNULL, IF NOTHING OR NULL or CQL_ATTEST_NOTNULL.");
        }

        return (value.Value.Type.Sensitivity ?? control) is { } cause && target.Sensitivity is null
            ? throw value.Span.Error(
                SqlStates.NotPermitted,
                $"A sensitive value cannot be put into {name}: it comes from {cause}. Declare {name} @sensitive.")
            : converted;
    }
}
