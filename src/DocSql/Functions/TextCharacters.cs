using System.Security.Cryptography;
using System.Text;
using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>Functions of single characters and of bytes. A server cannot tell the code of one, so it looks ASCII up.</summary>
internal static class TextCharacters
{
    private const BaseType Text = BaseType.Text;

    // A server copies the text so far for each character.
    private const int LongestOnServer = 20_000;

    private static readonly string AsciiFromOne = string.Concat(Enumerable.Range(1, 127).Select(code => (char)code));

    public static IEnumerable<ScalarFunction> All =>
    [
        Ascii, Chr, Reverse, Translate, InitCap,
        .. OfBytes("OCTET_LENGTH", BaseType.Integer, bytes => Value.Of(bytes.Length), text => Op("$strLenBytes", text)),
        .. OfBytes(
            "BIT_LENGTH",
            BaseType.BigInt,
            bytes => Value.Of(bytes.Length * 8L),
            text => Op("$multiply", Op("$strLenBytes", text), 8)),
        .. OfBytes("HEX", Text, Hex, HexOfAscii).Select(hex => hex with { CanFail = true }),
#pragma warning disable CA5351 // It is the function that was asked for, and protects nothing of ours.
        .. OfBytes("MD5", Text, bytes => Hex(MD5.HashData(bytes)), lower: null),
#pragma warning restore CA5351
    ];

    private static ScalarFunction Ascii => new("ASCII", [Text], BaseType.Integer)
    {
        Evaluate = a => Value.Of(a[0].AsText.EnumerateRunes().FirstOrDefault().Value),
        Lower = a => Let(a[0], text => If(Eq(text, ""), 0, CodeOf(Op("$substrCP", text, 0, 1)))),
    };

    private static ScalarFunction Chr => new("CHR", [BaseType.BigInt], Text)
    {
        CanGiveNull = known => known[0] is not { } code || !IsCharacter(code.AsInteger),
        Evaluate = a => IsCharacter(a[0].AsInteger) ? Value.Of(char.ConvertFromUtf32((int)a[0].AsInteger)) : Value.Null,
        Lower = a => Let(a[0], code => Switch(
            [(Op("$lt", code, 1), Null), (Op("$gt", code, AsciiFromOne.Length), Raise(SqlStates.NotSupported))],
            Op("$substrCP", AsciiFromOne, Op("$subtract", code, 1), 1))),
    };

    private static ScalarFunction Reverse => new("REVERSE", [Text], Text)
    {
        Evaluate = a => Value.Of(string.Concat(a[0].AsText.EnumerateRunes().Reverse())),
        Lower = a => EachCharacter(a[0], (done, c) => Op("$concat", c, done)),
    };

    // A character with no counterpart is dropped.
    private static ScalarFunction Translate => new("TRANSLATE", [Text, Text, Text], Text)
    {
        Evaluate = a =>
        {
            var (from, to) = (a[1].AsText.EnumerateRunes().ToArray(), a[2].AsText.EnumerateRunes().ToArray());
            return Value.Of(string.Concat(a[0].AsText.EnumerateRunes().Select(c =>
                Array.IndexOf(from, c) switch { < 0 => $"{c}", var at => at < to.Length ? $"{to[at]}" : "" })));
        },
        Lower = a => Let(a[1..], table => EachCharacter(a[0], (done, c) => Op(
            "$concat",
            done,
            Let(Op("$indexOfCP", table[0], c), at => If(Op("$lt", at, 0), c, Op("$substrCP", table[1], at, 1)))))),
    };

    private static ScalarFunction InitCap => new("INITCAP", [Text], Text)
    {
        Evaluate = a =>
        {
            var (text, isInWord) = (new StringBuilder(), false);
            foreach (var c in a[0].AsText.EnumerateRunes())
            {
                text.Append((isInWord ? Rune.ToLowerInvariant(c) : Rune.ToUpperInvariant(c)).ToString());
                isInWord = Rune.IsLetterOrDigit(c);
            }

            return Value.Of(text.ToString());
        },
    };

    private static Seq<ScalarFunction> OfBytes(
        string name, BaseType returns, Func<byte[], Value> compute, Func<Expr, Expr>? lower) =>
    [
        new(name, [Text], returns)
        {
            Evaluate = a => compute(Encoding.UTF8.GetBytes(a[0].AsText)),
            Lower = lower is null ? null : a => lower(a[0]),
        },
        new(name, [BaseType.Binary], returns) { Evaluate = a => compute(a[0].AsBinary) },
    ];

    private static Value Hex(byte[] bytes)
    {
        TextLimit.Require(bytes.Length * 2L);
        return Value.Of(Convert.ToHexStringLower(bytes));
    }

    private static Expr HexOfAscii(Expr text) => EachCharacter(text, (done, c) => Op(
        "$concat",
        done,
        Op("$substrCP", Hex(Encoding.ASCII.GetBytes($"\0{AsciiFromOne}")).AsText, Op("$multiply", CodeOf(c), 2), 2)));

    private static bool IsCharacter(long code) => code is >= 1 and <= int.MaxValue && Rune.IsValid((int)code);

    private static Expr CodeOf(Expr character) => Let(Op("$indexOfCP", AsciiFromOne, character), at =>
        If(Op("$lt", at, 0), Raise(SqlStates.NotSupported), Op("$add", at, 1)));

    private static Expr EachCharacter(Expr whole, Func<Expr, Expr, Expr> step) =>
        Let(whole, text => TextLimit.AtMost(Op("$strLenBytes", text), LongestOnServer, Fold(Texts.Characters(text), "", step)));
}
