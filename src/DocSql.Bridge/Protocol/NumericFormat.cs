using System.Buffers.Binary;
using System.Globalization;
using DocSql.Types;

namespace DocSql.Bridge.Protocol;

/// <summary>PostgreSQL's binary numeric: digits to the base 10,000, the weight of the first, a sign and a scale.</summary>
internal static class NumericFormat
{
    private const int Negative = 0x4000, NotANumber = 0xC000, Infinity = 0xD000, MinusInfinity = 0xF000;

    // With the zeros that fill its last group, a number of so many digits still fits the System.Decimal of a client.
    private const int ClientDigits = 24, ClientPlaces = 28;

    /// <summary>Without the end of a long fraction, such as a quotient has. No digit before the point is lost.</summary>
    public static Numeric ForClients(Numeric number)
    {
        if (!number.IsFinite)
            return number;

        var (_, whole, fraction) = Split(number);
        var excess = Math.Min((whole + fraction).TrimStart('0').Length - ClientDigits, fraction.Length);

        // One that is too small for that has no digits to give up.
        if ((whole + fraction[..Math.Min(fraction.Length, ClientPlaces)]).Any(digit => digit != '0'))
            excess = Math.Max(excess, fraction.Length - ClientPlaces);
        return excess > 0 ? number.Round(fraction.Length - excess, MidpointRounding.ToEven) : number;
    }

    public static void Write(MessageWriter writer, Numeric number)
    {
        if (!number.IsFinite)
        {
            var special = double.IsNaN(number.ToDouble()) ? NotANumber : number.IsNegative ? MinusInfinity : Infinity;
            writer.Int32(8).Int16(0).Int16(0).Int16(special).Int16(0);
            return;
        }

        var (isNegative, whole, fraction) = Split(number);
        var wholeGroups = (whole.Length + 3) / 4;
        var all = (whole.PadLeft(4 * wholeGroups, '0') + fraction.PadRight((fraction.Length + 3) / 4 * 4, '0'))
            .Chunk(4).Select(group => int.Parse(group, CultureInfo.InvariantCulture)).ToList();
        var first = all.FindIndex(group => group != 0);
        var groups = first < 0 ? [] : all[first..(all.FindLastIndex(group => group != 0) + 1)];

        writer.Int32(8 + 2 * groups.Count).Int16(groups.Count).Int16(first < 0 ? 0 : wholeGroups - 1 - first)
            .Int16(isNegative ? Negative : 0).Int16(fraction.Length);
        foreach (var group in groups)
            writer.Int16(group);
    }

    /// <summary>Null for bytes that are no numeric.</summary>
    public static Numeric? Read(ReadOnlySpan<byte> bytes)
    {
        var words = new ushort[bytes.Length / 2];
        for (var i = 0; i < words.Length; i++)
            words[i] = BinaryPrimitives.ReadUInt16BigEndian(bytes[(2 * i)..]);
        if (bytes.Length % 2 == 1 || words is not [var count, var weight, var sign, var scale, .. var groups]
            || count != groups.Length || count > 4000 || groups.Any(group => group > 9999))
        {
            return null;
        }

        var digits = $"0{string.Concat(groups.Select(group => $"{group:D4}"))}E{4 * ((short)weight + 1 - count):D}";
        return sign switch
        {
            NotANumber => Numeric.Of(double.NaN),
            Infinity or MinusInfinity => Numeric.Of(sign == Infinity ? double.PositiveInfinity : double.NegativeInfinity),
            0 or Negative => Numeric.Parse(sign == 0 ? digits : $"-{digits}")?.Round(scale, MidpointRounding.ToEven),
            _ => null,
        };
    }

    private static (bool IsNegative, string Whole, string Fraction) Split(Numeric number)
    {
        var parts = number.ToString().TrimStart('-').Split('e');
        var point = (parts[0].IndexOf('.') is >= 0 and var at ? at : parts[0].Length)
            + (parts is [_, var exponent] ? int.Parse(exponent, CultureInfo.InvariantCulture) : 0);
        var digits = new string('0', Math.Max(-point, 0)) + parts[0].Replace(".", "").PadRight(Math.Max(point, 0), '0');
        return (number.IsNegative, digits[..Math.Max(point, 0)], digits[Math.Max(point, 0)..]);
    }
}
