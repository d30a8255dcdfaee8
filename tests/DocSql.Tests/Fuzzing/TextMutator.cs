using System.Text;
using System.Text.RegularExpressions;

namespace DocSql.Tests.Fuzzing;

/// <summary>Changes SQL or JSON, mostly by putting like for like, so that much of it gets past the parser.</summary>
internal sealed partial class TextMutator
{
    private static readonly string[] Numbers =
    [
        "0", "-1", "1", "64", "0.5", "-0.0", "32768", "2147483647", "-2147483648", "2147483648", "9223372036854775807",
        "-9223372036854775808", "9223372036854775808", "1e308", "-1e308", "1e-320", "1e9999", "253402300800000",
        "79228162514264337593543950336", "0.0000000000000000000000000000000000000001", new('9', 40),
    ];

    private static readonly string[] Texts =
    [
        "", " ", "\0", "😀", "\ud800", @"\ud800", @"\u0000", @"\", "%", "$", "$a", "a.b", "(", "[", "NaN", "-Infinity", "İß",
        "0001-01-01", "9999-12-31 23:59:59.999", "0000-00-00T00:00:00Z", "24:00:00", "٣", new('x', 300), .. Numbers,
    ];

    private readonly Random _random;
    private readonly List<string[]> _corpus;
    private readonly Dictionary<Kind, string[]> _byKind;

    public TextMutator(Random random, IEnumerable<string> corpus)
    {
        (_random, _corpus) = (random, [.. corpus.Select(Split).Where(tokens => tokens is not [])]);
        _byKind = _corpus.SelectMany(tokens => tokens).Distinct().GroupBy(KindOf)
            .ToDictionary(group => group.Key, group => group.ToArray());
    }

    private enum Kind { Number, Quoted, Call, Keyword, Name, Sign }

    public string Mutate(string text)
    {
        if (_random.Next(10) == 0)
            return Encoding.UTF8.GetString(_random.Damage(Encoding.UTF8.GetBytes(text)));

        var tokens = Split(text);
        do
            tokens = tokens is [] ? _random.Pick(_corpus) : Change(tokens);
        while (_random.Next(4) == 0);
        return string.Concat(tokens);
    }

    // Each token keeps the blanks before it, and a call keeps its bracket.
    private static string[] Split(string text) => [.. Token().Matches(text).Select(match => match.Value)];

    private static Kind KindOf(string token) => token.TrimStart() switch
    {
        [>= '0' and <= '9', ..] => Kind.Number,
        ['\'' or '"', _, ..] => Kind.Quoted,
        [_, .., '('] => Kind.Call,
        [>= 'A' and <= 'Z', ..] => Kind.Keyword,
        [>= 'a' and <= 'z' or '_', ..] => Kind.Name,
        _ => Kind.Sign,
    };

    private static bool IsOperand(string token) =>
        KindOf(token) is not (Kind.Keyword or Kind.Sign) || token[^1] is '(' or '[' or '{';

    /// <summary>The token, or all up to the bracket that closes it.</summary>
    private static string[] Group(string[] tokens, int at)
    {
        var (end, depth) = (at, 0);
        do
            depth += tokens[end++][^1] switch { '(' or '[' or '{' => 1, ')' or ']' or '}' => -1, _ => 0 };
        while (depth > 0 && end < tokens.Length);
        return tokens[at..end];
    }

    private string[] Change(string[] tokens)
    {
        var (at, operand, other) = (_random.Next(tokens.Length), Find(tokens, IsOperand), _random.Pick(_corpus));
        var literal = Find(tokens, token => KindOf(token) is Kind.Number or Kind.Quoted);
        var group = Group(tokens, operand);
        string[] Put(int start, int count, params string[] part) => [.. tokens[..start], .. part, .. tokens.Skip(start + count)];

        return _random.Next(16) switch
        {
            0 => Put(at, _random.Next(1, 4)),
            1 => Put(at, 0, [.. tokens.Skip(at).Take(_random.Next(1, 6))]),
            2 => Put(at, _random.Next(3), [.. other.Skip(_random.Next(other.Length)).Take(_random.Next(1, 8))]),
            3 => Put(at, 1, " " + tokens[Find(tokens, token => KindOf(token) == KindOf(tokens[at]))]),
            4 or 5 => Put(at, 1, " " + _random.Pick(_byKind.GetValueOrDefault(KindOf(tokens[at]), tokens))),
            6 or 7 => Put(operand, group.Length, [" ", .. Group(tokens, Find(tokens, IsOperand))]),
            8 => Put(operand, group.Length, [" ", .. Group(other, Find(other, IsOperand))]),
            9 => Put(operand, group.Length, _random.Pick([" null", " true", " " + _random.Pick(Numbers)])),
            10 => Put(operand, group.Length, Wrap(group, other)),
            _ when KindOf(tokens[literal]) is not (Kind.Number or Kind.Quoted) => Put(operand, group.Length, Wrap(group, other)),

            // It may be a part of something, as in $1.
            _ => Put(literal, 1, (char.IsWhiteSpace(tokens[literal][0]) ? " " : "") + Edge(tokens[literal].TrimStart())),
        };
    }

    /// <summary>Puts a group inside a call or brackets from elsewhere, in the place of an operand.</summary>
    private string[] Wrap(string[] group, string[] other)
    {
        var outer = Group(other, Find(other, token => token[^1] is '(' or '[' or '{'));
        if (outer.Length < 3)
            return [" (", .. group, ")"];

        var at = 1 + Find(outer[1..], IsOperand);
        return [" ", .. outer[..at], " ", .. group, .. outer.Skip(at + Group(outer, at).Length)];
    }

    private string Edge(string token)
    {
        if (token is not [('\'' or '"') and var quote, .. var inside, _])
            return _random.Pick(Numbers);

        // Dates, patterns and paths are languages of their own.
        var at = _random.Next(inside.Length + 1);
        var changed = _random.Next(4) switch
        {
            0 => _random.Pick(Texts),
            1 => inside[..at] + _random.Pick(Texts) + inside[at..],
            2 => Digits().Replace(inside, digits => _random.Next(3) == 0 ? _random.Pick(Numbers) : digits.Value),
            _ => Encoding.UTF8.GetString(_random.Damage(Encoding.UTF8.GetBytes(inside))),
        };
        return $"{quote}{changed}{quote}";
    }

    private int Find(string[] tokens, Func<string, bool> fits) =>
        Enumerable.Range(0, tokens.Length).Where(at => fits(tokens[at])).ToList() is [_, ..] found
            ? _random.Pick(found)
            : _random.Next(tokens.Length);

    [GeneratedRegex("""\s*('[^']*'|"(\\.|[^"\\])*"|[0-9]+(\.[0-9]+)?|\w+\(?|[<>=!|:]+|\S)""")]
    private static partial Regex Token();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
