using System.Buffers;

namespace DocSql.Sources.Files;

/// <summary>Knows just enough of the mongo shell's syntax to hand the driver's parser one whole, shallow document.</summary>
internal static class ShellSyntax
{
    private static readonly SearchValues<byte> Letters =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"u8);

    private static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    /// <summary>
    /// Whether text that JSON rejects begins like a bare word, a string in single quotes or a regular expression.
    /// Other faults never reach the driver, whose parser is lenient enough to make a document of some.
    /// </summary>
    public static bool CanExplain(ReadOnlySpan<byte> rejected) =>
        rejected is [var first, ..] && (Letters.Contains(first) || (char)first is '_' or '$' or '\'' or '/' or > '\x7F');

    /// <summary>Finds the end of the document that the text starts with. False when the text stops first.</summary>
    public static bool TryMeasure(ReadOnlySpan<byte> text, out int length)
    {
        var depth = 0;
        var previous = '{';
        for (length = 0; length < text.Length; length++)
        {
            var next = (char)text[length];
            switch (next)
            {
                case ' ' or '\t' or '\r' or '\n':
                    continue;
                case '"' or '\'' or '/':
                    length = ClosingQuote(text, length);
                    break;
                case '{' when previous is not ('{' or '[' or '(' or ':' or ','):
                    throw FileFaultException.MisplacedDocument().At(length);
                case '(' when ReadsTheClock(text[..length], text[(length + 1)..]):
                    throw FileFaultException.Broken("a date or id is made anew on each read", "Write its value").At(length);
                case '{' or '[' or '(':
                    if (++depth > JsonTranscoder.MaxTextDepth)
                        throw FileFaultException.TooDeep().At(length);

                    break;
                case '}' or ']' or ')' when --depth == 0:
                    length++;
                    return true;
            }

            previous = next;
        }

        return false;
    }

    /// <summary>The end of the text when it has none.</summary>
    private static int ClosingQuote(ReadOnlySpan<byte> text, int opening)
    {
        for (var i = opening + 1; i < text.Length; i += text[i] == '\\' ? 2 : 1)
        {
            if (text[i] == text[opening])
                return i;

            if (text[i] == '\n')
                throw FileFaultException.CutLine().At(i);
        }

        return text.Length;
    }

    // As in JavaScript, Date without new ignores its arguments.
    private static bool ReadsTheClock(ReadOnlySpan<byte> beforeBracket, ReadOnlySpan<byte> afterBracket)
    {
        var call = beforeBracket.TrimEnd(Blanks);
        var nameStart = call.LastIndexOfAnyExcept(Letters) + 1;
        var name = call[nameStart..];
        if (name.SequenceEqual("Date"u8) && !call[..nameStart].TrimEnd(Blanks).EndsWith("new"u8))
            return true;

        return afterBracket.TrimStart(Blanks) is [(byte)')', ..] && (name.EndsWith("Date"u8) || name.SequenceEqual("ObjectId"u8));
    }
}
