using Spectre.Console;

namespace DocSql.Cli.Output;

/// <summary>Writes text in a style on a terminal, and plainly anywhere else. Text is never read as markup, nor wrapped.</summary>
internal sealed class Pen
{
    private readonly TextWriter _writer;
    private readonly IAnsiConsole? _console;

    public Pen(TextWriter writer, bool isTerminal)
    {
        _writer = writer;
        if (isTerminal)
        {
            _console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(writer) });
            _console.Profile.Width = int.MaxValue;
        }
    }

    public void Write(string text, Style style)
    {
        if (_console is { Profile.Capabilities.Ansi: true })
            _console.Write(new Text(text, style));
        else
            _writer.Write(text);
    }
}
