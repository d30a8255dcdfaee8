namespace DocSql.Tests.Sql.Agreement;

/// <summary>One use of a table, or with no table of a query, in FROM.</summary>
internal sealed record Use(string Alias, Table? Table, IReadOnlyList<Typed> Columns);

/// <summary>Makes one FROM clause: key joins, derived tables, and joins across collections, of every kind.</summary>
internal sealed class SourceGenerator(Scene scene)
{
    private static readonly string[] JoinTypes =
        [.. Enumerable.Repeat("JOIN", 7), .. Enumerable.Repeat("LEFT JOIN", 10), "RIGHT JOIN", "RIGHT JOIN", "FULL JOIN"];

    private readonly Dice _dice = scene.Dice;
    private readonly List<Use> _uses = [];

    public IReadOnlyList<Use> Uses => _uses;

    public IReadOnlyList<Typed> Columns => [.. _uses.SelectMany(use => use.Columns)];

    /// <summary>Columns in which no two rows agree, or null when there are none.</summary>
    public IReadOnlyList<string>? Key => _uses.Exists(use => use.Table is null)
        ? null
        : [.. _uses.SelectMany(use => use.Table!.Keys.Select(key => $"{use.Alias}.{key}"))];

    /// <summary>A condition that ties some rows to others. It is mostly an equality.</summary>
    public static Phrase Tie(Dice dice, IReadOnlyList<Typed> near, IReadOnlyList<Typed> far)
    {
        Phrase One()
        {
            var own = dice.Pick(far);
            var other = near.Where(column => column.Kind == own.Kind).ToList() is [_, ..] fitting && !dice.OneIn(8)
                ? dice.Pick(fitting).Sql
                : new ExpressionGenerator(dice, near).Of(own.Kind, 1);
            return dice.Pick<Phrase>(
                "{0} = {1}", "{0} = {1}", "{0} = {1}", "{0} = {1}", "{1} = {0}", "{1} = {0}", "{1} = {0}", "{0} < {1}",
                "{0} IS NOT DISTINCT FROM {1}", "({0} = {1} OR {0} IS NULL AND {1} IS NULL)").With(own.Sql, other);
        }

        Phrase Test() => new ExpressionGenerator(dice, dice.OneIn(2) ? far : [.. near, .. far]).Of(Kind.Boolean, 1);
        return dice.Either(
            One, One, One, One, () => One() + " AND " + One(), () => One() + " AND " + Test(), () => One() + " AND " + Test(),
            () => "(" + One() + " OR " + dice.Either(One, Test) + ")");
    }

    /// <summary>Tables of one collection.</summary>
    public Phrase Family(Table first, int joins)
    {
        var from = Add(first);
        for (; joins > 0 && first.Family.Except(_uses.Select(use => use.Table!)).ToList() is [_, ..] unused; joins--)
            from += KeyJoin(_dice.Pick(unused));
        return from;
    }

    public Phrase From()
    {
        var from = scene.Budget > 0 ? Side() : Family(AnyOf(Table.Nested), _dice.Pick(0, 0, 1, 1, 1, 2, 2, 3));
        for (var joins = 0; joins < 2 && scene.Spends(3); joins++)
            from += GeneralJoin();
        return from;
    }

    /// <summary>A table or two of some collection, or a query.</summary>
    public Phrase Side() =>
        scene.Named is not [] && _dice.OneIn(2) && _dice.Pick(scene.Named) is var (name, named) ? Add(name, named)
        : scene.Spends(5) && new QueryGenerator(scene).Inner() is var query ? Add("(" + query.Sql + ")", query)
        : Family(AnyOf(_dice.Pick(Table.Collections)), _dice.Pick(0, 0, 0, 1));

    private Table AnyOf(IReadOnlyList<Table> tables) => _dice.OneIn(3) ? tables[0] : _dice.Pick(tables);

    // Joined to a table that shares the most of its key, it is joined completely to all the others too.
    private Phrase KeyJoin(Table table)
    {
        var closest = _uses.GroupBy(use => use.Table!.Keys.Intersect(table.Keys).Count()).MaxBy(group => group.Key)!;
        var partner = _dice.Pick([.. closest]);
        var join = $" {_dice.Pick(JoinTypes)} " + Add(table);
        var keys = partner.Table!.Keys.Intersect(table.Keys)
            .Select(key => (Phrase)$"{partner.Alias}.{key} = {_uses[^1].Alias}.{key}");
        Phrase[] test = _dice.OneIn(3) ? [new ExpressionGenerator(_dice, Columns).Of(Kind.Boolean, 1)] : [];
        return join + " ON " + Phrase.Join(" AND ", [.. keys, .. test]);
    }

    private Phrase GeneralJoin()
    {
        var (near, far) = (Columns, new SourceGenerator(scene));
        var side = far.Side();
        _uses.AddRange(far.Uses);
        if (far.Uses.Count > 1)
            side = "(" + side + ")";
        if (_dice.OneIn(25))
            return " CROSS JOIN " + side;

        var join = $" {_dice.Pick("JOIN", "JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN")} " + side;
        var condition = Tie(_dice, near, far.Columns);
        return join + " ON " + condition + (scene.Spends(6) ? " AND " + new SubqueryGenerator(scene, _uses).Test() : "");
    }

    private Phrase Add(Table table) => Add(scene.Spell(table), table, table.Columns);

    private Phrase Add(Phrase source, GeneratedQuery query) =>
        Add(source, null, query.Kinds.Select((kind, at) => ($"v{at}", kind)));

    private Phrase Add(Phrase source, Table? table, IEnumerable<(string Name, Kind Kind)> columns)
    {
        var alias = scene.NewAlias();
        _uses.Add(new(alias, table, [.. columns.Select(column => new Typed($"{alias}.{column.Name}", column.Kind))]));
        return source + $" {alias}";
    }
}
