using System.Globalization;

namespace DocSql.Types;

internal static class Doubles
{
    /// <summary>The digits of a double that a DECIMAL gets, as in MongoDB and PostgreSQL.</summary>
    public const int SureDigits = 15;

    private const double TwoToThe63 = 9223372036854775808.0;

    public static bool IsInt64(double value) => double.IsInteger(value) && value is >= -TwoToThe63 and < TwoToThe63;

    /// <summary>The shortest text that reads back as the value. A whole number looks like the integer that it equals.</summary>
    public static string Format(double value) => IsInt64(value)
        ? ((long)value).ToString(CultureInfo.InvariantCulture)
        : value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');

    public static double? Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;
}
