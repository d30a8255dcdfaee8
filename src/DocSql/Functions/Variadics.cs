using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>Functions of any number of arguments, which pass over those that are NULL.</summary>
internal static class Variadics
{
    /// <summary>The separator, then the texts.</summary>
    public static ScalarFunction ConcatWith { get; } = new("CONCAT_WS", [], BaseType.Text)
    {
        IsStrict = false,
        Evaluate = a => a[0].IsNull
            ? Value.Null
            : Value.Of(string.Join(a[0].AsText, a[1..].ToArray().Where(part => !part.IsNull).Select(part => part.AsText))),
        Lower = a => Let(a[0], separator => If(IsNull(separator), Null, Op("$ifNull", Join(List(a[1..]), separator), ""))),
    };

    /// <summary>Null for an array with no text. DocumentDB's <c>$reduce</c> gives null if it starts from null.</summary>
    public static Expr Join(Expr texts, Expr separator) => Let(
        Fold(texts, false, (all, next) =>
            Switch([(IsNull(next), all), (Eq(all, false), next)], Op("$concat", all, separator, next))),
        joined => If(Eq(joined, false), Null, joined));

    // A server orders bytes by their length first.
    public static ScalarFunction Extreme(BaseType type, bool greatest) => new(greatest ? "GREATEST" : "LEAST", [], type)
    {
        IsStrict = false,
        Evaluate = a =>
        {
            var best = Value.Null;
            foreach (var value in a)
            {
                if (!value.IsNull && (best.IsNull || Math.Sign(ValueOrder.Compare(value, best)) == (greatest ? 1 : -1)))
                    best = value;
            }

            return best;
        },
        Lower = type == BaseType.Binary ? null : a => Op(greatest ? "$max" : "$min", a.Map(OrNull)),
    };
}
