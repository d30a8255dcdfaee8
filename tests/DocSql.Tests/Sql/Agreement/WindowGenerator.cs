namespace DocSql.Tests.Sql.Agreement;

/// <summary>Makes calls of window functions whose results do not depend on the order of ties.</summary>
/// <param name="dice">The choices.</param>
/// <param name="columns">Those in scope.</param>
/// <param name="key">Gives the rows a total order. Null when nothing does.</param>
internal sealed class WindowGenerator(Dice dice, IReadOnlyList<Typed> columns, IReadOnlyList<string>? key)
{
    private readonly ExpressionGenerator _values = new(dice, columns);

    public Typed Call()
    {
        var partition = dice.OneIn(3) ? "" : "PARTITION BY " + Phrase.Join(", ", dice.Many(1, 2, () => _values.Any(1).Sql));
        var order = dice.Many(0, 2, () => dice.Pick(columns).Sql + QueryGenerator.Direction(dice));
        var isTotal = key is not null && dice.OneIn(2);
        order.AddRange(isTotal ? key!.Select(part => (Phrase)part) : []);
        var window = partition + (order is [] ? "" : " ORDER BY " + Phrase.Join(", ", order));
        Typed Over(Typed call, string frame = "") => call with { Sql = call.Sql + " OVER (" + window + $"{frame})" };

        var (value, kind) = _values.Any(1);
        var total = QueryGenerator.Aggregate(dice, _values, isExact: true, mayBeDistinct: false);
        return isTotal
            ? dice.Either(
                () => Over(new(dice.Pick("ROW_NUMBER()", "NTILE(3)"), Kind.Integer)),
                () => Over(new(dice.Pick("LAG(", "LEAD(") + value + dice.Pick(")", ", 2)", ", 0)"), kind)),
                () => Over(new(dice.Pick("LAG(", "LEAD(") + value + ", 1, " + _values.Of(kind, 0) + ")", kind)),
                () => Over(
                    new(dice.Pick<Phrase>("FIRST_VALUE({0})", "LAST_VALUE({0})", "NTH_VALUE({0}, 2)").With(value), kind),
                    Frame("ROWS")),
                () => Over(total, Frame("ROWS")),
                () => Over(total, Frame("ROWS")))
            : dice.Either(
                () => Over(new(dice.Pick("RANK()", "DENSE_RANK()"), Kind.Integer)),
                () => new("(" + Over(new(dice.Pick("PERCENT_RANK()", "CUME_DIST()"), Kind.Real)).Sql + " >= 0.5)", Kind.Boolean),
                () => Over(total),
                () => Over(total, dice.Pick(" RANGE CURRENT ROW", " RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING")),
                () => Over(total, order is [] ? "" : Frame("GROUPS")),
                () => columns.Where(column => column.Kind is Kind.Integer or Kind.Real).ToList() is [_, ..] numbers
                    ? total with { Sql = total.Sql + " OVER (" + partition + ByDistance(dice.Pick(numbers)) + ")" }
                    : Over(total));
    }

    private Phrase ByDistance(Typed number) => " ORDER BY " + number.Sql + QueryGenerator.Direction(dice) + Frame("RANGE");

    private string Frame(string unit)
    {
        string[] edges =
        [
            "UNBOUNDED PRECEDING", "2 PRECEDING", "1 PRECEDING", "CURRENT ROW",
            "1 FOLLOWING", "3 FOLLOWING", "UNBOUNDED FOLLOWING",
        ];
        var start = dice.Between(0, edges.Length - 2);
        return $" {unit} BETWEEN {edges[start]} AND {edges[dice.Between(Math.Max(1, start), edges.Length - 1)]}";
    }
}
