using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Privacy.Judging;
using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>
/// How a query is put together, for where the names of its columns do not say. With a table read twice, <c>SUM(a.x)</c> and
/// <c>SUM(b.x)</c> may differ in one person, and equal noise would cancel in their difference.
/// </summary>
internal sealed class Layout
{
    private readonly SeedNames _names;
    private readonly Seq<Condition> _conditions;
    private readonly Seq<Enclosure> _enclosures;
    private readonly ILookup<string, Datum> _namesakes;
    private readonly List<TableRead> _reads;

    /// <param name="names">Those of the query.</param>
    /// <param name="tables">What it reads.</param>
    /// <param name="data">Their columns, and what subqueries have totalled.</param>
    /// <param name="conditions">With the equalities of keys.</param>
    /// <param name="enclosures">Innermost first.</param>
    public Layout(
        SeedNames names, Seq<TableRead> tables, IEnumerable<Datum> data, Seq<Condition> conditions, Seq<Enclosure> enclosures)
    {
        (_names, _conditions, _enclosures, _namesakes) = (names, conditions, enclosures, data.ToLookup(names.Of));

        // Numbered by what is asked of each, so that the order of FROM seldom matters.
        _reads =
            [.. tables.OrderBy(read => $"{read.Table.Name} {IsOptional(read)} {Sorted(On([read]))}", StringComparer.Ordinal)];
        IsAmbiguous = tables.DistinctBy(read => read.Table.Name).Count() < tables.Count
            || _namesakes.Any(same => same.OfType<TotalDatum>().DistinctBy(total => total.Over).Count() > 1)
            || (tables.Count > 1 && enclosures.Any(part => part.Kind == EnclosureKind.Limited));
    }

    public bool IsAmbiguous { get; }

    /// <summary>Two queries have the same only if they are put together alike.</summary>
    public string Text => field ??= Sorted(
    [
        .. _reads.Select((read, at) => $"{at:D} {read.Table.Name}"),
        .. _enclosures.Select(Described),
        .. _conditions.Select(each => $"{Spelled(each.Test)} in {Sorted(each.Within.Select(Described))}"),
    ]);

    /// <summary>
    /// What there is a row for. Two queries that keep the same people, and repeat one of them in only one, must not share their
    /// noise. A parent beside its child repeats nothing, and a plain collection needs no mention.
    /// </summary>
    public Seq<Item> Grain
    {
        get
        {
            var grouped = _enclosures.Where(part => part.Kind == EnclosureKind.Grouped).SelectMany(part => part.Tables)
                .Where(read => read.User is not null && !read.HasOneRowEach).ToHashSet();
            var places = _reads.Where(read => read.User is not null && !grouped.Contains(read))
                .Select(read => (read.Table.Collection, read.Table.Path.Arrays)).ToList();
            var finest = places.Where(place => !places.Exists(other =>
                other.Collection == place.Collection && other.Arrays != place.Arrays
                    && other.Arrays.StartsWith(place.Arrays))).ToList();
            return grouped.Count == 0 && finest.Distinct().ToList() is [{ Arrays: [] }]
                ? []
                : [Sorted(finest.Select(place => $"{place.Collection}:{new DocumentPath(place.Arrays, [])}")),
                    grouped.Count == 0 ? "" : "grouped"];
        }
    }

    /// <summary>Where a condition stands, if that changes whom it keeps. Grouping by person does not.</summary>
    public static Seq<Item> PlaceOf(Condition condition) =>
    [
        .. condition.Within.Where(part => part.Kind != EnclosureKind.Grouped)
            .Select(Item (part) => $"{part.Kind} {Sorted(part.Tables.Select(read => read.Table.Name))}"),
    ];

    /// <summary>Whether its name in a seed may also stand for other values.</summary>
    public bool HasNamesake(Datum datum) => IsAmbiguous || (MayBeLeftOut(datum) && _namesakes[_names.Of(datum)].Count() > 1);

    public bool MayBeLeftOut(Datum datum) => ReadsOf(datum).Any(IsOptional);

    /// <summary>The conditions that decide which values of it there are.</summary>
    public IEnumerable<string> Shaping(Datum datum) => On(ReadsOf(datum));

    /// <summary>With the number of the read that each column comes from.</summary>
    public string Spelled(Scalar value) => _names.Spelled(
        value, datum => datum is TotalDatum total ? $" of {Described(total.Over)}" : Numbers(ReadsOf(datum)));

    private static string Sorted(IEnumerable<string> parts) =>
        $"[{string.Join(", ", parts.Distinct().Order(StringComparer.Ordinal))}]";

    private static Seq<TableRead> ReadsOf(Datum datum) =>
        datum is TotalDatum total ? total.Over.Tables : [((StoredDatum)datum).Read];

    private bool IsOptional(TableRead read) =>
        _enclosures.Any(part => part.Kind == EnclosureKind.Optional && part.Tables.Contains(read));

    private IEnumerable<string> On(Seq<TableRead> reads) =>
        from condition in _conditions
        where Tie.Of(condition) is null
        let reached = condition.Within is [.., var outermost]
            ? outermost.Tables
            : condition.Test.Data.SelectMany(datum => ReadsOf(datum))
        where reached.Any(reads.Contains)
        select _names.Spelled(condition.Test);

    private string Numbers(Seq<TableRead> reads) => Sorted(reads.Select(read => $"{_reads.IndexOf(read):D}"));

    private string Described(Enclosure part) => $"{part.Kind} {Numbers(part.Tables)} by {Sorted(part.Keys.Select(Spelled))}";
}
