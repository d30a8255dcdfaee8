using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>Overflow is an error, never a wrapped or rounded value. No message quotes the value, which may be personal.</summary>
internal static class Checked
{
    public static DocSqlException Overflow(BaseType type) => new(
        type.IsTemporal || type == BaseType.Interval ? SqlStates.DateTimeOverflow : SqlStates.Overflow,
        $"A result is out of range for {type.SqlName}. " + type switch
        {
            BaseType.BigInt => "CAST an operand to DECIMAL.",
            _ when type.IsInteger => "CAST an operand to BIGINT.",
            _ when type.IsTemporal => "The years run from 1 to 9999.",
            _ => "Filter out the extreme values, or scale them down.",
        });

    public static Value Integer(Int128 result, BaseType type) =>
        type.Holds(result) ? Value.Of((long)result) : throw Overflow(type);

    public static Value Real(double result, double left, double right) =>
        double.IsInfinity(result) && double.IsFinite(left) && double.IsFinite(right)
            ? throw Overflow(BaseType.Double)
            : Value.Of(result);

    public static Value Exact(Numeric result, Numeric left, Numeric right) =>
        !result.IsFinite && left.IsFinite && right.IsFinite ? throw Overflow(BaseType.Decimal) : Value.Of(result);

    /// <summary>A server widens an int that overflows to a long, and a long to a double.</summary>
    public static Expr Integer(Expr result, BaseType type) => type == BaseType.BigInt
        ? Let(result, value => If(HasType(value, "double"), Raise(SqlStates.Overflow), value))
        : Failing(Op("$toInt", result));

    /// <summary>Only NaN and the infinities give NaN when subtracted from themselves.</summary>
    public static Expr Finite(Expr result) =>
        Let(result, value => If(Eq(Op("$subtract", value, value), double.NaN), Raise(SqlStates.Overflow), value));
}
