namespace DocSql.Tests.Sql.Agreement;

/// <summary>Makes one FROM clause: key joins of every kind, and now and then a general join.</summary>
internal sealed class SourceGenerator(Dice dice)
{
    private static readonly string[] JoinTypes =
        [.. Enumerable.Repeat("JOIN", 7), .. Enumerable.Repeat("LEFT JOIN", 10), "RIGHT JOIN", "RIGHT JOIN", "FULL JOIN"];

    private readonly List<(Table Table, string Alias)> _tables = [];

    public IReadOnlyList<Typed> Columns =>
        [.. _tables.SelectMany(use => use.Table.Columns.Select(column => new Typed($"{use.Alias}.{column.Name}", column.Kind)))];

    public Phrase From()
    {
        var from = Add(dice.OneIn(3) ? Table.Nested[0] : dice.Pick(Table.Nested));
        for (var joins = dice.Pick(0, 0, 1, 1, 1, 2, 2, 3); joins > 0; joins--)
            from += KeyJoin(dice.Pick([.. Table.Nested.Except(_tables.Select(use => use.Table))]));
        return dice.OneIn(10) ? from + GeneralJoin(dice.OneIn(2) ? Table.Other : _tables[0].Table) : from;
    }

    // Joined to a table that shares the most of its key, it is joined completely to all the others too.
    private Phrase KeyJoin(Table table)
    {
        var closest = _tables.GroupBy(use => use.Table.Keys.Intersect(table.Keys).Count()).MaxBy(group => group.Key)!;
        var partner = dice.Pick([.. closest]);
        var join = $" {dice.Pick(JoinTypes)} " + Add(table);
        var keys = partner.Table.Keys.Intersect(table.Keys)
            .Select(key => (Phrase)$"{partner.Alias}.{key} = {_tables[^1].Alias}.{key}");
        return join + " ON " + Phrase.Join(" AND ", [.. keys, .. dice.OneIn(3) ? [Test()] : Array.Empty<Phrase>()]);
    }

    private Phrase GeneralJoin(Table table)
    {
        var earlier = dice.Pick([.. Columns.Where(column => column.Kind == Kind.Integer)]);
        var join = $" {dice.Pick(JoinTypes)} " + Add(table);
        var own = dice.Pick([.. table.Columns.Where(column => column.Kind == Kind.Integer)]);
        return join + $" ON {_tables[^1].Alias}.{own.Name} = " + earlier.Sql
            + (dice.OneIn(2) ? dice.Pick(" AND ", " OR ") + Test() : "");
    }

    private Phrase Test() => new ExpressionGenerator(dice, Columns).Of(Kind.Boolean, 1);

    private Phrase Add(Table table)
    {
        _tables.Add((table, $"t{_tables.Count}"));
        return $"{table.Name} {_tables[^1].Alias}";
    }
}
