using System.Text;
using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>
/// UPPER and LOWER. A server changes only ASCII letters, so other text is looked up in a table that goes with the
/// query.
/// </summary>
internal static class LetterCase
{
    // No later plane has letters with a case.
    private const int LastCased = 0x1FFFF;

    public static ScalarFunction Upper { get; } = Define("UPPER", "$toUpper", text => text.ToUpperInvariant());

    public static ScalarFunction Lower { get; } = Define("LOWER", "$toLower", text => text.ToLowerInvariant());

    private static ScalarFunction Define(string name, string asciiOperator, Func<string, string> change)
    {
        var table = new Lazy<(string From, string To)>(() =>
        {
            var letters = string.Concat(
                Enumerable.Range(0, LastCased).Where(Rune.IsValid).Select(char.ConvertFromUtf32).Where(c => change(c) != c));
            return (letters, change(letters));
        });

        Expr LookUp(Expr letter) =>
            Let(Op("$indexOfCP", table.Value.From, letter), at =>
                If(Op("$lt", at, 0), letter, Op("$substrCP", table.Value.To, at, 1)));

        return new(name, [BaseType.Text], BaseType.Text)
        {
            Evaluate = a => Value.Of(change(a[0].AsText)),
            Lower = a => Let(a[0], text => If(
                Eq(Op("$strLenBytes", text), Op("$strLenCP", text)),
                Op(asciiOperator, Texts.Copy(text)),
                Fold(Texts.Characters(text), "", (done, letter) => Op("$concat", done, LookUp(letter))))),
        };
    }
}
