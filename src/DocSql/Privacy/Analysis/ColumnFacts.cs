using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Types;

namespace DocSql.Privacy.Analysis;

/// <summary>What the analysis has found in a column.</summary>
/// <param name="IsIsolating">Whether most of its values belong to one person each.</param>
/// <param name="Frequent">The values that the most people have.</param>
/// <param name="Bounds">What its values are held within. Null where too few people have one, and for text.</param>
internal sealed record ColumnFacts(bool IsIsolating, Seq<Value> Frequent, (Value Low, Value High)? Bounds)
{
    /// <summary>What is assumed until the facts are known.</summary>
    public static ColumnFacts Pending { get; } = new(IsIsolating: true, [], null);
}

/// <summary>A column to analyze. That of a public table is seen as the people who look it up see it.</summary>
/// <param name="Place">The column.</param>
/// <param name="Route">The pairs of equal keys that lead to it from a personal table.</param>
internal sealed record Probe(Place Place, Seq<(Place From, Place To)> Route = default)
{
    public string Name => string.Concat(Route.Select(step => $"{step.From.Name} = {step.To.Name} > ")) + Place.Name;

    public BaseType Type => Place.Column.Type.Base == BaseType.Mixed ? BaseType.Text : Place.Column.Type.Base;

    public TableMapping People => Route is [var first, ..] ? first.From.Table : Place.Table;

    /// <summary>Those of the personal tables, and of the public tables that these reference.</summary>
    public static IEnumerable<Probe> All(Mapping mapping)
    {
        static IEnumerable<Place> Places(TableMapping table) => table.Columns.Select(column => new Place(table, column));

        var own = mapping.Tables.Where(table => table.UserId is not null).SelectMany(Places).ToList();
        var keys = mapping.Tables.Where(table => table.IsPublic).SelectMany(Places).ToList();
        var lookedUp =
            from place in own
            from key in keys.Where(place.References)
            from target in Places(key.Table)
            select new Probe(target, [(place, key)]);
        return own.Where(place => !place.NamesUser).Select(place => new Probe(place)).Concat(lookedUp)
            .DistinctBy(probe => probe.Name);
    }
}
