using System.Text.RegularExpressions;

namespace DocSql.Cli.Output;

/// <summary>CSV in which Excel finds its dates, and changes no value by guessing at it.</summary>
internal sealed partial class ExcelFormat : CsvFormat
{
    private const int DigitsOfExcel = 15;

    public ExcelFormat(StandardOutput output)
        : base(output, isRaw: false) => NeedsMark = !output.IsTerminal;

    protected override string Cell(string text, CellKind kind) => kind switch
    {
        CellKind.Timestamp => text.Replace('T', ' ').TrimEnd('Z'),
        CellKind.Number when text.Length > DigitsOfExcel && text.TrimStart('-').All(char.IsAsciiDigit) => AsText(text),
        CellKind.Number when text == "-Infinity" => AsText(text),
        CellKind.Text when LooksLikeNumberOrDate().IsMatch(text) => AsText(text),
        _ => base.Cell(text, kind),
    };

    // A formula that is one constant. What goes into it has no quote to end it with.
    private static string AsText(string text) => $"\"=\"\"{text}\"\"\"";

    [GeneratedRegex(@"\A[-+]?[0-9.][-+0-9.,:/ eE%]{0,250}\z")]
    private static partial Regex LooksLikeNumberOrDate();
}
