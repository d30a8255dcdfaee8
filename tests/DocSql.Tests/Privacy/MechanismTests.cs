using DocSql.Privacy;
using DocSql.Privacy.Noise;
using DocSql.Tests.Provider;

namespace DocSql.Tests.Privacy;

/// <summary>The formulas, against figures that were worked out apart from the code.</summary>
public sealed class MechanismTests
{
    [Fact]
    public void A_draw_has_the_reference_value() =>
        Assert.Equal(1.2594951, new Salt(new byte[32]).Gauss("lcf", 1, 9, 4), precision: 7);

    [Fact]
    public void Flattening_has_the_reference_values()
    {
        var flat = Flattened.Of(Contributions.Of(Enumerable.Range(1, 19).Append(200).Select(c => Series.Whole(c))), 2, 4);

        Assert.Equal((16.5, 4.5, 390 - 186, 10.2), (flat.High.Mean, flat.Low.Mean, flat.Total, flat.Scale));
    }

    [Theory]
    [InlineData("count(*)", 400, 1)]
    [InlineData("count(x)", 400, 1.414)]
    [InlineData("count(DISTINCT uid)", 200, 1.414)]
    [InlineData("count(DISTINCT x)", 4, 0)]
    [InlineData("sum(x)", 1000, 7.07)]
    [InlineData("sum(minus)", -1000, 7.07)]
    [InlineData("avg(x)", 2.5, 0.0177)]
    [InlineData("variance(x)", 1.25, 0.0088)]
    [InlineData("min(x)", 1, 0)]
    [InlineData("max(x)", 4, 0)]
    [InlineData("sum(CASE WHEN x = 4 THEN 1 END)", 100, 2.236)]
    public void An_aggregate_is_right_on_average_with_the_noise_of_its_layers(string aggregate, double truth, double deviation)
    {
        // Everyone has the two values 1 and 4, or 2 and 3. So all add 5, and a count's noise is that of two rows.
        // In a ratio the layer that the sum and the count share cancels out.
        using var data = new Sweep(
            Enumerable.Range(0, 400).Select(i => $"{{ uid: {i / 2}, x: {"1423"[i % 4]}.0, minus: -{"1423"[i % 4]}.0 }}"),
            "); SET privacy.allow_case = true");
        var answers = data.Numbers($"SELECT {aggregate} FROM p");
        var expected = aggregate is "count(*)" or "count(x)" ? 2 * deviation : deviation;

        Assert.InRange(answers.Average() - truth, -expected / 10, expected / 10);
        Assert.InRange(Math.Sqrt(answers.Average(answer => Math.Pow(answer - truth, 2))), expected * 0.85, expected * 1.15);
    }

    [Fact]
    public void The_noise_that_is_reported_is_that_of_the_layers()
    {
        using var data = new Sweep(Enumerable.Range(0, 100).Select(i => $"{{ uid: {i}, g: {i % 2}, x: 30 }}"));

        // √2 · 1 to a multiple of 0.2, and √3 · 30 to a multiple of 10.
        Assert.Equal(["1.4|50"], data.Source.Rows("SELECT count_noise(*), sum_noise(x) FROM p WHERE g = 1"));
    }

    [Fact]
    public void Too_few_people_give_no_figures()
    {
        using var data =
            new Sweep(Enumerable.Range(0, 50).Select(i => $"{{ uid: {i}, x: {(i == 7 ? "5" : "null")}, y: {i} }}"), ", x)");

        Assert.Equal(["2|NULL|NULL|NULL"], data.Source.Rows("SELECT count(x), count_noise(x), sum(x), max(x) FROM p"));
        Assert.Equal(["0|NULL|NULL"], data.Source.Rows("SELECT count(*), count_noise(*), avg(y) FROM p WHERE y = 3"));
        Assert.Equal(["0|NULL|NULL"], data.Source.Rows("SELECT count(*), count_noise(*), avg(y) FROM p WHERE y = -3"));
        Assert.Empty(data.Source.Rows("SELECT count(*) FROM p WHERE y = 3 GROUP BY x"));
    }

    [Theory]
    [InlineData("", "a|common|c", "a|common|*", "a|*|*", "*|*|*")]
    [InlineData("; SET privacy.star_columns = 2", "a|common|c", "a|*|*", "*|*|*")]
    [InlineData("; SET privacy.star_columns = 1", "a|common|c", "*|*|*")]
    [InlineData("; SET privacy.star_columns = 0", "a|common|c")]
    public void Suppressed_buckets_are_merged_from_the_right(string setting, params string[] expected)
    {
        using var data = new Sweep(
            Enumerable.Range(0, 40).Select(i => (i / 10) switch
            {
                0 => $"{{ uid: {i}, a: 'a', b: 'common', c: 'c' }}",
                1 => $"{{ uid: {i}, a: 'a', b: 'common', c: 'c{i}' }}",
                2 => $"{{ uid: {i}, a: 'a', b: 'b{i}', c: 'c' }}",
                _ => $"{{ uid: {i}, a: 'a{i}', b: 'common', c: 'c' }}",
            }),
            $"){setting}");

        Assert.Equal(expected, data.Source.Rows("SELECT a, b, c FROM p GROUP BY a, b, c"));
    }

    [Fact]
    public void A_person_in_many_suppressed_buckets_counts_once_in_their_star()
    {
        using var data =
            new Sweep(Enumerable.Range(0, 60).Select(i => $"{{ uid: {(i < 30 ? 0 : i)}, a: '{(i < 30 ? $"a{i}" : "b")}' }}"));

        Assert.All(data.Rows("SELECT a FROM p GROUP BY a"), rows => Assert.Equal("b", Assert.Single(rows)[0].AsText));
    }

    [Fact]
    public void Having_order_and_limit_see_the_noisy_rows()
    {
        using var data = new Sweep(Enumerable.Range(0, 600).Select(i => $"{{ uid: {i}, g: {i % 30} }}"));
        var all =
            data.Source.Rows("SELECT count(*), g FROM p GROUP BY g").Select(row => Array.ConvertAll(row.Split('|'), int.Parse));
        var expected = all.Where(row => row[0] > 20).OrderByDescending(row => row[0]).ThenBy(row => row[1]).Take(3);

        Assert.Equal(
            [.. expected.Select(row => $"{row[1]}")],
            data.Source.Rows("SELECT g FROM p GROUP BY g HAVING count(*) > 20 ORDER BY count(*) DESC, g LIMIT 3"));
        Assert.Equal(3, expected.Count());
    }

    [Fact]
    public void Rows_without_an_aggregate_are_repeated_by_their_noisy_count()
    {
        using var data = new Sweep(Enumerable.Range(0, 200).Select(i => $"{{ uid: {i}, g: {i % 10} }}"));

        Assert.Equal(
            data.Source.Rows("SELECT g, count(*) FROM p GROUP BY g"),
            data.Source.Rows("SELECT g FROM p").CountBy(row => row).Select(count => $"{count.Key}|{count.Value}"));
    }

    [Fact]
    public void How_an_id_is_stored_does_not_change_an_answer_and_a_bad_one_is_nobody()
    {
        string[] forms = ["{0}", "NumberLong({0})", "{0}.0", "NumberDecimal('{0}.00')"];
        string[] bad = ["null", "NaN", "'5'", "[5]", "{ a: 5 }", "true", "5.5"];
        using var plain = new Sweep(Enumerable.Range(0, 200).Select(i => $"{{ uid: {i / 4}, x: {i} }}"));
        using var messy = new Sweep([
            .. Enumerable.Range(0, 200).Select(i => $"{{ uid: {forms[i % 4].Replace("{0}", $"{i / 4}")}, x: {i} }}"),
            .. bad.Select(uid => $"{{ uid: {uid}, x: 100 }}"),
            "{ x: 100 }",
        ]);

        const string sql = "SELECT count(*), count(DISTINCT uid), sum(x) FROM p";
        Assert.Equal(plain.Source.Rows(sql), messy.Source.Rows(sql));
    }

    [Fact]
    public void Two_people_whose_documents_share_a_key_are_not_joined()
    {
        using var data = new Sweep(Enumerable.Range(0, 30).Select(i => $"{{ _id: 1, uid: {i}, secret: 's{i}' }}"));

        Assert.Equal(["*"], data.Source.Rows("SELECT DISTINCT b.secret FROM p a JOIN p b ON a.p__id = b.p__id"));
    }

    [Fact]
    public void A_key_does_not_show_how_one_person_wrote_it()
    {
        using var data = new Sweep(Enumerable.Range(0, 30).Select(i =>
            $"{{ uid: {i}, d: NumberDecimal('{(i == 0 ? "2.500" : "2.5")}'), x: {(i == 0 ? "-0.0" : "0.0")} }}"));

        Assert.Equal(["2.5|0"], data.Source.Rows("SELECT DISTINCT d, x FROM p"));
    }
}
