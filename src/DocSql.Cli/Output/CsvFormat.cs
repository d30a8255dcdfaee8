using System.Buffers;
using System.Text.RegularExpressions;

namespace DocSql.Cli.Output;

/// <summary>RFC 4180 with a header. NULL is an empty field and empty text is a pair of quotes, as in PostgreSQL's COPY.</summary>
/// <param name="output">Where it goes.</param>
/// <param name="isRaw">Whether text is left as it is, though a spreadsheet or a terminal may act on it.</param>
internal partial class CsvFormat(StandardOutput output, bool isRaw) : ResultFormat(output)
{
    private const string LineEnd = "\r\n";

    // Spreadsheets may also split at semicolons and tabs.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t");

    private readonly bool _hidesControls = output.IsTerminal && !isRaw;

    protected override string Gap => LineEnd;

    /// <summary>Whether a byte-order mark is still to be written. Without one, Excel takes a file for Windows-1252.</summary>
    protected bool NeedsMark { get; set; } = output.IsAtStartOfFile && !isRaw;

    protected override void Begin()
    {
        Writer.Write((NeedsMark ? "\uFEFF" : "") + string.Join(',', Headings.Select(heading => Field(heading.Name))) + LineEnd);
        NeedsMark = false;
    }

    protected override void Row(string?[] cells)
    {
        for (var at = 0; at < cells.Length; at++)
        {
            Writer.Write(at == 0 ? "" : ",");
            Writer.Write(cells[at] is { } text ? Cell(text, Headings[at].Kind) : "");
        }

        Writer.Write(LineEnd);
    }

    protected virtual string Cell(string text, CellKind kind) => kind == CellKind.Text ? Field(text) : text;

    private string Field(string text)
    {
        if (!isRaw && Formula().IsMatch(text) && !NegativeNumber().IsMatch(text))
            text = $"'{text}";
        if (_hidesControls)
            text = Escapes.Visible(text);
        return text == "" || text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    // Some spreadsheets skip leading blanks, and some take the full-width signs too.
    [GeneratedRegex(@"\A([\t\r]|[\s\0]*[-=+@\uFF0D\uFF1D\uFF0B\uFF20])")]
    private static partial Regex Formula();

    // A mixed column shows its numbers as text.
    [GeneratedRegex(@"\A-[0-9]+(\.[0-9]+)?(e[-+][0-9]+)?\z")]
    private static partial Regex NegativeNumber();
}
