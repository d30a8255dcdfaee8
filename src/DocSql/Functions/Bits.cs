using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>The operators on the bits of integers, in two's complement. Most are arithmetic on a server.</summary>
internal static class Bits
{
    private const int HighestPower = 62;

    // Each run of ones in a mask costs two remainders.
    private const int MostRuns = 8;

    public static IEnumerable<ScalarFunction> All => new[] { BaseType.Integer, BaseType.BigInt }.SelectMany(type => new[]
    {
        Shift("<<", type, direction: 1),
        Shift(">>", type, direction: -1),
        Mask("&", "$bitAnd", type, (a, b) => a & b, (x, mask) => And(x, mask, type)),
        Mask("|", "$bitOr", type, (a, b) => a | b, (x, mask) => Op("$add", And(x, ~mask, type), mask)),
        new("~", [type], type)
        {
            ServerKeepsNull = true,
            Evaluate = a => Value.Of(~a[0].AsInteger),
            Lower = a => Op("$subtract", -1, a[0]),
        },
    });

    private static ScalarFunction Shift(string name, BaseType type, int direction) => new(name, [type, type], type)
    {
        CanFail = true,
        Evaluate = a => (int)Math.Clamp(a[1].AsInteger, -64, 64) * direction is var left && left < 0
            ? Value.Of((long)((Int128)a[0].AsInteger >> -left))
            : Checked.Integer((Int128)a[0].AsInteger << left, type),
        Lower = a => Let(a, x => x[1].KnownInteger is { } count
            ? (Math.Clamp(count, -64, 64) * direction) switch
            {
                > HighestPower => FarLeft(x[0]),
                < -HighestPower => FarRight(x[0]),
                < 0 and var left => Right(x[0], 1L << (int)-left, type),
                var left => Left(x[0], 1L << (int)left, type),
            }
            : Let(Op("$multiply", x[1], direction), left => Switch(
                [
                    (Op("$gt", left, HighestPower), FarLeft(x[0])),
                    (Op("$lt", left, -HighestPower), FarRight(x[0])),
                    (Op("$lt", left, 0), Right(x[0], PowerOfTwo(Op("$abs", left)), type)),
                ],
                Left(x[0], PowerOfTwo(left), type)))),
    };

    private static Expr PowerOfTwo(Expr exponent) =>
        Op("$arrayElemAt", List([.. Enumerable.Range(0, HighestPower + 1).Select(n => (Expr)(1L << n))]), Op("$toInt", exponent));

    private static Expr Left(Expr x, Expr power, BaseType type) => Checked.Integer(Op("$multiply", x, power), type);

    private static Expr Right(Expr x, Expr power, BaseType type) =>
        Op("$toLong", Op("$floor", Op("$divide", type == BaseType.BigInt ? Op("$toDecimal", x) : x, power)));

    private static Expr FarLeft(Expr x) => If(Eq(x, 0), 0, Raise(SqlStates.Overflow));

    private static Expr FarRight(Expr x) => If(Op("$lt", x, 0), -1, 0);

    // Only MongoDB 7 and later have the operators themselves.
    private static ScalarFunction Mask(
        string name, string serverOperator, BaseType type, Func<long, long, long> combine, Func<Expr, long, Expr> masked) =>
        new(name, [type, type], type)
        {
            Evaluate = a => Value.Of(combine(a[0].AsInteger, a[1].AsInteger)),
            Lower = a => (a[1].KnownInteger ?? a[0].KnownInteger) is { } mask && Edges(mask).Count() <= 2 * MostRuns
                ? Let(a[1] is Constant ? a[0] : a[1], x => masked(x, mask))
                : Op(serverOperator, a.Map(x => Op("$toLong", x))),
        };

    /// <summary>The bits that differ from the one below: where each run of ones starts, and then where it ends.</summary>
    private static IEnumerable<int> Edges(long mask) =>
        Enumerable.Range(0, 64).Where(bit => ((mask ^ mask << 1) >> bit & 1) != 0);

    // Adding a power of two above the type's bits keeps them, and makes the remainders positive.
    private static Expr And(Expr x, long mask, BaseType type)
    {
        if (mask <= 0)
            return mask == 0 ? 0 : Op("$subtract", x, And(x, ~mask, type));

        Expr Power(int bit) => type == BaseType.BigInt ? Dec($"{Int128.One << bit:D}") : 1L << bit;

        return Op("$toLong", Let(Op("$add", x, Power(type == BaseType.BigInt ? 64 : 32)), bits => Op(
            "$add",
            [
                .. Edges(mask).Chunk(2).Select(run => run[0] == 0
                    ? Op("$mod", bits, Power(run[1]))
                    : Op("$subtract", Op("$mod", bits, Power(run[1])), Op("$mod", bits, Power(run[0])))),
            ])));
    }
}
