using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Privacy.Judging;
using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>
/// Says which layers of noise each part of a query adds. Two things are wanted of them. Questions that mean the same share their
/// noise, or it could be averaged away. Questions that may differ in one person do not, or equal answers would show that this
/// person is absent.
/// </summary>
/// <param name="levels">Is asked for what the seeds need to know of a bucket.</param>
/// <param name="extremes">How each column is floated.</param>
/// <param name="names">Those of the query.</param>
/// <param name="layout">Likewise.</param>
/// <param name="conditions">All of the query's.</param>
internal sealed class Layers(
    Levels levels,
    IReadOnlyDictionary<Datum, (Scalar Least, Scalar Greatest)> extremes,
    SeedNames names,
    Layout layout,
    Seq<Condition> conditions)
{
    // LEFT JOIN and JOIN with one condition may differ in one person, and so may a condition before and after a LIMIT.
    public LayerSource Of(Condition condition)
    {
        if (Layout.PlaceOf(condition) is not [_, ..] place)
            return Anywhere(condition);

        // Among optional partners = 'ANN' finds nobody, and must not have the noise of = 'Ann'.
        return LayerSource.All(
            Anywhere(condition).Changed(layer => layer with { Material = [.. layer.Material, .. place], CanBeRedrawn = true }),
            condition.IsOptional ? Static(["optional", names.Spelled(condition.Test)], "On an optional side") : LayerSource.None);
    }

    public LayerSource OfLayout(Seq<Scalar> keys)
    {
        if (!layout.IsAmbiguous)
            return LayerSource.None;

        Seq<Item> material = ["layout", layout.Text, .. keys.Select(layout.Spelled).Order(StringComparer.Ordinal)];
        return new(["Which read of a table each part is about: user"], bucket =>
            [new(material, bucket.Users) { CanBeRedrawn = true }]);
    }

    /// <summary>A key of the anonymizing query.</summary>
    public LayerSource OfKey(Scalar key, int position, Seq<Condition> whens)
    {
        var text = $"GROUP BY {PlanText.Describe(key)}";
        var shown = LayerSource.All(
        [
            Equal(key, bucket => Literal.Of(bucket.Key[position], key.Type.Base), text, isOptional: false),
            .. whens.Select(when => When(when, bucket => bucket.Users)),
        ]);
        return shown with
        {
            In = bucket => position < bucket.Key.Count
                ? shown.In(bucket)
                : key.Data.SelectMany(datum => Both([names.Of(datum), "*"], bucket.Users)),
        };
    }

    /// <summary>A key of a subquery, of which a bucket may hold many values.</summary>
    public LayerSource OfGrouping(Scalar key) =>
        Floated([key], SeedNames.IsPlain(key) ? null : _ => Shape(key), $"GROUP BY {PlanText.Describe(key)}", isOptional: false);

    public LayerSource OfLimit(Seq<OrderKey> order, long count, long offset) => Static(
        ["limit", .. order.Select(key => (Item)$"{names.Spelled(key.Value)}{(key.IsDescending ? " DESC" : "")}"), count, offset],
        $"LIMIT {count:D} OFFSET {offset:D}");

    /// <summary>Without a layer of its own, one aggregate's noise would cancel another's.</summary>
    /// <param name="argument">What is aggregated.</param>
    /// <param name="name">How.</param>
    /// <param name="whens">The tests of its CASE.</param>
    /// <param name="passing">Gives those in a bucket who pass a test.</param>
    public LayerSource OfAggregate(Scalar argument, string name, Seq<Condition> whens, Func<Scalar, Func<Bucket, Users>> passing)
    {
        var unclear = argument.Data.Where(layout.HasNamesake).ToList();
        var among = whens is [] && unclear is [var only] && layout.MayBeLeftOut(only)
            ? passing(only.IsNotNull)
            : bucket => bucket.Users;
        Seq<Seq<Item>> materials =
        [
            .. argument.Data.Select(Seq<Item> (datum) => [names.Of(datum), name]),
            .. SeedNames.IsPlain(argument) ? [] : new Seq<Item>[] { ["wording", name, .. Shape(argument)] },
            .. unclear is [] ? [] : new Seq<Item>[] { ["layout", name, layout.Text, layout.Spelled(argument)] },

            // One each, so that further conditions do not draw it anew.
            .. unclear.SelectMany(datum => layout.Shaping(datum).Select(Seq<Item> (test) => [names.Of(datum), name, test])),
        ];
        return LayerSource.All(
        [
            new([$"{name} of {PlanText.Describe(argument)}: user"], bucket =>
                materials.Select(each => new Layer(each, among(bucket)))),
            .. whens.Select(when => When(when, passing(when.Test))),
        ]);
    }

    private static Item ItemOf(Literal constant) => Item.Of(constant.Value, constant.Type.Base);

    private static IEnumerable<Layer> Both(Seq<Item> material, Users users) => [new(material), new(material, users)];

    private static LayerSource Static(Seq<Item> material, string text) => new([$"{text}: static"], _ => [new(material)]);

    private static LayerSource Both(string text, Func<Bucket, IEnumerable<Layer>> layers) =>
        new([$"{text}: static and user"], layers);

    private LayerSource Anywhere(Condition condition)
    {
        var (subject, text) = (condition.Subject, PlanText.Describe(condition.Test));
        return condition switch
        {
            { Relation: Relation.Equal, Others: [Literal constant] } => Equal(subject, _ => constant, text, condition.IsOptional),
            { Relation: Relation.IsNull } => Equal(subject, _ => Literal.Null(subject.Type.Base), text, condition.IsOptional),
            { Relation: Relation.Equal or Relation.Like } =>
                Floated(condition.Sides, _ => [names.Spelled(condition.Test)], text, condition.IsOptional),
            { Relation: Relation.NotLike, Pattern: var pattern } => Negative(condition, [pattern!.ToRegex()], text),
            { Relation: Relation.NotEqual or Relation.IsNotNull, IsAgainstConstants: true } =>
                Negative(
                    condition, [condition.Others is [Literal constant] ? ItemOf(constant) : Item.Of(default, default)], text),
            { Relation: Relation.In } => List(condition, text),
            { Relation: Relation.Range, Others: [Literal low, Literal high] } => Static(
                [NameOf(subject), .. ImplicitRanges.Range(low.Value.AsExact, high.Value.AsExact, subject.Type.Base),
                    .. Shape(subject)],
                text),
            { Relation: Relation.Today } => Static([NameOf(subject), condition.Test.Function.Name, .. Shape(subject)], text),
            _ => Static(Comparison(condition), text),
        };
    }

    private string NameOf(Scalar clear) => names.Of(clear.Data.Single());

    private Seq<Item> Shape(Scalar value) => names.Shape(value);

    private Seq<Item> Holding(Scalar clear, Literal value) =>
        [NameOf(clear), ItemOf(value).InLowerCase, ItemOf(value).InLowerCase];

    private LayerSource Equal(Scalar subject, Func<Bucket, Literal> valueIn, string text, bool isOptional)
    {
        if (SeedNames.IsPlain(subject))
            return Both(text, bucket => Both(Holding(subject, valueIn(bucket)), bucket.Users));
        if (ImplicitRanges.Of(subject) is not { } range)
            return Floated([subject], bucket => [.. Shape(subject), ItemOf(valueIn(bucket))], text, isOptional);

        return new([$"{text}: static"], bucket => valueIn(bucket) is { Value.IsNull: false } known
            ? [new([NameOf(subject), .. range(known.Value)])]
            : Both(Holding(subject, valueIn(bucket)), bucket.Users));
    }

    // The extremes pin down which rows pass only where they are equal. Elsewhere LIKE '%' and LIKE '%.com' would share their
    // noise, so the wording adds a layer. Other wordings average away that one alone.
    private LayerSource Floated(Seq<Scalar> sides, Func<Bucket, Seq<Item>>? wording, string text, bool isOptional)
    {
        Seq<Func<Bucket, Seq<Item>>> columns = [.. sides.SelectMany(side => side.Data).Distinct().Select(Float)];
        return Both($"{text}, floated", bucket =>
        {
            var materials = columns.Map(column => column(bucket));
            var isPinned = !isOptional && materials.All(material => material[1] == material[2] && material[1].Tag != '0');
            return materials.SelectMany(material => Both(material, bucket.Users))
                .Concat(isPinned || wording is null ? [] : [new Layer(["wording", .. wording(bucket)], bucket.Users)]);
        });
    }

    private Func<Bucket, Seq<Item>> Float(Datum datum)
    {
        var (name, type, read) =
            (names.Of(datum), datum.Type.Base, levels.Extremes(extremes[datum].Least, extremes[datum].Greatest));
        return bucket => read(bucket) is var (least, greatest)
            ? [name, Item.Of(least, type).InLowerCase, Item.Of(greatest, type).InLowerCase]
            : [];
    }

    // The constant keeps its letter case: <> 'ANN' excludes nobody, and must not have the noise of <> 'Ann'.
    private LayerSource Negative(Condition condition, Seq<Item> excluded, string text)
    {
        var name = NameOf(condition.Subject);
        var overrides = conditions.Any(other => other.Relation is Relation.Equal or Relation.Like or Relation.In or Relation.Range
            && other.Sides.SelectMany(side => side.Data).Any(datum => names.Of(datum) == name));
        Seq<Item> material =
            [name, "<>", .. excluded, .. Shape(condition.Subject), .. overrides ? new Item[] { "override" } : []];
        return Both(text, bucket => Both(material, bucket.Users)).Changed(layer => layer with { CanBeRedrawn = true });
    }

    private LayerSource List(Condition list, string text)
    {
        var floated = Float(list.Subject.Data.Single());
        var items = list.Others.Map<Seq<Item>>(item => [.. Holding(list.Subject, (Literal)item), .. Shape(list.Subject)]);
        return new(
            [$"{text}: static, and user for each value"],
            bucket => items.Select(item => new Layer(item, bucket.Users)).Prepend(new(floated(bucket))));
    }

    private LayerSource When(Condition when, Func<Bucket, Users> matching) => Both(
        $"WHEN {PlanText.Describe(when.Test)}", bucket => Both(Holding(when.Subject, (Literal)when.Others[0]), matching(bucket)));

    private Seq<Item> Comparison(Condition condition)
    {
        var sides = condition.Sides.Map(ConditionRules.WithoutOffset).Map(side => (Name: names.Spelled(side.Core), side.Offset));
        var isSwapped = string.CompareOrdinal(sides[0].Name, sides[1].Name) > 0;
        var (first, second) = isSwapped ? (sides[1], sides[0]) : (sides[0], sides[1]);
        return
        [
            first.Name,
            second.Name,
            (isSwapped ? condition.Test.Form.Mirrored : condition.Test.Function).Name,
            Item.Of(Value.Of(second.Offset - first.Offset), BaseType.Decimal),
        ];
    }
}
