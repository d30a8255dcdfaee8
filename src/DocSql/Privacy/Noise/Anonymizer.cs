using DocSql.Algebra;
using DocSql.Execution;
using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>
/// The noisy rows of one anonymizing query. No rule of the optimizer can see into it, or move anything below it.
/// </summary>
internal sealed record Anonymized(Seq<Column> Columns, Anonymizer Anonymizer) : Rel
{
    public override IEnumerable<Column> Output => Columns;
}

/// <summary>Turns the true figures of buckets into rows that may be shown.</summary>
/// <param name="levels">What is asked of the database.</param>
/// <param name="layers">Those that all aggregates share.</param>
/// <param name="answers">The aggregates.</param>
/// <param name="starColumns">How many keys get their stars one at a time.</param>
internal sealed class Anonymizer(Levels levels, Seq<LayerSource> layers, Seq<Answer> answers, int starColumns)
{
    private static readonly Value Star = Value.Of("*");

    private readonly LayerSource _shared = LayerSource.All(layers);
    private readonly int _stars = Math.Min(starColumns, levels.KeyTypes.Count);

    /// <summary>True without GROUP BY.</summary>
    public required bool AlwaysGivesRow { get; init; }

    /// <inheritdoc cref="Layout.Grain"/>
    public required Seq<Item> Grain { get; init; }

    /// <summary>The plans whose rows <see cref="Publish"/> needs.</summary>
    public Seq<Rel> Plans => field is [] ? field = [levels.Buckets(withRows: _stars > 0), .. levels.Details] : field;

    public IEnumerable<string> LayerLines => _shared.Text
        .Append("where none of these is a user layer, base: user")
        .Concat(answers.SelectMany(answer => answer.Measure.Layers.Text))
        .Distinct();

    /// <summary>In the order of the keys and with the stars last, since the order of a server could tell of the data.</summary>
    /// <param name="results">The rows of each plan.</param>
    /// <param name="salt">The secret.</param>
    /// <param name="run">The execution.</param>
    public Seq<Seq<Value>> Publish(Seq<List<Value[]>> results, Salt salt, Run run)
    {
        var width = levels.KeyTypes.Count;
        var details = Plans.Zip(results).Skip(1).ToDictionary(
            Rel (pair) => pair.First,
            pair => pair.Second.ToLookup(row => KeyOf(row, width), row => row[width..]),
            (IEqualityComparer<Rel>)ReferenceEqualityComparer.Instance);
        var slots = Plans[0].Output.Skip(width).Index().ToDictionary(slot => slot.Item, slot => slot.Index);

        List<Seq<Value>> shown = [];
        bool TryShow(Seq<Value> key, Value[] figures, IEnumerable<Value[]> parts)
        {
            run.Watch.Step();
            var users = levels.Everyone(figure => figures[slots[((ColumnRef)figure).Column]]);
            if (!users.Pass(salt))
                return false;

            IEnumerable<Value[]> Details(Rel plan) => parts.SelectMany(part => details[plan][KeyOf(part, width)]);
            var bucket = new Bucket(key, users, column => figures[slots[column]], Details);
            var draw = new Draw(salt, bucket, _shared, Grain);
            shown.Add([.. key, .. levels.KeyTypes[key.Count..].Map(StarOf), .. answers.Select(answer => answer.In(draw))]);
            return true;
        }

        var order =
            Comparer<Value[]>.Create((a, b) => a.AsSpan(0, width).SequenceCompareTo(b.AsSpan(0, width), ValueOrder.Comparer));
        var suppressed = results[0].Order(order).Where(row => !TryShow(KeyOf(row, width), row[width..], [row])).ToList();
        for (var kept = _stars - 1; kept >= 0; kept--)
        {
            suppressed =
            [
                .. suppressed.GroupBy(row => KeyOf(row, kept))
                    .Where(parts => !TryShow(parts.Key, Merge(parts, run), parts))
                    .SelectMany(parts => parts),
            ];
        }

        return shown is [] && AlwaysGivesRow ? [answers.Map(answer => answer.OfNobody)] : [.. shown];
    }

    private static Value StarOf(BaseType type) => type == BaseType.Text ? Star : Value.Null;

    // How one person wrote a number that others share, as 5.00 or as -0, must not show.
    private static Seq<Value> KeyOf(Value[] row, int count) => new Seq<Value>(row[..count]).Map(value => value.Kind switch
    {
        ValueKind.Decimal => Value.Of(value.AsDecimal.Trimmed()),
        ValueKind.Double => Value.Of(value.AsDouble + 0.0),
        _ => value,
    });

    // From the people's own rows: figures that were merged would count a person who is in two of the buckets twice.
    private Value[] Merge(IEnumerable<Value[]> buckets, Run run)
    {
        var columns = levels.PerUser;
        var people = buckets.SelectMany(bucket => Samples.Unpack(bucket[^1], _ => BaseType.Stored))
            .Select(row => Samples.Unpack(row, at => columns[at].Type.Base));
        var figures = new RowStream(run, levels.Merged([.. people]));
        figures.ReadAsync(async: false).Completed();
        return [.. Enumerable.Range(0, figures.Width).Select(at => figures[at])];
    }
}
