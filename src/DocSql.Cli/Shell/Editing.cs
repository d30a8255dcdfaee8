using DocSql.Cli.Output;
using DocSql.Cli.Schemas;
using DocSql.Modeling;
using PrettyPrompt;
using PrettyPrompt.Completion;
using PrettyPrompt.Consoles;
using PrettyPrompt.Documents;

namespace DocSql.Cli.Shell;

/// <summary>What the keys do while a statement is typed. Only names that the connection may see are offered.</summary>
internal sealed class Editing(DocSqlDataSource source) : PromptCallbacks
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private Task<Model>? _model;
    private bool _isOffering;

    protected override IEnumerable<(KeyPressPattern, KeyPressCallbackAsync)> GetKeyPressCallbacks() =>
    [
        (new(ConsoleModifiers.Control, ConsoleKey.D), (text, _, _) =>
            Task.FromResult(text == "" ? new KeyPressCallbackResult(text, output: null) : null)),
    ];

    protected override Task<KeyPress> TransformKeyPressAsync(
        string text, int caret, KeyPress keyPress, CancellationToken cancellationToken) =>
            Task.FromResult(keyPress.ConsoleKeyInfo switch
            {
                { Key: ConsoleKey.Enter, Modifiers: 0 } when !ShellSession.IsComplete(text) =>
                    new(new('\0', ConsoleKey.Enter, shift: true, alt: false, control: false)),
                { Key: ConsoleKey.Tab, Modifiers: 0 } when !_isOffering && text[..caret] is [.., not (' ' or '\n')] =>
                    new(new('\0', ConsoleKey.Spacebar, shift: false, alt: false, control: true)),
                _ => keyPress,
            });

    protected override Task CompletionWindowOpenedAsync(string text, int caret, CancellationToken cancellationToken) =>
        Task.FromResult(_isOffering = true);

    protected override Task CompletionWindowClosedAsync(string text, int caret, CancellationToken cancellationToken) =>
        Task.FromResult(_isOffering = false);

    protected override Task<bool> ShouldOpenCompletionWindowAsync(
        string text, int caret, KeyPress keyPress, CancellationToken cancellationToken) =>
        Task.FromResult(keyPress.ConsoleKeyInfo.KeyChar is var typed && (char.IsLetter(typed) || typed is '_' or '.')
            && text[..caret].Count(letter => letter == '\'') % 2 == 0);

    protected override async Task<IReadOnlyList<CompletionItem>> GetCompletionItemsAsync(
        string text, int caret, TextSpan spanToBeReplaced, CancellationToken cancellationToken)
    {
        if (await ModelAsync(cancellationToken) is not { Context: var context })
            return [];

        var (before, typed) = (text[..spanToBeReplaced.Start].TrimEnd(), text[spanToBeReplaced.Start..caret]);
        var tables = context.Mapping.Tables.Select(table => table.Name).Concat(context.Declarations.Views.Keys);
        var named = context.Mapping.Tables.Where(table => text.Contains(table.Name, StringComparison.OrdinalIgnoreCase)).ToList();
        var columns =
            (named is [] ? [.. context.Mapping.Tables] : named).SelectMany(table => table.Columns).Select(column => column.Name);
        var names = before.Split(' ', '\n')[^1].ToUpperInvariant() switch
        {
            "FROM" or "JOIN" or @"\D" => tables,
            [.., '.'] => columns,
            _ => columns.Concat(tables),
        };
        return
        [
            .. names.Distinct().Where(name => name.Contains(typed, StringComparison.OrdinalIgnoreCase))
                .Select(name =>
                    new CompletionItem(Completion(name, isQuoted: before.EndsWith('"')), Escapes.Visible(name), name)),
        ];
    }

    private static string Completion(string name, bool isQuoted) =>
        isQuoted ? Syntax.Name.Quote(name)[1..] : Reference.Spelt(name);

    // Typing does not wait for a slow discovery, which goes on meanwhile. A failure shows when a statement runs.
    private async Task<Model?> ModelAsync(CancellationToken cancellation)
    {
        var isFirst = _model is null;
        if (_model is null or { IsCompleted: true })
            _model = Task.Run(() =>
                source.Database.WithModelAsync(names: null, model => model, async: true, CancellationToken.None).AsTask());

        await ((Task)_model.WaitAsync(isFirst ? Patience : Patience / 10, cancellation))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return _model.IsCompletedSuccessfully ? _model.Result : null;
    }
}
