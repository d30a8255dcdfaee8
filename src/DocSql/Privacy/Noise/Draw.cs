using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>The seed of one layer of noise.</summary>
/// <param name="Material">What was asked.</param>
/// <param name="Users">Of whom. Null for a static layer, which is the same in every bucket.</param>
internal readonly record struct Layer(Seq<Item> Material, Users? Users = null)
{
    /// <summary>Whether asking in other words, with the same people left, draws it anew. It can then be averaged away.</summary>
    public bool CanBeRedrawn { get; init; }
}

/// <summary>The layers that one part of a query adds to each bucket.</summary>
/// <param name="Text">How EXPLAIN shows them.</param>
/// <param name="In">Gives them.</param>
internal sealed record LayerSource(Seq<string> Text, Func<Bucket, IEnumerable<Layer>> In)
{
    public static LayerSource None { get; } = new([], _ => []);

    public static LayerSource All(params Seq<LayerSource> parts) =>
        new([.. parts.SelectMany(part => part.Text)], bucket => parts.SelectMany(part => part.In(bucket)));

    public LayerSource Changed(Func<Layer, Layer> change) => this with { In = bucket => In(bucket).Select(change) };
}

/// <summary>All that is random about one bucket. The same salt, people and question give the same draw.</summary>
internal sealed class Draw
{
    private readonly HashSet<double> _layers;
    private readonly Item _question;
    private readonly Seq<Item> _grain;

    /// <param name="salt">The secret.</param>
    /// <param name="bucket">What it is about.</param>
    /// <param name="shared">The layers of all its aggregates.</param>
    /// <param name="grain">Ends the seed of each layer that changes with the people.</param>
    public Draw(Salt salt, Bucket bucket, LayerSource shared, Seq<Item> grain)
    {
        (Salt, Bucket, _grain) = (salt, bucket, grain);
        var layers = shared.In(bucket).ToList();

        // Without a layer that changes with the people, one more of them would show in the answer.
        if (!layers.Exists(layer => layer is { Users: not null, CanBeRedrawn: false }))
            layers.Add(new(["base"], bucket.Users));
        _layers = [.. layers.Select(layer => salt.Gauss(SeedOf(layer)))];
        _question = string.Concat(
            layers.Select(layer => Convert.ToHexString(salt.Hash(SeedOf(layer)))).Distinct().Order(StringComparer.Ordinal));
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

    private Seq<Item> SeedOf(Layer layer) =>
        layer.Users is { } users ? [.. layer.Material, .. users.Items, .. _grain] : layer.Material;

    // Were it the same for the same people, two questions that keep them all would move every aggregate in step, and show that.
    // Were it new for each question, it could be averaged away. So it is half of each.
    private double ValueOf(Layer own) =>
        Salt.Gauss(SeedOf(own)) is var lasting && (own.Users is null || _layers.Contains(lasting))
        ? lasting
        : (lasting + Salt.Gauss([.. SeedOf(own), _question])) / Math.Sqrt(2);
}
