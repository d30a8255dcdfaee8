using DocSql.Discovery;

namespace DocSql.Cli.Output;

/// <summary>An object a line. Utf8JsonWriter is not used, since each of its encoders escapes emoji.</summary>
/// <param name="output">Where it goes.</param>
/// <param name="isArray">Whether each result is an array of its rows. Otherwise this is JSON Lines.</param>
internal sealed class JsonFormat(StandardOutput output, bool isArray) : ResultFormat(output)
{
    private string[] _prefixes = [];

    protected override void Begin()
    {
        // Most parsers keep only the last of two properties with one name.
        var names = Names.Unique<int>([.. Enumerable.Range(0, Headings.Length)], at => Headings[at].Name);
        _prefixes = [.. Headings.Select((_, at) => $"{(at == 0 ? '{' : ',')}{Escapes.JsonString(names[at])}:")];
        Writer.Write(isArray ? "[" : "");
    }

    protected override void Row(string?[] cells)
    {
        if (isArray)
            Writer.Write(Rows == 0 ? "\n  " : ",\n  ");

        for (var at = 0; at < cells.Length; at++)
        {
            Writer.Write(_prefixes[at]);
            Writer.Write(Value(cells[at], Headings[at].Kind));
        }

        Writer.Write(isArray ? "}" : "}\n");
    }

    protected override void End()
    {
        if (isArray)
            Writer.Write(Rows == 0 ? "]\n" : "\n]\n");
    }

    // JSON has no number for NaN or the infinities, so they are strings.
    private static string Value(string? text, CellKind kind) => text switch
    {
        null => "null",
        _ when kind == CellKind.Boolean || (kind == CellKind.Number && char.IsAsciiDigit(text[^1])) => text,
        _ => Escapes.JsonString(text),
    };
}
