using System.Runtime.CompilerServices;
using Irony.Parsing;

namespace DocSql.Syntax;

/// <summary>Asks the parser's tables what may come next.</summary>
internal static class Lookahead
{
    /// <summary>
    /// Whether the parser would take the terminal here. An LALR state also lists what may follow elsewhere,
    /// so this plays the reductions through, without making them.
    /// </summary>
    public static bool Accepts(this ParsingContext context, Terminal terminal)
    {
        var stack = StackOf(context);
        var state = context.CurrentParserState;
        var depth = stack.Count;
        var pushed = new List<ParserState>();
        while (state.DefaultAction is not null || state.Actions.ContainsKey(terminal))
        {
            if ((state.DefaultAction ?? state.Actions[terminal]) is not ReduceParserAction { Production: var production })
                return true;

            var ours = Math.Min(pushed.Count, production.RValues.Count);
            pushed.RemoveRange(pushed.Count - ours, ours);
            depth -= production.RValues.Count - ours;
            var below = pushed is [.., var top] ? top : StateOf(stack[depth - 1]);
            pushed.Add(state = ((ShiftParserAction)below.Actions[production.LValue]).NewState);
        }

        return false;
    }

    // Irony keeps its stack to itself.
    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "State")]
    private static extern ref ParserState StateOf(ParseTreeNode node);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "ParserStack")]
    private static extern ref ParserStack StackOf(ParsingContext context);
}
