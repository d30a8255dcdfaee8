using Spectre.Console;

namespace DocSql.Cli.Output;

internal static class ProgressBar
{
    /// <summary>The work is given a way to say what it is at, and which share is done. A log gets no bar.</summary>
    public static Task ShowAsync(Func<Action<string, double>, Task> work) => Console.IsErrorRedirected
        ? work((_, _) => { })
        : AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes })
            .Progress().AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .StartAsync(async progress =>
            {
                var bar = progress.AddTask("Starting", maxValue: 1);
                await work((what, share) => (bar.Description, bar.Value) = (Markup.Escape(Escapes.Visible(what)), share));
                bar.Value = 1;
            });
}
