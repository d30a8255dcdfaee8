using System.Globalization;
using DocSql.Algebra;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

internal static class Literals
{
    public static Literal Text(string text) => Literal.Of(Value.Of(text), BaseType.Text);

    public static Literal Integer(long value) =>
        Literal.Of(Value.Of(value), BaseType.Integer.Holds(value) ? BaseType.Integer : BaseType.BigInt);

    /// <summary>Computes a value now. It must need no row, variable or parameter.</summary>
    public static Literal Constant(Operand operand)
    {
        if (!operand.Value.Descendants.All(node => node is Literal or Call))
        {
            throw operand.Span.Error(
                SqlStates.BadArgument, "A constant is needed here. It can use literals, enums and functions of them.");
        }

        try
        {
            var value = Evaluators.Constant(operand.Value);
            return new(value, operand.Value.Type with { IsNullable = value.IsNull });
        }
        catch (DocSqlException error)
        {
            throw operand.Span.Error(error.SqlState, error.Message);
        }
    }

    /// <summary>The narrowest of INTEGER, BIGINT and DECIMAL for whole numbers, and DOUBLE for the rest.</summary>
    public static Literal Number(string text, Span span)
    {
        var (isLong, digits) = text is [.. var rest, 'l' or 'L'] ? (true, rest) : (false, text);
        var isHex = digits is ['0', 'x' or 'X', ..];
        var style = isHex ? NumberStyles.HexNumber : NumberStyles.AllowLeadingSign;

        // The leading zero keeps sixteen hexadecimal digits from being read as negative.
        if (Int128.TryParse(isHex ? $"0{digits[2..]}" : digits, style, CultureInfo.InvariantCulture, out var whole))
        {
            if (BaseType.BigInt.Holds(whole) && !(isHex && whole < 0))
                return isLong ? Literal.Of(Value.Of((long)whole), BaseType.BigInt) : Integer((long)whole);
            if (!isLong && !isHex && digits.TrimStart('-', '0').Length <= Numeric.Precision)
                return Literal.Of(Value.Of(Numeric.Of(whole)), BaseType.Decimal);
        }

        return !isLong && !isHex && Doubles.Parse(digits) is { } real && double.IsFinite(real)
            ? Literal.Of(Value.Of(real), BaseType.Double) with { Spelling = digits }
            : throw span.Error(SqlStates.Overflow, $"This number is too large for {(isLong || isHex ? "BIGINT" : "DOUBLE")}.");
    }
}
