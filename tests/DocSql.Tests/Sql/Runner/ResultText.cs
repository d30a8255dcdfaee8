using System.Data.Common;
using System.Globalization;
using MongoDB.Bson;

namespace DocSql.Tests.Sql.Runner;

/// <summary>A result set as a case file spells it. Names or types that are null are not checked.</summary>
internal sealed record ResultText(IReadOnlyList<string> Rows, string? Names = null, string? Types = null)
{
    public const string Separator = " | ";

    /// <summary>Of a plan, the rows as they came.</summary>
    public List<string> Lines { get; private init; } = [];

    public static async Task<ResultText> ReadAsync(DbDataReader reader)
    {
        string Each(Func<int, string> cell) => string.Join(Separator, Enumerable.Range(0, reader.FieldCount).Select(cell));

        var (names, types) = (Each(at => Cell(reader.GetName(at))), Each(reader.GetDataTypeName));
        var nullable = reader.GetColumnSchema().Select(column => column.AllowDBNull != false).ToList();
        List<string> rows = [], lines = [];
        while (await reader.ReadAsync())
        {
            if (names == "plan" && reader.GetValue(0) is string line)
                lines.Add(line);
            rows.Add(Each(at => !reader.IsDBNull(at) ? Cell(reader, at) : nullable[at] ? "NULL" : "NULL in a NOT NULL column"));
        }

        return new(rows, names, types) { Lines = lines };
    }

    /// <summary>Text is bare, unless it could be misread.</summary>
    public static string Cell(object? value) => value switch
    {
        null or DBNull => "NULL",
        string text when text is "" or "NULL" or "----" or [' ' or '\'', ..] or [.., ' '] || text.Any(NeedsEscape) =>
            $"'{string.Concat(text.Select(c => NeedsEscape(c) ? $@"\u{(int)c:x4}" : c == '\\' ? @"\\" : $"{c}"))}'",
        bool truth => truth ? "true" : "false",
        byte[] bytes => $"X'{Convert.ToHexStringLower(bytes)}'",
        0.0 => "0",
        DateTime time => Clock(time, "yyyy-MM-dd HH:mm:ss"),
        TimeSpan time => Clock(DateTime.MinValue + time, "HH:mm:ss"),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    public bool Accepts(ResultText actual, bool isOrdered) =>
        (Names ?? actual.Names) == actual.Names && (Types ?? actual.Types) == actual.Types && (isOrdered
            ? Rows.SequenceEqual(actual.Rows)
            : Rows.Order(StringComparer.Ordinal).SequenceEqual(actual.Rows.Order(StringComparer.Ordinal)));

    public override string ToString() => string.Join(
        '\n', new[] { "----", Names?.Insert(0, "names: "), Types?.Insert(0, "types: ") }.OfType<string>().Concat(Rows));

    private static string Cell(DbDataReader reader, int at) => reader.GetDataTypeName(at) switch
    {
        "DATE" when reader.GetDateTime(at) is { TimeOfDay.Ticks: 0 } date => Clock(date, "yyyy-MM-dd"),
        "INTERVAL" when (TimeSpan)reader.GetValue(at) is var span => span.Milliseconds == 0 ? $"{span:c}" : $"{span:c}"[..^4],
        "DECIMAL" => Plain(reader.GetFieldValue<Decimal128>(at).ToString()),
        _ => Cell(reader.GetValue(at)),
    };

    // 1E+2 is written 100, as System.Decimal would have it.
    private static string Plain(string number) =>
        number.Contains('E') && decimal.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var plain)
        && Decimal128.Compare(plain, Decimal128.Parse(number)) == 0
            ? Cell(plain)
            : number;

    private static string Clock(DateTime time, string format) =>
        time.ToString(time.Millisecond == 0 ? format : $"{format}.fff", CultureInfo.InvariantCulture);

    private static bool NeedsEscape(char c) => c == '|' || char.IsControl(c) || (char.IsWhiteSpace(c) && c != ' ');
}
