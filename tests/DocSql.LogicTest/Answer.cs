using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using static System.Globalization.CultureInfo;

namespace DocSql.LogicTest;

/// <summary>A result as sqllogictest writes it: one value a line, in the order that the query's sort mode gives.</summary>
internal sealed partial class Answer(string[] values)
{
    public IReadOnlyList<string> Values => values;

    [SuppressMessage("Security", "CA5351", Justification = "The format prescribes MD5, as a checksum.")]
    public string Digest => $"{values.Length} values hashing to "
        + Convert.ToHexStringLower(MD5.HashData(Encoding.ASCII.GetBytes(string.Concat(values.Select(value => value + "\n")))));

    public static Answer Read(DbDataReader reader, Query query)
    {
        List<string[]> rows = [];
        while (reader.Read())
            rows.Add([.. query.Types.Select((type, column) => Format(reader.GetValue(column), type))]);

        // Values are printable, so a line feed between them sorts rows column by column.
        var ordered = query.Sort == SortMode.RowSort
            ? rows.OrderBy(row => string.Join('\n', row), StringComparer.Ordinal)
            : rows.AsEnumerable();
        var flat = ordered.SelectMany(row => row);
        return new([.. query.Sort == SortMode.ValueSort ? flat.Order(StringComparer.Ordinal) : flat]);
    }

    public bool Matches(string[] expected) => values.SequenceEqual(expected) || (expected is [var digest] && digest == Digest);

    // The letter decides the form, whatever the value's type, as with sqlite3_column_int, _double and _text.
    private static string Format(object value, char type) => (value, type) switch
    {
        (DBNull, _) => "NULL",
        (bool truth, _) => Format(truth ? 1 : 0, type),
        (byte[] bytes, _) => Format(Encoding.UTF8.GetString(bytes), type),
        ("", 'T') => "(empty)",
        (string text, 'T') =>
            string.Concat(Encoding.UTF8.GetBytes(text).Select(unit => unit is >= 32 and <= 126 ? (char)unit : '@')),
        (double real, 'T') => real.ToString(double.IsInteger(real) ? "F1" : "G15", InvariantCulture),
        (_, 'T') => Convert.ToString(value, InvariantCulture)!,
        (string text, _) when LeadingNumber().Match(text) is { Success: true } number =>
            Format(double.Parse(number.Value, InvariantCulture), type),
        (string, _) => Format(0, type),
        (_, 'R') => Convert.ToDouble(value, InvariantCulture).ToString("F3", InvariantCulture),
        (double real, _) => Format((long)real, type),
        (decimal exact, _) => Format(long.CreateSaturating(exact), type),
        _ => unchecked((int)Convert.ToInt64(value, InvariantCulture)).ToString(InvariantCulture),
    };

    [GeneratedRegex(@"^ *[-+]?[0-9]+(\.[0-9]+)?")]
    private static partial Regex LeadingNumber();
}
