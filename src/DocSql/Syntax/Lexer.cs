using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace DocSql.Syntax;

internal enum LexemeKind { Word, QuotedName, Number, Text, Blob, Parameter, Symbol }

/// <param name="Kind">Which sort of token.</param>
/// <param name="Value">Without its quotes and escapes.</param>
/// <param name="Span">As it was written.</param>
internal sealed record Lexeme(LexemeKind Kind, string Value, Span Span)
{
    /// <summary>A word in upper case or a symbol, else nothing.</summary>
    public string Spelling { get; } = Kind is LexemeKind.Word or LexemeKind.Symbol ? Value.ToUpperInvariant() : "";
}

/// <summary>Reads tokens. Irony's own terminals cannot tell a keyword from a field of the same name.</summary>
internal static partial class Lexer
{
    private const int MaxNameLength = 128;
    private const int MaxLength = 16 << 20;
    private const int MaxTokens = 1_000_000;

    /// <param name="source">The text.</param>
    /// <param name="step">Is called for each token, and stops the work by throwing.</param>
    /// <param name="enough">The tokens after which to stop early.</param>
    public static List<Lexeme> ReadAll(SourceText source, Action? step = null, int enough = int.MaxValue)
    {
        if (source.Text.Length > MaxLength)
            throw new DocSqlException(
                SqlStates.PastLimit, $"SQL can have {MaxLength:D} characters. Pass long values as parameters.");
        if (Types.ValueText.LoneSurrogateIn(source.Text) is { } half)
            throw new Span(source, half, half + 1).Error(SqlStates.BadCharacter, "This is half of a surrogate pair.");

        List<Lexeme> tokens = [];
        for (var at = Skip(source, 0); at < source.Text.Length && tokens.Count < enough; at = Skip(source, tokens[^1].Span.End))
        {
            if (tokens.Count == MaxTokens)
                throw new DocSqlException(
                    SqlStates.PastLimit, $"SQL can have {MaxTokens:D} tokens. Put long lists in a collection.");
            step?.Invoke();
            tokens.Add(Read(source, at));
        }

        return tokens;
    }

    /// <summary>The position of the next token, past white space and comments.</summary>
    private static int Skip(SourceText source, int at)
    {
        while (true)
        {
            var rest = source.Text.AsSpan(at);
            if (rest is [var first, ..] && (char.IsWhiteSpace(first) || (at == 0 && first == '\uFEFF')))
                at++;
            else if (rest.StartsWith("--"))
                at += rest.IndexOfAny('\n', '\r') is >= 0 and var end ? end : rest.Length;
            else if (rest.StartsWith("/*"))
                at = EndOfComment(source, at);
            else
                return at;
        }
    }

    private static Lexeme Read(SourceText source, int start)
    {
        var rest = source.Text.AsSpan(start);
        var lexeme = rest switch
        {
            ['\'', ..] => Quoted(LexemeKind.Text, source, start, start),
            ['"', ..] => Quoted(LexemeKind.QuotedName, source, start, start),
            ['x' or 'X', '\'', ..] => Quoted(LexemeKind.Blob, source, start, start + 1),
            ['n' or 'N', '\'', ..] => Quoted(LexemeKind.Text, source, start, start + 1),
            ['e' or 'E', '\'', ..] => Escaped(source, start),

            // Anywhere else a bracket is more likely meant to quote a name.
            ['[', ..] when start == 0 || source.Text[start - 1] is ' ' or '\t' or '\n' or ',' or '(' or '.' =>
                throw Stray(new(source, start, start + 1)),
            _ => Match(Word(), LexemeKind.Word) ?? Match(Number(), LexemeKind.Number) ?? Match(Parameter(), LexemeKind.Parameter)
                ?? Match(Symbol(), LexemeKind.Symbol) ?? throw Stray(new(source, start, start + 1)),
        };
        return Validated(lexeme);

        Lexeme? Match(Regex pattern, LexemeKind kind)
        {
            foreach (var match in pattern.EnumerateMatches(source.Text.AsSpan(start)))
                return new(kind, source.Text.Substring(start, match.Length), new(source, start, start + match.Length));
            return null;
        }
    }

    private static Lexeme Validated(Lexeme lexeme) => lexeme switch
    {
        { Kind: LexemeKind.QuotedName, Value: "" } =>
            throw lexeme.Span.Error(SqlStates.Syntax, "A name cannot be empty. Text takes single quotes."),
        { Kind: LexemeKind.Word or LexemeKind.QuotedName } when IsTooLong(lexeme.Value) =>
            throw lexeme.Span.Error(SqlStates.NameTooLong, $"A name can have at most {MaxNameLength} characters."),
        { Kind: LexemeKind.Blob } when lexeme.Value.Length % 2 == 1 || !lexeme.Value.All(char.IsAsciiHexDigit) =>
            throw lexeme.Span.Error(SqlStates.Syntax, "A blob takes two hexadecimal digits for each byte, as in X'00ff'."),
        { Kind: LexemeKind.Number } when Word().IsMatch(lexeme.Span.Source.Text.AsSpan(lexeme.Span.End)) =>
            throw lexeme.Span.Error(
                SqlStates.Syntax,
                "Letters follow a number. Add a space, or put a name that starts with a digit in double quotes."),
        _ => lexeme,
    };

    private static bool IsTooLong(string name) => name.Length > MaxNameLength && name.EnumerateRunes().Count() > MaxNameLength;

    private static DocSqlException Stray(Span at) => at.Error(SqlStates.Syntax, at.Text switch
    {
        "`" or "[" => "Names are quoted with double quotes, as in \"first name\".",
        "‘" or "’" or "“" or "”" => "This quote is a typographic one. Use ' for text and \" for names.",
        [>= ' ' and <= '~'] => $"Unexpected character '{at.Text}'.",
        _ => $"Unexpected character U+{(int)at.Text[0]:X4}. Put a name that holds it in double quotes.",
    });

    // Comments nest, as in the standard.
    private static int EndOfComment(SourceText source, int start)
    {
        var depth = 0;
        for (var at = start; at < source.Text.Length - 1; at++)
        {
            var step = source.Text.AsSpan(at, 2) switch { "/*" => 1, "*/" => -1, _ => 0 };
            depth += step;
            at += Math.Abs(step);
            if (depth == 0)
                return at + 1;
        }

        throw new Span(source, start, start + 2)
            .Error(SqlStates.Syntax, "This comment is not closed. End it with */.", isUnfinished: true);
    }

    private static Lexeme Quoted(LexemeKind kind, SourceText source, int start, int opening, bool backslashes = false)
    {
        var text = source.Text;
        var quote = source.Text[opening];
        for (var at = opening + 1; at < text.Length; at++)
        {
            if ((backslashes && text[at] == '\\') || (text[at] == quote && at + 1 < text.Length && text[at + 1] == quote))
            {
                at++;
            }
            else if (text[at] == quote)
            {
                var inside = text[(opening + 1)..at];
                var value = backslashes ? inside : inside.Replace($"{quote}{quote}", $"{quote}");
                return new(kind, value, new(source, start, at + 1));
            }
        }

        throw new Span(source, start, opening + 1).Error(
            SqlStates.Syntax, $"This quote is not closed. End it with {quote}, and double any inside it.", isUnfinished: true);
    }

    private static Lexeme Escaped(SourceText source, int start)
    {
        var raw = Quoted(LexemeKind.Text, source, start, start + 1, backslashes: true);
        return raw with { Value = Escape().Replace(raw.Value, escape => Unescape(escape.Value, raw.Span)) };
    }

    private static string Unescape(string escape, Span span) => escape switch
    {
        "''" => "'",
        [_, 'x', _, ..] => Bytes(escape.Split(@"\x")[1..].Select(hex => Convert.ToByte(hex, 16)), span),
        [_, >= '0' and <= '7', ..] => Bytes(escape.Split('\\')[1..].Select(octal => (byte)Convert.ToInt32(octal, 8)), span),
        [_, 'u' or 'U', ..] => CodePoint(escape[2..], span),
        [_, var letter] when "abfnrtv".IndexOf(letter) is >= 0 and var known => "\a\b\f\n\r\t\v"[known..(known + 1)],
        _ => escape[1..],
    };

    private static string CodePoint(string hex, Span span) =>
        uint.TryParse(hex, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out var code) && Rune.IsValid(code)
            ? new Rune(code).ToString()
            : throw span.Error(SqlStates.BadEscape, @"A Unicode escape is a code point, written \uXXXX or \UXXXXXXXX.");

    private static string Bytes(IEnumerable<byte> bytes, Span span)
    {
        var utf8 = bytes.ToArray();
        if (System.Text.Unicode.Utf8.IsValid(utf8))
            return Encoding.UTF8.GetString(utf8);

        throw span.Error(
            SqlStates.BadEscape, @"These escaped bytes are not UTF-8. Write a character as \uXXXX, or bytes as X'…'.");
    }

    [GeneratedRegex(@"\A[\p{L}_][\p{L}\p{M}\p{Nd}_$]*")]
    private static partial Regex Word();

    [GeneratedRegex(@"\A(0[xX][0-9a-fA-F]+[lL]?|[0-9]+[lL]|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?)")]
    private static partial Regex Number();

    [GeneratedRegex(@"\A(\?|\$[0-9]{1,9}|@[\p{L}\p{Nd}_]+)")]
    private static partial Regex Parameter();

    [GeneratedRegex(@"\A(<>|<=|>=|!=|==|<<|>>|\|\||::|:=|!?~\*?|[-+*/%^=<>(),.;&|{}\[\]:])")]
    private static partial Regex Symbol();

    [GeneratedRegex(
        @"''|(\\x[0-9a-fA-F]{1,2})+|(\\[0-7]{1,3})+|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}|\\.", RegexOptions.Singleline)]
    private static partial Regex Escape();
}
