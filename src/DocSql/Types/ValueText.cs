using System.Globalization;

namespace DocSql.Types;

/// <summary>Values as text: what CAST to VARCHAR gives, and what EXPLAIN prints.</summary>
internal static class ValueText
{
    public static string Format(Value value, BaseType type) => value.Kind switch
    {
        ValueKind.Null => "NULL",
        ValueKind.Integer when type == BaseType.Boolean => value.IsTrue ? "true" : "false",
        ValueKind.Integer when type.IsTemporal => Instants.Format(value.AsInteger, type),
        ValueKind.Integer when type == BaseType.Interval => Intervals.Format(value.AsInteger),
        ValueKind.Integer => value.AsInteger.ToString(CultureInfo.InvariantCulture),
        ValueKind.Double => Doubles.Format(value.AsDouble),
        ValueKind.Decimal => value.AsDecimal.ToString(),
        ValueKind.Binary => $@"\x{Convert.ToHexStringLower(value.AsBinary)}",
        ValueKind.Stored => StoredText.Show(value.AsStored),
        _ => value.AsText,
    };

    /// <summary>The position of the first unit that UTF-8, and so BSON, cannot hold.</summary>
    public static int? LoneSurrogateIn(string text)
    {
        for (var at = text.AsSpan().IndexOfAnyInRange('\uD800', '\uDFFF'); at >= 0 && at < text.Length; at++)
        {
            if (char.IsSurrogatePair(text, at))
                at++;
            else if (char.IsSurrogate(text[at]))
                return at;
        }

        return null;
    }

    public static string Literal(Value value, BaseType type) => value.Kind switch
    {
        ValueKind.Text or ValueKind.Stored => $"'{Format(value, type).Replace("'", "''")}'",
        ValueKind.Binary => $"X'{Convert.ToHexStringLower(value.AsBinary)}'",
        ValueKind.Integer when type.IsTemporal || type == BaseType.Interval => $"{type.SqlName} '{Format(value, type)}'",
        _ => Format(value, type),
    };
}
