using System.Text;
using DocSql.Types;

namespace DocSql.Functions;

/// <summary>A set of characters, spelled out for a regular expression so that no engine's own tables count.</summary>
internal sealed class CodePoints
{
    private const int Last = 0x10FFFF;
    private const int FirstSurrogate = 0xD800;
    private const int LastSurrogate = 0xDFFF;
    private const int FirstPaired = 0x10000;

    // No later plane has letters with a case.
    private static readonly Lazy<int[][]> CaseVariants = new(() =>
    [
        .. Enumerable.Range(0, 0x20000).Where(Rune.IsValid)
            .Select(c => (Letter: c, Folded: Rune.ToLowerInvariant(Rune.ToUpperInvariant(new(c))).Value))
            .Where(pair => pair.Letter != pair.Folded)
            .GroupBy(pair => pair.Folded, pair => pair.Letter, (folded, letters) => letters.Append(folded).ToArray()),
    ]);

    private readonly List<(int From, int To)> _ranges = [];

    public CodePoints(params IEnumerable<(int From, int To)> ranges)
    {
        var pieces = ranges.SelectMany(range => new (int From, int To)[]
        {
            (range.From, Math.Min(range.To, FirstSurrogate - 1)), (Math.Max(range.From, LastSurrogate + 1), range.To),
        });
        foreach (var (from, to) in pieces.Where(piece => piece.From <= piece.To).Order())
        {
            if (_ranges is [.., var last] && from <= last.To + 1)
                _ranges[^1] = (last.From, Math.Max(last.To, to));
            else
                _ranges.Add((from, to));
        }
    }

    public static CodePoints Any { get; } = new((0, Last));

    public CodePoints Others =>
        new(_ranges.Select(range => range.To + 1).Prepend(0).Zip(_ranges.Select(range => range.From - 1).Append(Last)));

    public CodePoints InAnyCase => new(
        _ranges.Concat(CaseVariants.Value.Where(letters => letters.Any(Contains)).SelectMany(all => all.Select(c => (c, c)))));

    public static CodePoints Of(int only) => new((only, only));

    /// <summary>Each two characters are the ends of a range.</summary>
    public static CodePoints Between(string ends) => new(ends.Chunk(2).Select(pair => ((int)pair[0], (int)pair[1])));

    public static CodePoints Union(params Seq<CodePoints> sets) => new(sets.SelectMany(set => set._ranges));

    public bool Overlaps(CodePoints other) => _ranges.Exists(a => other._ranges.Exists(b => a.From <= b.To && b.From <= a.To));

    /// <summary>One atom. PCRE reads code points, while for .NET the higher ones are two units.</summary>
    public string Write(bool forServer)
    {
        if (forServer)
            return Others._ranges is [] ? @"[\s\S]" : Class(_ranges, c => $@"\x{{{c:x}}}");

        var single = Units([.. _ranges.Where(r => r.From < FirstPaired).Select(r => (r.From, Math.Min(r.To, FirstPaired - 1)))]);
        var pairs = _ranges.Where(r => r.To >= FirstPaired).SelectMany(r => Pairs(Math.Max(r.From, FirstPaired), r.To)).ToList();
        return pairs is [] ? single : $"(?:{single}|{string.Join('|', pairs)})";
    }

    private static string Units(params List<(int From, int To)> ranges) => Class(ranges, c => $@"\u{c:x4}");

    private static string Class(List<(int From, int To)> ranges, Func<int, string> escape)
    {
        string One(int c) => c < 128 && char.IsAsciiLetterOrDigit((char)c) ? $"{(char)c}" : escape(c);

        return ranges switch
        {
            [] => @"[^\s\S]",
            [var (from, to)] when from == to => One(from),
            _ => $"[{string.Concat(ranges.Select(r => r.From == r.To ? One(r.From) : $"{One(r.From)}-{One(r.To)}"))}]",
        };
    }

    private static Seq<string> Pairs(int from, int to)
    {
        var (first, last) = (char.ConvertFromUtf32(from), char.ConvertFromUtf32(to));
        return first[0] == last[0]
            ? [Units((first[0], first[0])) + Units((first[1], last[1]))]
            :
            [
                Units((first[0], first[0])) + Units((first[1], LastSurrogate)),
                .. last[0] - first[0] > 1 ? [Units((first[0] + 1, last[0] - 1)) + Units((0xDC00, LastSurrogate))] : (string[])[],
                Units((last[0], last[0])) + Units((0xDC00, last[1])),
            ];
    }

    private bool Contains(int c)
    {
        foreach (var (from, to) in _ranges)
        {
            if (c <= to)
                return c >= from;
        }

        return false;
    }
}
