using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>Functions on text. They count code points, as a server does; string.Length counts an emoji as two.</summary>
internal static class Texts
{
    private const BaseType Text = BaseType.Text;

    // No document holds longer text. Positions are clamped to it, so that they fit the server's ints.
    private const int Longest = 1 << 29;

    public static IEnumerable<ScalarFunction> All =>
        [Concatenate, CharLength, Position, SubstringFrom, SubstringFor, Left, Right, LetterCase.Upper, LetterCase.Lower];

    public static ScalarFunction Concatenate { get; } = new("||", [Text, Text], Text)
    {
        ServerKeepsNull = true,
        Evaluate = a => Value.Of(a[0].AsText + a[1].AsText),
        Lower = a => Op(
            "$concat", [.. a.SelectMany(x => x is ObjectExpr { Fields: [("$concat", ArrayExpr parts)] } ? parts.Items : [x])]),
    };

    private static ScalarFunction CharLength { get; } = new("CHAR_LENGTH", [Text], BaseType.Integer)
    {
        Evaluate = a => Value.Of(Length(a[0].AsText)),
        Lower = a => Op("$strLenCP", a[0]),
    };

    public static ScalarFunction Position { get; } = new("POSITION", [Text, Text], BaseType.Integer)
    {
        Evaluate = a => Value.Of(
            a[1].AsText.IndexOf(a[0].AsText, StringComparison.Ordinal) is >= 0 and var at
                ? Length(a[1].AsText.AsSpan(0, at)) + 1
                : 0),
        Lower = a => Let(a[0], sought => If(Eq(sought, ""), 1, Op("$add", Op("$indexOfCP", a[1], sought), 1))),
    };

    public static ScalarFunction SubstringFrom { get; } = new("SUBSTRING", [Text, BaseType.BigInt], Text)
    {
        Evaluate = a => Slice(a[0].AsText, (Int128)a[1].AsInteger - 1, Longest),
        Lower = a => Op("$substrCP", a[0], Clamp(Plus(a[1], -1)), Longest),
    };

    // As in the standard, positions before the first count towards the length.
    private static ScalarFunction SubstringFor { get; } = new("SUBSTRING", [Text, BaseType.BigInt, BaseType.BigInt], Text)
    {
        CanFail = true,
        Evaluate = a => a[2].AsInteger < 0
            ? throw new DocSqlException(SqlStates.BadSubstring, "SUBSTRING was given a negative length. Pass 0 or more.")
            : Slice(a[0].AsText, (Int128)a[1].AsInteger - 1, (Int128)a[1].AsInteger - 1 + a[2].AsInteger),
        Lower = a => (Known(a[1]), Known(a[2])) is ( >= 1, >= 0)
            ? Op("$substrCP", a[0], Clamp(Plus(a[1], -1)), Clamp(a[2]))
            : Let([Plus(a[1], -1), a[2]], n => If(
                Op("$lt", n[1], 0),
                Raise(SqlStates.BadSubstring),
                Op("$substrCP", a[0], Clamp(n[0]), Clamp(Op("$add", n[1], Op("$min", n[0], 0)))))),
    };

    // A negative count says how many to leave out.
    public static ScalarFunction Left { get; } = new("LEFT", [Text, BaseType.BigInt], Text)
    {
        Evaluate = a => Slice(a[0].AsText, 0, a[1].AsInteger < 0 ? Length(a[0].AsText) + a[1].AsInteger : a[1].AsInteger),
        Lower = a => Known(a[1]) >= 0
            ? Op("$substrCP", a[0], 0, Clamp(a[1]))
            : Let(a, x => Op("$substrCP", x[0], 0, Clamp(If(Op("$lt", x[1], 0), Op("$add", Op("$strLenCP", x[0]), x[1]), x[1])))),
    };

    private static ScalarFunction Right { get; } = new("RIGHT", [Text, BaseType.BigInt], Text)
    {
        Evaluate = a => Slice(a[0].AsText, (Int128)(a[1].AsInteger < 0 ? 0 : Length(a[0].AsText)) - a[1].AsInteger, Longest),
        Lower = a => Let(a, x =>
            Op("$substrCP", x[0], Clamp(Op("$subtract", If(Op("$lt", x[1], 0), 0, Op("$strLenCP", x[0])), x[1])), Longest)),
    };

    /// <summary>The characters of a server's text, as an array.</summary>
    public static Expr Characters(Expr text) => Map(Op("$range", 0, Op("$strLenCP", text)), at => Op("$substrCP", text, at, 1));

    /// <summary>
    /// DocumentDB shares the bytes of a text with its parts. It changes case in place, which can crash it, and reads a
    /// number on past the end of a substring.
    /// </summary>
    public static Expr Copy(Expr text) => Op("$concat", text, "");

    public static int Length(ReadOnlySpan<char> text)
    {
        var length = text.Length;
        for (var at = text.IndexOfAnyInRange('\uDC00', '\uDFFF'); at >= 0 && at < text.Length; at++)
            length -= char.IsLowSurrogate(text[at]) ? 1 : 0;
        return length;
    }

    public static Value Slice(string text, Int128 start, Int128 end)
    {
        var from = Skip(0, start);
        return Value.Of(text[from..Skip(from, end - Int128.Max(start, 0))]);

        int Skip(int at, Int128 count)
        {
            for (var left = (int)Int128.Clamp(count, 0, Longest); left > 0 && at < text.Length; left--)
                at += char.IsSurrogatePair(text, at) ? 2 : 1;
            return at;
        }
    }

    private static long? Known(Expr number) => number is Constant { Value: { IsNumeric: true } value } ? value.ToInt64() : null;

    private static Expr Plus(Expr number, int step) =>
        Known(number) is > long.MinValue and { } known ? known + step : Op("$add", number, step);

    private static Expr Clamp(Expr number) =>
        Known(number) is { } known
            ? (int)Math.Clamp(known, 0, Longest)
            : Op("$toInt", Op("$min", Op("$max", number, 0), Longest));
}
