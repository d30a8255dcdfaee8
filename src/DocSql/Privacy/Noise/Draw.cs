using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>The seed of one layer of noise.</summary>
/// <param name="Material">What was asked.</param>
/// <param name="Users">Of whom. Null for a static layer, which is the same in every bucket.</param>
internal readonly record struct Layer(Seq<Item> Material, Users? Users = null);

/// <summary>The layers that one part of a query adds to each bucket.</summary>
/// <param name="Text">How EXPLAIN shows them.</param>
/// <param name="In">Gives them.</param>
internal sealed record LayerSource(Seq<string> Text, Func<Bucket, IEnumerable<Layer>> In)
{
    public static LayerSource None { get; } = new([], _ => []);

    public static LayerSource All(params Seq<LayerSource> parts) =>
        new([.. parts.SelectMany(part => part.Text)], bucket => parts.SelectMany(part => part.In(bucket)));
}

/// <summary>All that is random about one bucket. The same salt, people and question give the same draw.</summary>
internal sealed class Draw
{
    private readonly HashSet<double> _layers;

    public Draw(Salt salt, Bucket bucket, LayerSource shared)
    {
        (Salt, Bucket) = (salt, bucket);
        var layers = shared.In(bucket).ToList();

        // Without a layer that changes with the people, one more of them would show in the answer.
        if (!layers.Exists(layer => layer.Users is not null))
            layers.Add(new(["base"], bucket.Users));
        _layers = [.. layers.Select(ValueOf)];
    }

    public Salt Salt { get; }

    public Bucket Bucket { get; }

    public Flattened Flatten(Contributions contributions) => Flattened.Of(
        contributions,
        outliers: Salt.Gauss(["outliers", .. Bucket.Users.Items]) < 0 ? 1 : 2,
        neighbours: Salt.Gauss(["top", .. Bucket.Users.Items]) switch { < -0.43 => 3, > 0.43 => 5, _ => 4 });

    /// <summary>
    /// The sum of the bucket's layers and an aggregate's own, and its standard deviation. Equal layers count once.
    /// </summary>
    public (double Sum, double Deviation) Noise(LayerSource own)
    {
        var all = _layers.Union(own.In(Bucket).Select(ValueOf)).Order().ToList();
        return (all.Sum(), Math.Sqrt(all.Count));
    }

    private double ValueOf(Layer layer) => Salt.Gauss([.. layer.Material, .. layer.Users?.Items ?? []]);
}
