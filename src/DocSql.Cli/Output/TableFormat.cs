using Spectre.Console;

namespace DocSql.Cli.Output;

/// <summary>
/// Aligned columns, a row a line. Spectre's own table is not used: it holds every row, and wraps or cuts cells to the width
/// of the console, after which a pipeline or a key cannot be copied.
/// </summary>
internal sealed class TableFormat(StandardOutput output) : ResultFormat(output)
{
    // Rows are measured this many at a time. A later block may widen a column.
    private const int BlockRows = 1000;

    // A longer value sticks out, so that one of them does not pad every other row.
    private const int MaxWidth = 100;

    private const string Null = "NULL";

    private static readonly Style Bold = new(decoration: Decoration.Bold);
    private static readonly Style Dim = new(decoration: Decoration.Dim);

    private readonly Pen _pen = new(output.Writer, output.IsTerminal);
    private readonly List<string?[]> _block = [];
    private string[]? _waitingHeader;
    private int[] _widths = [];

    protected override string Gap => "\n";

    protected override void Begin()
    {
        _waitingHeader = [.. Headings.Select(heading => Escapes.Visible(heading.Name))];
        _widths = new int[Headings.Length];
        Measure(_waitingHeader);
    }

    protected override void Row(string?[] cells)
    {
        _block.Add([.. cells.Select(cell => cell is null ? null : Escapes.Visible(cell))]);
        Measure(_block[^1]);
        if (_block.Count == BlockRows)
            WriteBlock();
    }

    protected override void End()
    {
        WriteBlock();
        Writer.WriteLine($"({Wording.Count(Rows, "row")})");
    }

    private static int Width(string? cell) => cell is null ? Null.Length
        : System.Text.Ascii.IsValid(cell) ? cell.Length
        : cell.GetCellWidth();

    private void Measure(string?[] cells)
    {
        for (var at = 0; at < cells.Length; at++)
            _widths[at] = Math.Max(_widths[at], Math.Min(Width(cells[at]), MaxWidth));
    }

    private void WriteBlock()
    {
        if (_waitingHeader is not null)
        {
            WriteLine(_waitingHeader, isHeader: true);
            Writer.WriteLine(string.Join("-+-", _widths.Select(width => new string('-', width))));
            _waitingHeader = null;
        }

        foreach (var row in _block)
            WriteLine(row, isHeader: false);
        _block.Clear();
    }

    private void WriteLine(string?[] cells, bool isHeader)
    {
        foreach (var (at, cell) in cells.Index())
        {
            var padding = new string(' ', Math.Max(0, _widths[at] - Width(cell)));
            var isNumber = Headings[at].Kind == CellKind.Number;
            Writer.Write(at == 0 ? "" : " | ");
            Writer.Write(isNumber ? padding : "");
            if (cell is null || isHeader)
                _pen.Write(cell ?? Null, isHeader ? Bold : Dim);
            else
                Writer.Write(cell);
            Writer.Write(isNumber || at == cells.Length - 1 ? "" : padding);
        }

        Writer.WriteLine();
    }
}
