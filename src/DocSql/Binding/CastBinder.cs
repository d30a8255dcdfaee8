using System.Globalization;
using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>CAST and TRY_CAST. The result has the kind of the named type, so a CAST is also how a kind is dropped.</summary>
internal static class CastBinder
{
    // As in PostgreSQL.
    private const int MaxPrecision = 1000;

    public static Scalar Bind(Operand operand, TypeName name, SqlType target, bool orNull)
    {
        var converted = Convert(operand, target.Base, orNull);
        var value = Sized(target.Base == BaseType.Interval ? Coercion.Folded(converted, operand.Span) : converted, name, orNull);
        return Typed(value, target);
    }

    /// <summary>For the functions that are a CAST by another name.</summary>
    public static Scalar Convert(Operand operand, BaseType type) => Typed(Convert(operand, type, orNull: false), new(type));

    private static Scalar Typed(Scalar value, SqlType target)
    {
        if (value.Type.Kind == target.Kind && target.Sensitivity is null && value is not Parameter)
            return value;

        // A call of its own, since a column that is grouped by would forget a type that is merely put on it.
        var same = Casts.Find(target.Base, target.Base)!.Of(value);
        return same with { Type = same.Type.Tainted(target.Sensitivity) with { Kind = target.Kind } };
    }

    private static Scalar Sized(Scalar value, TypeName name, bool orNull)
    {
        var type = value.Type.Base;
        Seq<int> sizes =
            name.Sizes.Map(size => int.TryParse(size, NumberStyles.None, CultureInfo.InvariantCulture, out var n) ? n : -1);
        return (type, sizes) switch
        {
            (_, []) or (BaseType.Double, [> 0]) or (BaseType.Time or BaseType.Timestamp, [>= 3]) => value,
            (BaseType.Time or BaseType.Timestamp, [0]) => DateArithmetic.Floor(TimeUnit.Second, type).Of(value),
            (BaseType.Text, [> 0 and var length]) => Texts.Left.Of(value, Literals.Integer(length)),
            (BaseType.Binary, [> 0 and var length]) => Casts.FirstBytes.Of(value, Literals.Integer(length)),
            (BaseType.Decimal, [> MaxPrecision, ..]) => throw name.Span.Error(
                SqlStates.BadArgument, $"A DECIMAL can be given at most {MaxPrecision:D} digits. Leave its size out."),
            (BaseType.Decimal, [> 0 and var precision]) => Casts.ToScale(precision, 0, orNull).Of(value),
            (BaseType.Decimal, [> 0 and var precision, >= 0 and <= Numeric.Precision and var scale]) when scale <= precision =>
                Casts.ToScale(precision, scale, orNull).Of(value),
            _ => throw name.Span.Error(
                SqlStates.BadArgument, $"{type.SqlName} cannot have that size. Leave it out, or see docs/sql.md."),
        };
    }

    private static Scalar Convert(Operand operand, BaseType type, bool orNull)
    {
        if (operand.Type == type || operand.Value is Literal { Value.IsNull: true }
            || (operand.Value is Literal { Spelling: not null } && type == BaseType.Decimal))
        {
            return Coercion.Cast(operand.Value, type);
        }

        // A number in a mixed field converts as a number would, and the rest as the text that is shown.
        if (operand.Type == BaseType.Mixed && type != BaseType.Text)
        {
            var fromText = Convert(operand with { Value = operand.AsText() }, type, orNull);
            var number = operand.AsNumber();
            return type.IsNumberOrBoolean
                ? Forms.Case(type).Of(number.Value.IsNotNull, Convert(number, type, orNull), fromText)
                : fromText;
        }

        return Casts.Find(operand.Type, type, orNull)?.Of(operand.Value) ?? throw operand.Span.Error(
            SqlStates.WrongType, $"{operand.Type.SqlName} cannot be cast to {type.SqlName}. docs/sql.md has the table of casts.");
    }
}
