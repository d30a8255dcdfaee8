using System.Globalization;
using System.Text;
using DocSql.Types;
using static DocSql.Functions.RegexNode;

namespace DocSql.Functions;

/// <summary>Reads the regular expressions of docs/functions.md. No message quotes the pattern, which may be personal.</summary>
internal sealed class RegexParser(string pattern, bool ignoresCase)
{
    private const int MostRepeats = 255;
    private const int Deepest = 100;
    private const string Word = "[0-9A-Z_a-z]";
    private const string WordStart = $"(?<!{Word})(?={Word})";
    private const string WordEnd = $"(?<={Word})(?!{Word})";

    private static readonly Seq<string> Openers = ["?:", "?=", "?!", "?<=", "?<!", ""];

    private static readonly Dictionary<string, CodePoints> Classes = new (string Name, string Ends)[]
    {
        ("alnum", "09AZaz"), ("alpha", "AZaz"), ("ascii", "\0\x7f"), ("blank", "\t\t  "), ("cntrl", "\0\x1f\x7f\x7f"),
        ("digit", "09"), ("graph", "!~"), ("lower", "az"), ("print", " ~"), ("punct", "!/:@[`{~"), ("space", "\t\r  "),
        ("upper", "AZ"), ("word", "09AZ__az"), ("xdigit", "09AFaf"),
    }.ToDictionary(named => named.Name, named => CodePoints.Between(named.Ends));

    private bool _ignoresCase = ignoresCase;
    private int _at;
    private int _groups;

    private ReadOnlySpan<char> Rest => pattern.AsSpan(_at);

    public RegexNode Parse()
    {
        _ignoresCase |= Take("(?i)");
        var whole = Alternatives(depth: 0);
        return Rest is [] ? whole : throw Bad(@"has a ) that closes nothing. Write \) to match it");
    }

    private static DocSqlException Bad(string problem) => new(SqlStates.BadRegex, $"The regular expression {problem}.");

    private Choice Alternatives(int depth)
    {
        List<RegexNode> options = [];
        do
        {
            List<RegexNode> parts = [];
            while (Rest is [not ('|' or ')'), ..])
                parts.Add(Repeated(Atom(depth)));
            options.Add(new Sequence([.. parts]));
        }
        while (Take("|"));
        return new([.. options]);
    }

    private RegexNode Repeated(RegexNode atom) => Bounds() is not var (least, most) ? atom
        : atom is Anchor or Group { Opener: not ("" or "?:") } ? throw Bad("repeats a place, not text. Remove the repetition")
        : new Repeat(atom, least, most, IsLazy: Take("?"));

    private (int Least, int? Most)? Bounds()
    {
        if (Rest is not ['{', >= '0' and <= '9', ..])
            return Take("*") ? (0, null) : Take("+") ? (1, null) : Take("?") ? (0, 1) : null;

        _at++;
        var least = Count();
        int? most = !Take(",") ? least : Rest is ['}', ..] ? null : Count();
        return Take("}") && least <= (most ?? least) ? (least, most) : throw Bad("has bounds that are not {n}, {n,} or {n,more}");
    }

    private int Count()
    {
        var start = _at;
        while (Rest is [>= '0' and <= '9', ..])
            _at++;
        return int.TryParse(pattern.AsSpan(start.._at), CultureInfo.InvariantCulture, out var count) && count <= MostRepeats
            ? count
            : throw Bad($"has a bound that is not a number from 0 to {MostRepeats}");
    }

    private RegexNode Atom(int depth) =>
        Bounds() is not null ? throw Bad(@"repeats nothing. Write \*, \+, \? or \{ to match that character")
        : Take("(") ? Parenthesized(depth + 1)
        : Take("[") ? new Character(Bracket())
        : Take(".") ? new Character(CodePoints.Any)
        : Take("^") || Take(@"\A") ? Anchor.Start
        : Take("$") || Take(@"\z") || Take(@"\Z") ? Anchor.End
        : Take(@"\b") || Take(@"\y") ? new Anchor($"(?:{WordStart}|{WordEnd})")
        : Take(@"\B") || Take(@"\Y") ? new Anchor($"(?!{WordStart}|{WordEnd})")
        : Take(@"\m") ? new Anchor(WordStart)
        : Take(@"\M") ? new Anchor(WordEnd)
        : Rest is ['\\', >= '1' and <= '9', ..] ? Reference()
        : new Character(Shorthand() ?? Cased(CodePoints.Of(Single())));

    private Group Parenthesized(int depth)
    {
        var opener = Openers.First(Take);
        if (opener == "" && Rest is ['?', ..])
            throw Bad("has a kind of group that is not supported. Use (?:, (?=, (?!, (?<= or (?<!, or start with (?i)");

        _groups += opener == "" ? 1 : 0;
        var inner = depth <= Deepest ? Alternatives(depth) : throw Bad($"nests more than {Deepest} groups. Simplify it");
        return Take(")") ? new(opener, inner) : throw Bad(@"has a ( that is never closed. Write \( to match it");
    }

    private BackReference Reference()
    {
        _at++;
        return Count() is var number && number <= _groups
            ? new(number, _ignoresCase)
            : throw Bad("refers back to a group that is not there");
    }

    private CodePoints Bracket()
    {
        var (isNegated, members) = (Take("^"), new List<CodePoints>());
        do
            members.Add(Shorthand() ?? Cased(Rest is ['[', ':' or '.' or '=', ..] ? NamedClass() : Range()));
        while (!Take("]"));
        return isNegated ? CodePoints.Union([.. members]).Others : CodePoints.Union([.. members]);
    }

    private CodePoints NamedClass() => Classes.FirstOrDefault(named => Take($"[:{named.Key}:]")).Value
        ?? throw Bad($"names a class that is none of [:{string.Join(":], [:", Classes.Keys)}:]");

    private CodePoints Range()
    {
        var from = Single();
        var to = Rest is ['-', not ']', ..] && Take("-") ? Single() : from;
        return from <= to ? new((from, to)) : throw Bad("has a range that ends before it starts. Swap its ends");
    }

    private CodePoints? Shorthand()
    {
        if (Rest is not ['\\', 'd' or 'D' or 's' or 'S' or 'w' or 'W', ..])
            return null;

        var letter = pattern[(_at += 2) - 1];
        var set = Classes[letter switch { 'd' or 'D' => "digit", 's' or 'S' => "space", _ => "word" }];
        return char.IsAsciiLetterUpper(letter) ? set.Others : set;
    }

    private int Single() => !Take(@"\") ? Next() : Next() switch
    {
        'a' => '\a',
        'e' => '\e',
        'f' => '\f',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\v',
        'x' => Take("{") ? Hex(Rest.IndexOf('}'), closer: 1) : Hex(2),
        'u' => Hex(4),
        'U' => Hex(8),
        < 128 and var c when char.IsAsciiLetterOrDigit((char)c) => throw Bad("has an unknown escape. See docs/functions.md"),
        var itself => itself,
    };

    private int Hex(int digits, int closer = 0)
    {
        var spelled = digits > 0 && digits <= Rest.Length ? Rest[..digits] : [];
        if (!int.TryParse(spelled, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var c) || !Rune.IsValid(c))
            throw Bad(@"has an escape that is no character. Write \x41, \u00e9 or \x{1f600}");

        _at += digits + closer;
        return c;
    }

    private int Next()
    {
        if (Rest is [])
            throw Bad(@"ends inside [ ] or after a backslash. Write \[ or \\ to match that character");

        Rune.DecodeFromUtf16(Rest, out var rune, out var width);
        _at += width;
        return rune.Value;
    }

    private CodePoints Cased(CodePoints set) => _ignoresCase ? set.InAnyCase : set;

    private bool Take(string text)
    {
        var isNext = Rest.StartsWith(text, StringComparison.Ordinal);
        _at += isNext ? text.Length : 0;
        return isNext;
    }
}
