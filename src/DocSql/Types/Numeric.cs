using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using MongoDB.Bson;

namespace DocSql.Types;

/// <summary>
/// A DECIMAL: IEEE 754 decimal128, with the 34 digits and the rounding of a server. System.Decimal has too few digits
/// and the driver's Decimal128 has no arithmetic.
/// </summary>
internal sealed partial class Numeric
{
    public const int Precision = 34;
    private const int MinExponent = -6176;
    private const int MaxExponent = 6111;

    private static readonly BigInteger[] SmallPowers = [.. Enumerable.Range(0, 128).Select(power => BigInteger.Pow(10, power))];

    private readonly BigInteger _digits;
    private readonly int _exponent;

    // NaN or an infinity; zero for a finite number.
    private readonly double _special;

    private Numeric(BigInteger digits, int exponent) => (_digits, _exponent) = (digits, exponent);

    private Numeric(double special) => _special = special;

    public bool IsFinite => _special == 0;

    public bool IsZero => IsFinite && _digits.IsZero;

    public bool IsNegative => _special < 0 || _digits.Sign < 0;

    // Stands in for a finite number beside NaN or an infinity, where only its sign matters.
    private double Rough => IsFinite ? _digits.Sign : _special;

    public static Numeric Of(Int128 value) => Fit((BigInteger)value, 0);

    public static Numeric Of(decimal value) => Parse(value.ToString(CultureInfo.InvariantCulture))!;

    /// <summary>The number that a double is shown as.</summary>
    public static Numeric Of(double value) =>
        double.IsInteger(value) && Math.Abs(value) < 1e15 ? Of((Int128)value) : Parse(Doubles.Format(value))!;

    public static Numeric Of(double value, int digits) =>
        Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture))!.Trimmed();

    public static Numeric Of(Decimal128 value)
    {
        if (Decimal128.IsNaN(value))
            return new(double.NaN);
        if (Decimal128.IsInfinity(value))
            return new(Decimal128.IsNegative(value) ? double.NegativeInfinity : double.PositiveInfinity);

        // Digits beyond the precision, which the form that starts with two set bits always has, are read as zero.
        var high = value.GetIEEEHighBits();
        var isLongForm = (high >> 61 & 3) == 3;
        var digits = (BigInteger)new UInt128(high & ((1UL << 49) - 1), value.GetIEEELowBits());
        if (isLongForm || Length(digits) > Precision)
            digits = 0;
        return new((long)high < 0 ? -digits : digits, (int)(high >> (isLongForm ? 47 : 49) & 0x3FFF) + MinExponent);
    }

    /// <summary>Null when the text is no number. Digits beyond the precision are rounded.</summary>
    public static Numeric? Parse(string text)
    {
        if (Spelling().Match(text) is not { Success: true, Groups: var parts })
            return !text.Any(char.IsAsciiDigit) && Doubles.Parse(text) is { } special ? new(special) : null;

        var digits = BigInteger.Parse(parts["whole"].Value + parts["fraction"].Value, CultureInfo.InvariantCulture);
        var exponent = parts["exponent"].Success ? int.Parse(parts["exponent"].Value, CultureInfo.InvariantCulture) : 0;
        return Fit(digits, exponent - parts["fraction"].Length);
    }

    public static int Compare(Numeric left, Numeric right)
    {
        if (!left.IsFinite || !right.IsFinite || left._digits.Sign != right._digits.Sign)
            return left.Rough.CompareTo(right.Rough);

        var (a, b, _) = Align(left, right);
        return a.CompareTo(b);
    }

    public static Numeric operator -(Numeric value) =>
        value.IsFinite ? new(-value._digits, value._exponent) : new(-value._special);

    public static Numeric operator -(Numeric left, Numeric right) => left + -right;

    public static Numeric operator +(Numeric left, Numeric right)
    {
        if (!left.IsFinite || !right.IsFinite)
            return new(left.Rough + right.Rough);

        var (a, b, exponent) = Align(left, right);
        return Fit(a + b, exponent);
    }

    public static Numeric operator *(Numeric left, Numeric right) => left.IsFinite && right.IsFinite
        ? Fit(left._digits * right._digits, left._exponent + right._exponent)
        : new(left.Rough * right.Rough);

    /// <summary>The divisor must not be zero.</summary>
    public static Numeric operator /(Numeric left, Numeric right)
    {
        if (!left.IsFinite || !right.IsFinite)
            return new(left.Rough / right.Rough);

        const int extra = 2 * Precision + 2;
        var ideal = left._exponent - right._exponent;
        var (quotient, rest) = BigInteger.DivRem(left._digits * Ten(extra), right._digits);

        // A last digit of 1 keeps an inexact quotient from being rounded as a tie.
        return rest.IsZero
            ? new Numeric(quotient, ideal - extra).Trimmed(ideal).Fitted()
            : Fit(quotient * 10 + quotient.Sign, ideal - extra - 1);
    }

    /// <summary>The divisor must not be zero. The result has the sign of the dividend.</summary>
    public static Numeric operator %(Numeric left, Numeric right)
    {
        if (!left.IsFinite || !right.IsFinite)
            return left.IsFinite && !double.IsNaN(right._special) ? left : new(double.NaN);

        var (a, b, exponent) = Align(left, right);
        return Fit(a % b, exponent);
    }

    /// <summary>The number with exactly that many digits after the point, as far as the precision allows.</summary>
    public Numeric Round(int scale, MidpointRounding mode) => !IsFinite ? this
        : -scale <= _exponent
            ? Fit(_digits * Ten(Math.Min(_exponent + scale, Precision)), Math.Max(-scale, _exponent - Precision))
        : Fit(Shorten(_digits, -scale - _exponent, mode), -scale);

    /// <summary>The same number without the zeros that end its fraction.</summary>
    public Numeric Trimmed() => Trimmed(0);

    /// <summary>Null unless the number is whole and fits.</summary>
    public long? ToInt64()
    {
        if (!IsFinite || Trimmed() is not { _exponent: >= 0 } whole || (whole._exponent > 18 && !IsZero))
            return null;

        var value = whole._digits * Ten(whole._exponent);
        return value >= long.MinValue && value <= long.MaxValue ? (long)value : null;
    }

    public double ToDouble() => !IsFinite ? _special
        : _exponent == 0 && _digits.GetBitLength() <= 53 ? (double)_digits
        : double.Parse($"{_digits:D}E{_exponent:D}", CultureInfo.InvariantCulture);

    /// <summary>Rounded to the digits of System.Decimal. Null when too large for it, or too small to tell from zero.</summary>
    public decimal? ToDecimal() =>
        decimal.TryParse(ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && (value != 0 || IsZero)
            ? value
            : null;

    public Decimal128 ToDecimal128()
    {
        if (!IsFinite)
        {
            return double.IsNaN(_special) ? Decimal128.QNaN
                : _special > 0 ? Decimal128.PositiveInfinity
                : Decimal128.NegativeInfinity;
        }

        var digits = (UInt128)BigInteger.Abs(_digits);
        var sign = _digits.Sign < 0 ? 1UL << 63 : 0;
        return Decimal128.FromIEEEBits(sign | (ulong)(_exponent - MinExponent) << 49 | (ulong)(digits >> 64), (ulong)digits);
    }

    public override string ToString()
    {
        if (!IsFinite)
            return Doubles.Format(_special);

        var (sign, digits) = (_digits.Sign < 0 ? "-" : "", BigInteger.Abs(_digits).ToString(CultureInfo.InvariantCulture));
        if (_exponent + digits.Length - 1 is (> 2 * Precision or < -2 * Precision) and var power)
        {
            // As a double is written, so that equal numbers look alike.
            var significand = digits.Insert(1, ".").TrimEnd('0').TrimEnd('.');
            return IsZero ? "0" : string.Create(CultureInfo.InvariantCulture, $"{sign}{significand}e{power:+0;-0}");
        }

        if (_exponent >= 0)
            return IsZero ? "0" : sign + digits + new string('0', _exponent);

        digits = digits.PadLeft(1 - _exponent, '0');
        return sign + digits.Insert(digits.Length + _exponent, ".");
    }

    private Numeric Fitted() => Fit(_digits, _exponent);

    private Numeric Trimmed(int upToExponent)
    {
        if (!IsFinite || _exponent >= upToExponent)
            return this;
        if (IsZero)
            return new(0, upToExponent);

        var (digits, exponent) = (_digits, _exponent);
        while (exponent < upToExponent && (digits % 10).IsZero)
            (digits, exponent) = (digits / 10, exponent + 1);
        return new(digits, exponent);
    }

    private static Numeric Fit(BigInteger digits, int exponent)
    {
        // Rounding up can add a digit, hence the loop.
        while (Math.Max(Length(digits) - Precision, MinExponent - exponent) is > 0 and var excess)
            (digits, exponent) = (Shorten(digits, excess, MidpointRounding.ToEven), exponent + excess);

        if (exponent <= MaxExponent || digits.IsZero)
            return new(digits, Math.Min(exponent, MaxExponent));

        return Length(digits) + exponent - MaxExponent <= Precision
            ? new(digits * Ten(exponent - MaxExponent), MaxExponent)
            : new(digits.Sign * double.PositiveInfinity);
    }

    private static BigInteger Shorten(BigInteger digits, int count, MidpointRounding mode)
    {
        var unit = Ten(Math.Min(count, Length(digits) + 1));
        var (kept, dropped) = BigInteger.DivRem(digits, unit);
        var half = (BigInteger.Abs(dropped) * 2).CompareTo(unit);
        var away = mode switch
        {
            MidpointRounding.ToEven => half > 0 || (half == 0 && !kept.IsEven),
            MidpointRounding.AwayFromZero => half >= 0,
            MidpointRounding.ToNegativeInfinity => dropped.Sign < 0,
            MidpointRounding.ToPositiveInfinity => dropped.Sign > 0,
            _ => false,
        };
        return away ? kept + digits.Sign : kept;
    }

    private static (BigInteger Left, BigInteger Right, int Exponent) Align(Numeric left, Numeric right)
    {
        var exponent = Math.Min(left._exponent, right._exponent);
        return (left._digits * Ten(left._exponent - exponent), right._digits * Ten(right._exponent - exponent), exponent);
    }

    private static int Length(BigInteger digits)
    {
        // The bits give the count to within one.
        var size = BigInteger.Abs(digits);
        var atLeast = (int)((size.GetBitLength() - 1) * Math.Log10(2)) + 1;
        return size >= Ten(atLeast) ? atLeast + 1 : atLeast;
    }

    private static BigInteger Ten(int power) => power < SmallPowers.Length ? SmallPowers[power] : BigInteger.Pow(10, power);

    [GeneratedRegex(@"\A *(?<whole>[+-]?(?=\.?[0-9])[0-9]*)(\.(?<fraction>[0-9]*))?([eE](?<exponent>[+-]?[0-9]{1,5}))? *\z")]
    private static partial Regex Spelling();
}
