namespace DocSql.Tests.Sql.Agreement;

/// <summary>What the parts of one generated statement share.</summary>
/// <param name="dice">The choices.</param>
/// <param name="isPadded">Whether the collections hold padding, which every query filters out.</param>
internal sealed class Scene(Dice dice, bool isPadded)
{
    /// <summary>Padding has the keys from here on, and no other field.</summary>
    public const int FirstPadding = 100;

    private int _aliases;

    public Dice Dice => dice;

    /// <summary>How many more joins across collections, subqueries, windows and set operations it may get.</summary>
    public int Budget { get; set; }

    /// <summary>The queries of its WITH.</summary>
    public List<(string Name, GeneratedQuery Query)> Named { get; } = [];

    public bool Spends(int oneIn) => Budget > 0 && dice.OneIn(oneIn) && --Budget >= 0;

    public string NewAlias() => $"t{_aliases++}";

    public string Spell(Table table) =>
        isPadded && table.Path is [] ? $"(SELECT * FROM {table.Name} WHERE {table.Keys[0]} < {FirstPadding})" : table.Name;
}
