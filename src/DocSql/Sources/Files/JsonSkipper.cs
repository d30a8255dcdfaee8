using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DocSql.Bson;

namespace DocSql.Sources.Files;

/// <summary>
/// Passes over strict JSON faster than <c>Utf8JsonReader</c>, since it keeps no state and explains nothing.
/// Each method is given where an item starts, and returns where it ends, or <see cref="Failed"/>.
/// </summary>
internal static class JsonSkipper
{
    /// <summary>Lies outside any text, so the next step fails too.</summary>
    public const int Failed = -1;

    private static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789abcdefABCDEF"u8);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static char At(ReadOnlySpan<byte> text, int at) => (uint)at < (uint)text.Length ? (char)text[at] : '\0';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Space(ReadOnlySpan<byte> text, int at)
    {
        while (At(text, at) is <= ' ' and (' ' or '\n' or '\r' or '\t'))
            at++;
        return at;
    }

    /// <summary>With the space around it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Colon(ReadOnlySpan<byte> text, int at) =>
        At(text, at = Space(text, at)) == ':' ? Space(text, at + 1) : Failed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Value(ReadOnlySpan<byte> text, int at, int depth) => At(text, at) switch
    {
        '"' => String(text, at),
        '{' or '[' => Container(text, at, depth + 1),
        _ => Scalar(text, at),
    };

    /// <summary>One without escapes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int PlainString(ReadOnlySpan<byte> text, int at) =>
        At(text, at) == '"' && At(text, at = Plain(text, at + 1)) == '"' ? at + 1 : Failed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int String(ReadOnlySpan<byte> text, int at) =>
        At(text, at) != '"' ? Failed : At(text, at = Plain(text, at + 1)) == '"' ? at + 1 : FromEscape(text, at);

    private static int FromEscape(ReadOnlySpan<byte> text, int at)
    {
        while (At(text, at) == '\\')
            at = Escape(text, at + 1) is not Failed and var end ? Plain(text, end) : Failed;
        return At(text, at) == '"' ? at + 1 : Failed;
    }

    /// <summary>The characters that stand for themselves. Most strings have fewer than one vector holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Plain(ReadOnlySpan<byte> text, int at)
    {
        for (; at + Vector128<byte>.Count <= text.Length; at += Vector128<byte>.Count)
        {
            var bytes = Vector128.Create(text[at..]);
            var stops = Vector128.LessThan(bytes, Vector128.Create((byte)' '))
                | Vector128.Equals(bytes, Vector128.Create((byte)'"')) | Vector128.Equals(bytes, Vector128.Create((byte)'\\'));
            if (stops.ExtractMostSignificantBits() is not 0 and var found)
                return at + BitOperations.TrailingZeroCount(found);
        }

        while (At(text, at) is >= ' ' and not ('"' or '\\'))
            at++;
        return at;
    }

    private static int Escape(ReadOnlySpan<byte> text, int at) => At(text, at) switch
    {
        '"' or '\\' or '/' or 'b' or 'f' or 'n' or 'r' or 't' => at + 1,
        'u' when at + 5 <= text.Length && !text.Slice(at + 1, 4).ContainsAnyExcept(HexDigits) => at + 5,
        _ => Failed,
    };

    private static int Container(ReadOnlySpan<byte> text, int at, int depth)
    {
        var closer = At(text, at) == '{' ? '}' : ']';
        if (depth > BsonTypes.MaxDepth)
            return Failed;
        if (At(text, at = Space(text, at + 1)) == closer)
            return at + 1;

        while (true)
        {
            at = Space(text, Value(text, closer == '}' ? Colon(text, String(text, at)) : at, depth));
            if (At(text, at) != ',')
                return At(text, at) == closer ? at + 1 : Failed;
            at = Space(text, at + 1);
        }
    }

    private static int Scalar(ReadOnlySpan<byte> text, int at)
    {
        if (At(text, at) > '9')
            return text[at..].StartsWith("true"u8) || text[at..].StartsWith("null"u8) ? at + 4
                : text[at..].StartsWith("false"u8) ? at + 5
                : Failed;

        at += At(text, at) == '-' ? 1 : 0;
        at = At(text, at) == '0' ? at + 1 : Digits(text, at);
        if (At(text, at) == '.')
            at = Digits(text, at + 1);
        return At(text, at) is 'e' or 'E' ? Digits(text, At(text, at + 1) is '+' or '-' ? at + 2 : at + 1) : at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Digits(ReadOnlySpan<byte> text, int at)
    {
        var start = at;
        while (char.IsAsciiDigit(At(text, at)))
            at++;
        return at > start ? at : Failed;
    }
}
