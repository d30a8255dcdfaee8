using System.Buffers.Text;
using System.Text;
using MongoDB.Bson;

namespace DocSql.Sources.Files;

/// <summary>Parses UTF-8 that must be one number and nothing else.</summary>
internal static class NumberText
{
    private const int MaxDigitsInInt64 = 18;
    private const int DecimalExponentBias = 6176;
    private const int DecimalExponentShift = 49;
    private const ulong SignBit = 1UL << 63;

    public static bool TryParseInteger(ReadOnlySpan<byte> text, out long value) =>
        Utf8Parser.TryParse(text, out value, out var used) && used == text.Length;

    public static bool TryParseFinite(ReadOnlySpan<byte> text, out double value) =>
        TryParseDouble(text, out value) && double.IsFinite(value);

    /// <summary>Also takes Infinity, -Infinity and NaN.</summary>
    public static bool TryParseDouble(ReadOnlySpan<byte> text, out double value) =>
        Utf8Parser.TryParse(text, out value, out var used) && used == text.Length;

    public static bool TryParseDecimal(ReadOnlySpan<byte> text, out Decimal128 value)
    {
        try
        {
            return TryParseAmount(text, out value)
                || (Ascii.IsValid(text) && Decimal128.TryParse(Encoding.ASCII.GetString(text), out value));
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            value = default;
            return false;
        }
    }

    // Nearly every decimal is a short amount such as -12.50, and the driver's parser allocates.
    private static bool TryParseAmount(ReadOnlySpan<byte> text, out Decimal128 value)
    {
        value = default;
        var isNegative = text is [(byte)'-', ..];
        var digits = isNegative ? text[1..] : text;
        var point = digits.IndexOf((byte)'.');
        if (digits is [] or [(byte)'.'] or { Length: > MaxDigitsInInt64 })
            return false;

        var coefficient = 0UL;
        for (var i = 0; i < digits.Length; i++)
        {
            if (char.IsAsciiDigit((char)digits[i]))
                coefficient = (coefficient * 10) + digits[i] - '0';
            else if (i != point)
                return false;
        }

        var scale = point < 0 ? 0 : digits.Length - point - 1;
        var high = ((ulong)(DecimalExponentBias - scale) << DecimalExponentShift) | (isNegative ? SignBit : 0);
        value = Decimal128.FromIEEEBits(high, coefficient);
        return true;
    }
}
