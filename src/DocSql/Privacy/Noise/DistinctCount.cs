using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>
/// COUNT(DISTINCT x). A value that many people share is counted as it is; a rare one is a contribution of its owner.
/// </summary>
internal static class DistinctCount
{
    public static Measure Of(Levels levels, Scalar value, LayerSource own)
    {
        var plan = levels.Detail([value.MadeNullable], [], ByValue);
        return new(own, draw =>
        {
            // A row is the rare value, how many values it stands for, and the people who have it.
            var (common, rare) = draw.Bucket.RowsOf(plan).Partition(row => row[0].IsNull);
            var holders = rare.GroupBy(row => row[0])
                .Select(rows => rows.SelectMany(row => Samples.Unpack(row[2], _ => levels.UserType)).ToHashSet()).ToList();
            var owned = holders.Where(people => !Users.Of(people, levels.UserType).Pass(draw.Salt))
                .CountBy(people => people.Min(ValueOrder.Comparer)).ToDictionary();

            var shared = common.Sum(row => row[1].AsInteger) + holders.Count - owned.Values.Sum();
            if (!Users.Of(owned.Keys, levels.UserType).Pass(draw.Salt))
                return new Estimate(shared, 0);

            var noisy = Measures.Noisy(draw, draw.Flatten(Contributions.Of(owned.Values.Select(n => Series.Whole(n)))), own);
            return noisy with { Value = Math.Max(Math.Round(shared + noisy.Value, MidpointRounding.AwayFromZero), 0) };
        })
        { IsCount = true };
    }

    // The values that pass any threshold leave the server as one number for each bucket.
    private static Aggregate ByValue(Aggregate perUser, Seq<Column> bucket)
    {
        static Seq<Definition> Keys(IEnumerable<Column> columns) => [.. columns.Select(key => Definition.Of(key.Name, key.Ref))];

        var (value, user) = (perUser.Keys[^2].Column, perUser.Keys[^1].Column);
        var (perValue, perBucket) = (new Totals(), new Totals());
        var isRare = Forms.Less.Of(perValue.Count(Literal.True), Literal.Of(Value.Of(Users.Enough), BaseType.Integer));
        var people = perValue.Add(Samples.Least(Users.Enough - 1, user.Type.Base), user.Ref);
        var values = new Aggregate(perUser.Where([value.Ref.IsNotNull]), Keys([.. bucket, value]), perValue.Calls);

        perBucket.Count(Literal.True);
        perBucket.Least(Scalars.When(isRare, people));
        var rare = Definition.Of("rare value", Scalars.When(isRare, values.Keys[^1].Column.Ref));
        return new(values, [.. Keys(values.Keys[..^1].Select(key => key.Column)), rare], perBucket.Calls);
    }
}
