namespace DocSql.Tests.Sql.Agreement;

internal sealed record GeneratedQuery(Phrase Sql, IReadOnlyList<Kind> Kinds, bool IsOrdered = false);

/// <summary>Makes queries that have exactly one right answer.</summary>
internal sealed class QueryGenerator(Dice dice)
{
    public GeneratedQuery Query() => dice.OneIn(2) ? Ordered(Select()) : Select();

    private GeneratedQuery Select()
    {
        var source = new SourceGenerator(dice);
        var clauses = " FROM " + source.From();
        var values = new ExpressionGenerator(dice, source.Columns);
        if (!dice.OneIn(3))
            clauses += " WHERE " + Phrase.Join(" AND ", dice.Many(1, dice.Pick(1, 1, 2), () => values.Of(Kind.Boolean, 2)));

        if (dice.OneIn(3))
            return Grouped(source.Columns, values, clauses);

        return Selecting(dice.Many(1, 4, () => dice.OneIn(2) ? dice.Pick(source.Columns) : values.Any(3)), clauses);
    }

    private GeneratedQuery Grouped(IReadOnlyList<Typed> columns, ExpressionGenerator values, Phrase clauses)
    {
        var keys = dice.Many(0, 2, () => dice.OneIn(2) ? dice.Pick(columns) : values.Any(2));
        var aggregates = dice.Many(1, 4, () => Aggregate(values));
        var groups = new ExpressionGenerator(dice, [.. keys.Intersect(columns), .. aggregates]);
        if (keys is not [])
            clauses += $" GROUP BY {string.Join(", ", Enumerable.Range(1, keys.Count))}";
        if (dice.OneIn(3))
            clauses += " HAVING " + groups.Of(Kind.Boolean, 1);
        return Selecting([.. keys, .. aggregates, .. dice.Many(0, 1, () => groups.Any(1))], clauses);
    }

    private Typed Aggregate(ExpressionGenerator values)
    {
        var (any, number) = (values.Any(1), dice.Pick(Kind.Integer, Kind.Real));
        Phrase Call(string name, Phrase argument) => $"{name}({dice.Pick("", "", "DISTINCT ")}" + argument + ")";
        return dice.Either<Typed>(
            () => new("COUNT(*)", Kind.Integer),
            () => new(Call("COUNT", any.Sql), Kind.Integer),
            () => new(Call(dice.Pick("MIN", "MAX"), any.Sql), any.Kind),
            () => new(Call("SUM", values.Of(number, 1)), number),
            () => new(Call("AVG", values.Of(number, 1)), Kind.Real));
    }

    private GeneratedQuery Selecting(List<Typed> items, Phrase clauses) => new(
        (dice.OneIn(4) ? "SELECT DISTINCT " : "SELECT ") + Phrase.Join(", ", items.Select(item => item.Sql)) + clauses,
        items.ConvertAll(item => item.Kind));

    // Ordered by every column, only equal rows can tie.
    private GeneratedQuery Ordered(GeneratedQuery query)
    {
        var keys = Enumerable.Range(1, query.Kinds.Count)
            .OrderBy(_ => dice.Between(0, 99))
            .Select(position => $"{position}{dice.Pick("", " DESC")}{dice.Pick("", "", "", " NULLS FIRST", " NULLS LAST")}");
        var limit = dice.OneIn(2) ? $" LIMIT {dice.Between(0, 9)}{dice.Pick("", " OFFSET 1", " OFFSET 3")}" : "";
        return query with { Sql = query.Sql + $" ORDER BY {string.Join(", ", keys)}{limit}", IsOrdered = true };
    }
}
