using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>What stands for a set of people in a seed: the least id, the greatest, and how many there are.</summary>
internal readonly record struct Users(Item Least, Item Greatest, long Count)
{
    /// <summary>So many pass any threshold. A server therefore need send the rows only of buckets with fewer.</summary>
    public const int Enough = 7;

    public Seq<Item> Items => [Least, Greatest, Count];

    public static Users Of(IReadOnlyCollection<Value> ids, BaseType type) =>
        ids.Count == 0
            ? default
            : new(Item.Of(ids.Min(ValueOrder.Comparer), type), Item.Of(ids.Max(ValueOrder.Comparer), type), ids.Count);

    /// <summary>Whether what they share may be shown. No condition is in the seed, so rewording cannot redraw it.</summary>
    public bool Pass(Salt salt) => Pass(salt, Count);

    /// <summary>The same test, of some of them.</summary>
    public bool Pass(Salt salt, long count) =>
        count >= Enough || (count >= 2 && count >= 4 + 0.5 * salt.Gauss(["lcf", .. Items]));

    /// <summary>Whether so many contributors are enough for an aggregate other than a count.</summary>
    public bool Support(Salt salt, long count) => count >= Math.Max(4, 10 + 0.5 * salt.Gauss(["agg", .. Items]));
}
