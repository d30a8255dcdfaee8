using System.Text;
using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>A pattern of LIKE, as code points and wildcards.</summary>
internal sealed class LikePattern
{
    private const int AnyOne = -1;
    private const int AnyRun = -2;
    private const string Special = @"\^$.|?*+()[]{}";

    // MongoDB refuses a regular expression of 16 KiB.
    private const int LongestRegex = 4000;

    private readonly List<int> _parts = [];

    public LikePattern(string pattern, string escape)
    {
        if (escape.EnumerateRunes().Count() > 1)
            throw new DocSqlException(SqlStates.BadEscape, "The ESCAPE of LIKE must be one character.");

        var escaped = false;
        foreach (var rune in pattern.EnumerateRunes())
        {
            var escapes = !escaped && escape != "" && rune == Rune.GetRuneAt(escape, 0);
            if (!escapes)
                _parts.Add((escaped, rune.Value) switch { (false, '%') => AnyRun, (false, '_') => AnyOne, _ => rune.Value });
            escaped = escapes;
        }

        if (escaped)
            throw new DocSqlException(
                SqlStates.BadEscape, "A LIKE pattern ends with its escape character. Double it to match it.");
    }

    /// <summary>The text that every match starts with.</summary>
    public string Prefix => string.Concat(_parts.TakeWhile(part => part >= 0).Select(char.ConvertFromUtf32));

    public bool HasWildcards => _parts.Exists(part => part < 0);

    /// <summary>Whether it has no wildcard but <c>%</c> at its ends.</summary>
    public bool IsSimple =>
        _parts.SkipWhile(part => part == AnyRun).Reverse().SkipWhile(part => part == AnyRun).All(part => part >= 0);

    /// <summary>The text, the pattern, and the escape character or empty text.</summary>
    public static ScalarFunction Like { get; } = new("LIKE", [BaseType.Text, BaseType.Text, BaseType.Text], BaseType.Boolean)
    {
        Form = Form.Like,
        CanFail = true,
        Evaluate = a => Value.Of(new LikePattern(a[1].AsText, a[2].AsText).IsMatch(a[0].AsText)),

        // DocumentDB's $regexMatch refuses an input that is a bare $toString or $toUpper.
        Lower = a => Let(a[0], text => (a[1], a[2]) switch
        {
            (Constant { Value.IsString: true } pattern, Constant { Value.IsString: true } escape) =>
                new LikePattern(pattern.Value.AsString, escape.Value.AsString).ToRegex() is { Length: < LongestRegex } regex
                    ? Matches(text, regex)
                    : Unsupported("a LIKE pattern too long for a regular expression"),
            (_, Constant { Value: { IsString: true, AsString: "" } }) =>
                Named("$regexMatch", ("input", text), ("regex", Let(a[1], RegexOnServer)), ("options", "s")),
            _ => Unsupported("LIKE with an ESCAPE and a pattern that is not constant"),
        }),
    };

    public static string Quote(string text) => string.Concat(text.EnumerateRunes().Select(rune => Piece(rune.Value)));

    /// <summary>Only the last <c>%</c> is ever retried, so the cost is at most the product of the two lengths.</summary>
    public bool IsMatch(string text)
    {
        int at = 0, part = 0, retryPart = -1, retryAt = 0;
        while (at < text.Length)
        {
            var next = part < _parts.Count ? _parts[part] : int.MinValue;
            Rune.DecodeFromUtf16(text.AsSpan(at), out var rune, out var width);
            if (next == AnyRun)
                (retryPart, retryAt) = (++part, at);
            else if (next == AnyOne || next == rune.Value)
                (at, part) = (at + width, part + 1);
            else if (retryPart >= 0)
                (at, part) = (retryAt += char.IsSurrogatePair(text, retryAt) ? 2 : 1, retryPart);
            else
                return false;
        }

        return _parts.Skip(part).All(rest => rest == AnyRun);
    }

    /// <summary>The atomic groups keep a server from retrying every <c>%</c>.</summary>
    public string ToRegex()
    {
        List<StringBuilder> runs = [new()];
        foreach (var part in _parts)
        {
            if (part == AnyRun)
                runs.Add(new());
            else
                runs[^1].Append(Piece(part));
        }

        return runs switch
        {
            [var whole] => $@"^{whole}\z",
            [{ Length: 0 }, { Length: > 0 } inside, { Length: 0 }] => $"{inside}",
            [{ Length: 0 }, var end] => $@"{end}\z",
            _ => $"^{runs[0]}{string.Concat(runs[1..^1].Select(run => $@"(?>[\s\S]*?{run})"))}"
                + (runs[^1].Length == 0 ? "" : $@"[\s\S]*{runs[^1]}\z"),
        };
    }

    private static string Piece(int part) => part switch
    {
        AnyOne => @"[\s\S]",
        0 => @"\x00",
        < 128 when Special.Contains((char)part) => $@"\{(char)part}",
        _ => char.ConvertFromUtf32(part),
    };

    private static Expr RegexOnServer(Expr pattern) => Op(
        "$concat",
        Fold(Texts.Characters(pattern), "^(?>", (regex, c) => Op("$concat", regex, Switch(
            [
                (Eq(c, "%"), ")(?>.*?"),
                (Eq(c, "_"), "."),
                (Eq(c, "\0"), @"\x00"),
                (Op("$gte", Op("$indexOfCP", Special, c), 0), Op("$concat", @"\", c)),
            ],
            c))),
        @"\z)");
}
