using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>Finding, splitting and replacing fixed text.</summary>
internal static class TextSearch
{
    private const BaseType Text = BaseType.Text;
    private const int MostBytesOnServer = 1 << 22;

    public static IEnumerable<ScalarFunction> All =>
    [
        Texts.Position.Swapped() with { Name = "STRPOS" }, Texts.Position with { Name = "LOCATE" },
        LocateFrom, StartsWith, Replace, SplitPart,
    ];

    private static ScalarFunction LocateFrom => new("LOCATE", [Text, Text, BaseType.BigInt], BaseType.Integer)
    {
        Evaluate = a => a[2].AsInteger is >= 1 and var start && start <= Texts.Length(a[1].AsText) + 1
            && Texts.Position.Evaluate!([a[0], Texts.Slice(a[1].AsText, start - 1, int.MaxValue)]).AsInteger is > 0 and var at
                ? Value.Of(at + start - 1)
                : Value.Of(0),
        Lower = a => Let(a, x => If(
            Between(x[2], 1, Op("$add", Op("$strLenCP", x[1]), 1)),
            Let(Texts.Position.Lower!([x[0], Texts.Copy(Texts.SubstringFrom.Lower!([x[1], x[2]]))]), at =>
                If(Eq(at, 0), 0, Op("$add", at, x[2], -1))),
            0)),
    };

    private static ScalarFunction StartsWith => new("STARTS_WITH", [Text, Text], BaseType.Boolean)
    {
        Evaluate = a => Value.Of(a[0].AsText.StartsWith(a[1].AsText, StringComparison.Ordinal)),
        Lower = a => Let(a[1], prefix => Eq(Op("$substrCP", a[0], 0, Op("$strLenCP", prefix)), prefix)),
    };

    private static ScalarFunction Replace => new("REPLACE", [Text, Text, Text], Text)
    {
        CanFail = true,
        Evaluate = a =>
        {
            var (text, from, to) = (a[0].AsText, a[1].AsText, a[2].AsText);
            if (from != "" && to.Length > from.Length)
                TextLimit.Require(text.Length + (long)text.AsSpan().Count(from) * (to.Length - from.Length));
            return from == "" ? a[0] : Value.Of(text.Replace(from, to, StringComparison.Ordinal));
        },
        Lower = a => Let(a, x =>
        {
            var replaced = Named("$replaceAll", ("input", x[0]), ("find", x[1]), ("replacement", x[2]));
            var bound = Op("$multiply", Op("$strLenBytes", x[0]), Op("$strLenBytes", x[2]));
            return UnlessEmpty(
                x[1], x[2].KnownText is { Length: <= 1 } ? replaced : TextLimit.AtMost(bound, MostBytesOnServer, replaced), x[0]);
        }),
    };

    // A negative number counts from the end.
    private static ScalarFunction SplitPart => new("SPLIT_PART", [Text, Text, BaseType.BigInt], Text)
    {
        CanGiveNull = known => known[2] is not { AsInteger: not 0 },
        Evaluate = a =>
        {
            var (parts, n) = (a[1].AsText == "" ? [a[0].AsText] : a[0].AsText.Split(a[1].AsText), a[2].AsInteger);
            var at = n > 0 ? n - 1 : parts.Length + n;
            return n == 0 ? Value.Null : Value.Of(at >= 0 && at < parts.Length ? parts[at] : "");
        },
        Lower = a => Let(a, x => Let(UnlessEmpty(x[1], Op("$split", x[0], x[1]), List(x[0])), parts =>
            Let(Op("$add", x[2], If(Op("$gt", x[2], 0), -1, Op("$size", parts))), at => Switch(
                [
                    (Eq(x[2], 0), Null),
                    (Between(at, 0, Op("$subtract", Op("$size", parts), 1)), Op("$arrayElemAt", parts, at)),
                ],
                "")))),
    };

    /// <summary>Servers refuse an empty text to look for, or differ over it, even as a constant in a branch not taken.</summary>
    public static Expr UnlessEmpty(Expr sought, Expr result, Expr otherwise) =>
        If(sought.KnownText is { } known ? known == "" : Eq(sought, ""), otherwise, result);
}
