namespace DocSql.Tests.Sql.Agreement;

/// <summary>Its columns are named v0, v1 and so on.</summary>
internal sealed record GeneratedQuery(Phrase Sql, IReadOnlyList<Kind> Kinds, bool IsOrdered = false);

/// <summary>Makes queries that have exactly one right answer.</summary>
internal sealed class QueryGenerator(Scene scene)
{
    private readonly Dice _dice = scene.Dice;

    // The sum of some averages would depend on the order of adding.
    private bool _isExact;

    public static string Direction(Dice dice) => dice.Pick("", " DESC") + dice.Pick("", "", "", " NULLS FIRST", " NULLS LAST");

    public static Typed Aggregate(Dice dice, ExpressionGenerator values, bool isExact, bool mayBeDistinct = true)
    {
        var (any, number) = (values.Any(1), dice.Pick(Kind.Integer, Kind.Real));
        Phrase Call(string name, Phrase argument) =>
            $"{name}({(mayBeDistinct && dice.OneIn(3) ? "DISTINCT " : "")}" + argument + ")";
        var call = dice.Either<Typed>(
            () => new("COUNT(*)", Kind.Integer),
            () => new(Call("COUNT", any.Sql), Kind.Integer),
            () => new(Call(dice.Pick("MIN", "MAX"), any.Sql), any.Kind),
            () => new(Call("SUM", values.Of(number, 1)), number),
            () => isExact ? new("COUNT(*)", Kind.Integer) : new(Call("AVG", values.Of(number, 1)), Kind.Real));
        return dice.OneIn(5) ? call with { Sql = call.Sql + " FILTER (WHERE " + values.Of(Kind.Boolean, 0) + ")" } : call;
    }

    public GeneratedQuery Statement()
    {
        while (scene.Spends(7))
            scene.Named.Add(($"w{scene.Named.Count}", new QueryGenerator(scene).Inner()));

        var query = _dice.OneIn(2) ? Ordered(Body()) : Body();
        var named = scene.Named.Select(each => $"{each.Name} AS (" + each.Query.Sql + ")");
        return scene.Named is [] ? query : query with { Sql = "WITH " + Phrase.Join(", ", named) + " " + query.Sql };
    }

    /// <summary>A query whose rows another one reads.</summary>
    public GeneratedQuery Inner()
    {
        _isExact = true;
        return _dice.OneIn(4) ? Ordered(Body()) : Body();
    }

    private GeneratedQuery Body()
    {
        if (!scene.Spends(6))
            return Select();

        _isExact = true;
        var (query, operation) = (Select(), _dice.Pick(" UNION ", " UNION ALL ", " UNION ALL ", " INTERSECT ", " EXCEPT "));
        Phrase Arm()
        {
            var (_, values, clauses) = Rows();
            return Selecting([.. query.Kinds.Select(kind => new Typed(values.Of(kind, _dice.Pick(0, 0, 1)), kind))], clauses).Sql;
        }

        return query with { Sql = Phrase.Join(operation, [query.Sql, .. _dice.Many(1, _dice.Pick(1, 1, 2), Arm)]) };
    }

    private (SourceGenerator Source, ExpressionGenerator Values, Phrase Clauses) Rows()
    {
        var source = new SourceGenerator(scene);
        var clauses = " FROM " + source.From();
        var values = new ExpressionGenerator(_dice, source.Columns, new(scene, source.Uses));

        // Filters on top of joins and subqueries would leave few queries with any rows.
        var depth = scene.Budget > 0 || source.Uses.Count > 2 ? 1 : 2;
        Phrase Test() => values.Of(Kind.Boolean, depth);
        if (_dice.Between(0, 5) < depth + 2)
            clauses += " WHERE " + Phrase.Join(" AND ", _dice.Many(1, _dice.Pick(1, 1, depth), Test));
        return (source, values, clauses);
    }

    private GeneratedQuery Select()
    {
        var (source, values, clauses) = Rows();
        if (_dice.OneIn(3))
            return Grouped(source.Columns, values, clauses);

        var windows = new WindowGenerator(_dice, source.Columns, source.Key);
        Typed Item() =>
            scene.Spends(4) ? windows.Call() : _dice.OneIn(2) ? _dice.Pick(source.Columns) : values.Any(_isExact ? 1 : 3);
        return Selecting(_dice.Many(1, 4, Item), clauses);
    }

    private GeneratedQuery Grouped(IReadOnlyList<Typed> columns, ExpressionGenerator values, Phrase clauses)
    {
        var keys = _dice.Many(0, 2, () => _dice.OneIn(2) ? _dice.Pick(columns) : values.Any(2));
        var aggregates = _dice.Many(1, 4, () => Aggregate(_dice, values, _isExact));
        List<Typed> bare = [.. keys.Intersect(columns)];
        var groups = new ExpressionGenerator(
            _dice, [.. bare, .. aggregates], bare is [] ? null : new(scene, [new("", null, bare)]));
        if (keys is not [])
            clauses += $" GROUP BY {string.Join(", ", Enumerable.Range(1, keys.Count))}";
        if (_dice.OneIn(3))
            clauses += " HAVING " + groups.Of(Kind.Boolean, 1);
        return Selecting([.. keys, .. aggregates, .. _dice.Many(0, 1, () => groups.Any(1))], clauses);
    }

    private GeneratedQuery Selecting(List<Typed> items, Phrase clauses) => new(
        (_dice.OneIn(4) ? "SELECT DISTINCT " : "SELECT ")
            + Phrase.Join(", ", items.Select((item, at) => item.Sql + $" AS v{at}")) + clauses,
        items.ConvertAll(item => item.Kind));

    // Ordered by every column, only equal rows can tie.
    private GeneratedQuery Ordered(GeneratedQuery query)
    {
        var keys = Enumerable.Range(1, query.Kinds.Count)
            .OrderBy(_ => _dice.Between(0, 99))
            .Select(position => $"{position}{Direction(_dice)}");
        var limit = _dice.OneIn(2) ? $" LIMIT {_dice.Between(0, 9)}{_dice.Pick("", " OFFSET 1", " OFFSET 3")}" : "";
        return query with { Sql = query.Sql + $" ORDER BY {string.Join(", ", keys)}{limit}", IsOrdered = true };
    }
}
