using DocSql.Types;
using static DocSql.Functions.RegexNode;

namespace DocSql.Functions;

/// <summary>Reads a pattern of GLOB as SQLite does. Every text is one, though it may match nothing.</summary>
internal static class GlobParser
{
    public static RegexNode Parse(string pattern)
    {
        Queue<int> rest = new(pattern.EnumerateRunes().Select(rune => rune.Value));
        List<List<RegexNode>> runs = [[]];
        while (rest.TryDequeue(out var c))
        {
            if (c == '*')
                runs.Add([]);
            else
                runs[^1].Add(new Character(c switch { '?' => CodePoints.Any, '[' => Bracket(rest), _ => CodePoints.Of(c) }));
        }

        // The first place where a run fits is as good as any, so only the last star is ever retried.
        Seq<RegexNode> tail = runs switch
        {
            [_] => [Anchor.End],
            [.., []] => [],
            _ => [Star(isLazy: false), .. runs[^1], Anchor.End],
        };
        var middle = runs.Skip(1).SkipLast(1).Select(run => new Group(Group.Atomic, new Sequence([Star(isLazy: true), .. run])));
        return new Sequence([Anchor.Start, .. runs[0], .. middle, .. tail]);
    }

    private static Repeat Star(bool isLazy) => new(new Character(CodePoints.Any), 0, null, isLazy);

    private static CodePoints Bracket(Queue<int> rest)
    {
        bool Take(char wanted) => rest.TryPeek(out var next) && next == wanted && rest.TryDequeue(out _);

        var isNegated = Take('^');
        List<(int, int)> members = Take(']') ? [(']', ']')] : [];
        for (int? start = null; rest.TryDequeue(out var c);)
        {
            if (c == ']')
                return isNegated ? new CodePoints(members).Others : new(members);

            var isRange = c == '-' && start is not null && rest.TryPeek(out var end) && end != ']';
            members.Add(isRange ? (start!.Value, rest.Dequeue()) : (c, c));
            start = isRange ? null : c;
        }

        return new();
    }
}
