using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Pipelines;

/// <summary>What <see cref="QuietValues"/> does in process, for a server. No value stops it.</summary>
internal static class QuietDecoding
{
    private const StoredTypes Printable =
        StoredTypes.String | StoredTypes.Int | StoredTypes.Long | StoredTypes.Bool | StoredTypes.ObjectId;

    /// <summary>Null when the column holds a type that no server can convert.</summary>
    public static Term? Read(ColumnMapping column, Expr stored)
    {
        var type = column.Type.Base;
        var readable = QuietValues.Readable(type, column.Stored);

        Expr Only(Func<Expr, Expr> test, Func<Expr, Expr>? convert = null) =>
            Let(stored, x => If(test(x), convert?.Invoke(x) ?? x, Null));

        Expr IsReadable(Expr x) => HasType(x, [.. readable.Names]);

        return (type, readable) switch
        {
            ({ IsNumber: true }, _) => new(Let(Let(stored, x => Number(x, readable)), x => As(x, type))),
            (BaseType.Boolean, StoredTypes.Bool) or (BaseType.Text, StoredTypes.String) => new(Only(IsReadable)),
            (BaseType.Text, StoredTypes.ObjectId) => ServerDecoding.FromKey(Only(IsReadable), readable),
            (BaseType.Text, StoredTypes.Uuid) => ServerDecoding.FromKey(Only(ServerDecoding.IsUuid), readable),
            (BaseType.Text, _) when readable.AreAll(Printable) => new(Only(IsReadable, x => Op("$toString", x))),
            (BaseType.Timestamp, StoredTypes.Date) => new(Only(Quiet.IsUsualDate)),
            (BaseType.Date, StoredTypes.Date) =>
                new(Only(x => If(Quiet.IsUsualDate(x), Eq(DateArithmetic.Into(x, Instants.Day), 0), false))),
            _ => null,
        };
    }

    private static Expr Number(Expr x, StoredTypes readable)
    {
        var fromText = readable.HasAny(StoredTypes.String)
            ? If(If(HasType(x, "string"), Matches(x, QuietValues.PlainNumber), false), Op("$toDecimal", x), x)
            : x;
        return readable.HasAny(StoredTypes.Bool) ? If(HasType(x, "bool"), Op("$toInt", x), fromText) : fromText;
    }

    // Only numbers lie between two numbers, and NaN is below them all.
    private static Expr As(Expr x, BaseType type) => type switch
    {
        BaseType.Double => If(Quiet.IsUsualNumber(x), Quiet.Convert(x, "double", onError: 0.0), Null),
        BaseType.Decimal => If(
            Quiet.IsUsualNumber(x), If(HasType(x, "double"), NumberCasts.DoubleToDecimal(x), Op("$toDecimal", x)), Null),
        _ => If(
            type switch { BaseType.BigInt => HasType(x, "int", "long"), BaseType.Integer => HasType(x, "int"), _ => false },
            x,
            Let(NumberCasts.ToInteger(x, new(type, GivesNull: true)), whole => If(Eq(whole, x), whole, Null))),
    };
}
