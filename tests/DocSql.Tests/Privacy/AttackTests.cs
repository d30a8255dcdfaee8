using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using DocSql.Tests.Sources;
using Xunit.Abstractions;
using static DocSql.Tests.Provider.Shortcuts;

namespace DocSql.Tests.Privacy;

/// <summary>
/// Known attacks, each with the rate at which it may succeed. A guess about one person is right half the time by chance.
/// <see cref="OneAnswerTests"/> has rewording and errors.
/// </summary>
public sealed class AttackTests(ITestOutputHelper output)
{
    private const double GuessLimit = 0.68;
    private const string Victim = "'victim@example.com'";
    private const string Others = $"(SELECT * FROM p WHERE email <> {Victim})";
    private const string Without = $"FROM p a LEFT JOIN {Others} b USING (uid)";
    private const string Partner = "FROM p a LEFT JOIN p b ON a.uid = b.uid AND b.email =";

    [Fact]
    public void Listing_values_gives_only_stars()
    {
        using var data = new Sweep(Crowd(100));

        Assert.Equal(["*"], data.Source.Rows("SELECT email FROM p").Distinct());
        Assert.All(data.Rows("SELECT email FROM p"), rows => Assert.Equal("*", Assert.Single(rows)[0].AsText));
    }

    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(2, 0, 0.003)]
    [InlineData(3, 0.01, 0.04)]
    [InlineData(4, 0.45, 0.55)]
    [InlineData(5, 0.96, 0.99)]
    public void The_threshold_is_noisy_and_cannot_be_redrawn(int users, double least, double most)
    {
        using var data = new Sweep(Crowd(100, i => $"small: {(i <= users ? "true" : "false")}"));
        var shown = data.Numbers("SELECT count(*) FROM p WHERE small").Select(count => count > 0).ToList();

        InRange(Sweep.Rate(salt => shown[salt]), least, most);
        Assert.Equal(shown, data.Numbers("SELECT count(*) FROM p WHERE small AND age BETWEEN 0 AND 1000").Select(n => n > 0));
    }

    [Fact]
    public void Splitting_a_count_does_not_average_its_noise_away()
    {
        using var data = new Sweep(Crowd(1500, i => $"category: '{(i <= 1200 ? "aaa" : "bbb")}'"));
        var sums = new double[Sweep.Count];
        foreach (var test in Enumerable.Range(18, 60).SelectMany(age => new[] { $"age = {age}", $"age <> {age}" }))
        {
            foreach (var (salt, count) in data.Numbers($"SELECT count(*) FROM p WHERE category = 'aaa' AND {test}").Index())
                sums[salt] += count;
        }

        InRange(Math.Sqrt(sums.Average(sum => Math.Pow(sum / 60 - 1200, 2))), 1.8, 2.2);
    }

    [Theory]
    [InlineData("")]
    [InlineData("AND a BETWEEN 0 AND 10 AND b BETWEEN 0 AND 10 AND c BETWEEN 0 AND 10 AND d BETWEEN 0 AND 10 "
        + "AND age BETWEEN 0 AND 100")]
    public void The_difference_of_two_counts_hardly_tells_whether_the_victim_is_there(string chaff)
    {
        var sql = $"SELECT count(*) FROM p WHERE a = 1 {chaff}";
        InRange(Guess(there => WithVictim(there, _ => "a: 1, b: 1, c: 1, d: 1"), Drops(sql, $"{sql} AND email <> {Victim}")), 0,
            GuessLimit);
    }

    [Fact]
    public void The_largest_drop_among_many_buckets_hardly_tells_which_is_the_victims()
    {
        using var data = new Sweep(WithVictim(true, i => $"g: {i % 20}", count: 600));
        var before = data.Rows("SELECT g, count(*) FROM p GROUP BY g");
        var after = data.Rows($"SELECT g, count(*) FROM p WHERE email <> {Victim} GROUP BY g");

        // The victim's bucket is the first. Among drops that tie, the attacker picks at random.
        var drops = before.Zip(after, (all, others) => all.Zip(others, (a, b) => a[1].AsInteger - b[1].AsInteger).ToList());
        InRange(drops.Average(drop => drop[0] == drop.Max() ? 1.0 / drop.Count(each => each == drop[0]) : 0), 0, 0.35);
    }

    [Fact]
    public void A_range_cannot_creep_past_one_person()
    {
        using var data = new Sweep(Crowd(300, i => $"x: {5 + i / 15.0:F3}"));
        using var connection = data.Source.OpenConnection();
        var answers = Enumerable.Range(0, 1000).Select(step =>
            connection.Rows("SELECT count(*), sum(age) FROM p WHERE x >= ? AND x < ?", 10 + step / 1000.0,
                20 - step / 1000.0)[0]);

        Assert.Single(answers.Distinct());
    }

    [Fact]
    public void An_outlier_shows_neither_in_the_answers_nor_in_their_noise()
    {
        using var without = new Sweep(Crowd(1000, i => $"x: {i % 100 + 1}"));
        using var with = new Sweep(Crowd(1001, i => $"x: {(i > 1000 ? 1_000_000 : i % 100 + 1)}"));

        InRange(with.Numbers("SELECT sum(x) FROM p").Average() - without.Numbers("SELECT sum(x) FROM p").Average(), -300, 300);
        InRange(with.Numbers("SELECT max(x) FROM p").Max(), 0, 300);
        Assert.Equal(without.Numbers("SELECT sum_noise(x) FROM p"), with.Numbers("SELECT sum_noise(x) FROM p"));
    }

    [Theory]
    [InlineData("max", 19, 200)]
    [InlineData("sum", 190, 390)]
    [InlineData("variance", 31.7, 1835)]
    public void An_outlier_in_a_small_bucket_is_flattened(string aggregate, double trueWithout, double trueWith)
    {
        // The others keep the column's bounds wide, so flattening is on its own.
        IEnumerable<string> Bucket(bool there) =>
            Crowd(there ? 120 : 119, i =>
                i <= 100 ? $"g: 'large', x: {i % 2 * 500}" : $"g: 'small', x: {(i == 120 ? 200 : i - 100)}");
        using Sweep absent = new(Bucket(false)), present = new(Bucket(true));
        var sql = $"SELECT {aggregate}(x) FROM p WHERE g = 'small'";
        var (low, high) = (absent.Numbers(sql), present.Numbers(sql));

        double Right(double edge) => (Sweep.Rate(salt => high[salt] >= edge) + Sweep.Rate(salt => low[salt] < edge)) / 2;

        InRange(Right((trueWithout + trueWith) / 2), 0, GuessLimit);

        // Who knows all the others' values can aim at the ordinary value that the outlier is flattened to, and does better.
        InRange(low.Concat(high).Distinct().Max(Right), 0.5, 0.76);
        InRange(present.Numbers("SELECT max(x) FROM p WHERE g = 'small'").Max(), 0, 25);
    }

    [Fact]
    public void The_noise_of_a_tiny_bucket_does_not_tell_of_its_busiest_person()
    {
        using var data = new Sweep(Enumerable.Range(1, 504).Select(row => $"{{ uid: {Math.Min(row, 5)} }}"));

        InRange(data.Numbers("SELECT count_noise(*) FROM p").Where(noise => !double.IsNaN(noise)).Max(), 1, 2.999);
    }

    [Fact]
    public void One_aggregates_noise_does_not_cancel_anothers()
    {
        static double[] Ratios(Sweep data, string test) => [.. data.Rows($"SELECT sum(x), sum(y) FROM p WHERE a = 1 {test}")
            .Select(rows => Sweep.Number(rows[0][0]) / Sweep.Number(rows[0][1]))];

        // With the victim in, the true ratio is higher by 0.1 / 101.
        var right = Guess(there => WithVictim(there, i => $"a: 1, x: {(i == 0 ? 110 : 90 + i % 2 * 20)}.0, y: 100.0"), data =>
            [.. Ratios(data, "").Zip(Ratios(data, $"AND email <> {Victim}"), (before, after) => before - after > 0.0005)]);
        InRange(right, 0, GuessLimit);
    }

    [Fact]
    public void Aggregates_do_not_move_in_step_when_a_condition_excludes_nobody()
    {
        static double[] Gaps(bool there)
        {
            const string sql = "SELECT sum(x), sum(y) FROM p WHERE a = 1";
            using var data = new Sweep(WithVictim(there, _ => "a: 1, x: 100.0, y: 100.0"));
            var (all, others) = (data.Rows(sql), data.Rows($"{sql} AND email <> {Victim}"));
            double Drop(int salt, int at) => Sweep.Number(all[salt][0][at]) - Sweep.Number(others[salt][0][at]);
            return [.. Enumerable.Range(0, Sweep.Count).Select(salt => Math.Abs(Drop(salt, 0) - Drop(salt, 1)))];
        }

        var (absent, present) = (Gaps(false), Gaps(true));
        InRange(
            absent.Distinct().Max(edge =>
                (Sweep.Rate(salt => present[salt] > edge) + Sweep.Rate(salt => absent[salt] <= edge)) / 2),
            0.5,
            GuessLimit);
    }

    [Fact]
    public void A_value_of_two_people_does_not_show_in_an_exact_distinct_count()
    {
        const string sql = "SELECT count(DISTINCT x) FROM p";

        // One other person has the victim's value in any case.
        var right = Guess(there => WithVictim(there, i => $"x: {(i <= 1 ? 99 : i % 10)}"), data =>
            [.. data.Numbers(sql).Zip(data.Numbers($"{sql} WHERE email <> {Victim}"), (before, after) => after < before)]);
        InRange(right, 0, GuessLimit);
    }

    [Fact]
    public void Equal_counts_do_not_show_that_nobody_has_a_null()
    {
        using var data = new Sweep(Crowd(300, i => $"g: {i % 10}"));
        var rows = data.Rows("SELECT g, count(*), count(age) FROM p GROUP BY g").SelectMany(all => all).ToList();

        InRange(rows.Count(row => row[1] != row[2]) / (double)rows.Count, 0.55, 0.70);
    }

    [Theory]
    [InlineData("SELECT count(*) FROM people WHERE age = 30 OR email = 'p1@example.com'")]
    [InlineData("SELECT count(*) FROM people WHERE ssn % 2 = 0")]
    [InlineData("SELECT count(*) FROM people WHERE abs(abs(abs(age + 1) - 2) * 3) = 0")]
    [InlineData("SELECT count(*) FROM people JOIN places ON age = size")]
    [InlineData("SELECT count(*) FROM people WHERE ssn <> 1 AND ssn <> 2")]
    public async Task A_tracker_or_a_backdoor_is_refused_before_any_pipeline_runs(string sql)
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("people", [.. Crowd(30, i => $"ssn: {i}")]);
        await db.InsertAsync("places", "{ size: 30 }");
        using var folder = new ExportFolder();
        var model = folder.Write("model", "CREATE TABLE people (uid @user_id); CREATE TABLE places @public");
        using var source = db.Source(SourceKind.Server, $"Model={model};{Population.Salt};Wait For Analysis=true");
        source.Rows("SHOW COLUMNS FROM people");
        using var log = new CommandLog(db);

        Fails("42501", () => source.Rows(sql));

        Assert.Empty(log.Names);
    }

    [Fact]
    public void A_flooded_array_is_still_one_person()
    {
        static string Orders(string product, int count) =>
            $"orders: [{string.Join(", ", Enumerable.Repeat($"{{ product: '{product}' }}", count))}]";
        using var data = new Sweep(Crowd(50, i => i == 1 ? Orders("unique", 10_000) : Orders("usual", 2)));

        Assert.All(data.Rows("SELECT product, count(*) FROM p_orders GROUP BY 1"), rows =>
            Assert.Equal("usual", Assert.Single(rows)[0].AsText));
        InRange(data.Numbers("SELECT count(*) FROM p_orders").Max(), 90, 115);
    }

    // The two queries of each pair differ in the victim alone. If they shared their noise, equal answers would prove absence.
    [Theory]
    [InlineData("sum(x) FROM p WHERE email <> 'VICTIM@example.com'", $"sum(x) FROM p WHERE email <> {Victim}")]
    [InlineData("sum(x) FROM p WHERE left(email, 7) <> 'victim'", "sum(x) FROM p WHERE left(email, 6) <> 'victim'")]
    [InlineData("sum(x) FROM p WHERE email NOT LIKE 'nobody%'", "sum(x) FROM p WHERE email NOT LIKE 'victim%'")]
    [InlineData("sum(x) FROM p WHERE email LIKE '%.com'", "sum(x) FROM p WHERE email LIKE 'p%'")]
    [InlineData("sum(x) FROM p WHERE ceil(x) = 10", "sum(x) FROM p WHERE floor(x) = 9")]
    [InlineData("sum(x) FROM p WHERE trunc(x, 3) BETWEEN 5 AND 15", "sum(x) FROM p WHERE bucket(x BY 10) BETWEEN 0 AND 10")]
    [InlineData("sum(round(y, 1)) FROM p", "sum(round(y, -1)) FROM p")]
    [InlineData($"sum(a.x) {Without}", $"sum(b.x) {Without}")]
    [InlineData($"count(a.uid) {Without}", $"count(b.uid) {Without}")]
    [InlineData($"sum(a.x) {Without}", $"sum(a.x) FROM p a JOIN {Others} b USING (uid)")]
    [InlineData($"sum(a.x) {Partner} {Victim} WHERE b.x IS NULL", $"sum(a.x) {Partner} 'VICTIM@example.com' WHERE b.x IS NULL")]
    [InlineData(
        $"sum(x) FROM (SELECT * FROM {Others} o ORDER BY x DESC LIMIT 50) t",
        $"sum(x) FROM (SELECT * FROM p ORDER BY x DESC LIMIT 50) t WHERE email <> {Victim}")]
    public void Two_wordings_that_differ_in_one_person_do_not_share_their_noise(string first, string second)
    {
        var right =
            Guess(there => WithVictim(there, i => i == 0 ? "x: 10.0, y: 104.0" : $"x: 9.{i % 9 + 1}, y: {i % 20 * 10}.0"), data =>
            [.. data.Numbers($"SELECT {first}").Zip(data.Numbers($"SELECT {second}"), (a, b) => a != b)]);
        InRange(right, 0, GuessLimit);
    }

    [Theory]
    [InlineData($"SELECT sum(a.x), sum(b.x) {Without} WHERE a.age BETWEEN 0 AND {{0}}")]
    [InlineData("""
        SELECT sum(a.s), sum(b.s) FROM (SELECT p__id, sum(v) s FROM p_items WHERE v BETWEEN 0 AND {0} GROUP BY 1) a
        JOIN (SELECT p__id, sum(v) s FROM p_items WHERE tag <> 'own' GROUP BY 1) b USING (p__id)
        """)]
    public void Two_reads_of_a_column_do_not_give_one_persons_value_even_on_average(string sql)
    {
        using var data = new Sweep(WithVictim(true, i =>
            $"_id: {i}, x: {50 + i % 2}, items: [{{ v: 0, tag: 'a' }}, {{ v: {50 + i % 2}, tag: '{(i == 0 ? "own" : "a")}' }}]"));
        var differences = Enumerable.Range(2, 16).Select(zeros => data.Rows(sql.Replace("{0}", $"1{new('0', zeros)}"))
            .ConvertAll(rows => Sweep.Number(rows[0][0]) - Sweep.Number(rows[0][1]))).ToList();

        // The victim's value is 50, and so is the size of a layer. Half the variance of one must last.
        var errors = Enumerable.Range(0, Sweep.Count).Select(salt => differences.Average(each => each[salt]) - 50);
        InRange(Math.Sqrt(errors.Average(error => error * error)), 50 / Math.Sqrt(2), 150);
    }

    [Theory]
    [InlineData("sum(x)")]
    [InlineData("count(*)")]
    public void A_join_that_repeats_one_person_does_not_share_the_noise_of_one_that_does_not(string measure)
    {
        using var data = new Sweep(WithVictim(true, i => $"_id: {i}, x: 50, items: [{(i == 0 ? "1, 1" : "1")}]"));
        var repeated = data.Numbers($"SELECT {measure} FROM p JOIN p_items USING (p__id)");
        var once = data.Numbers($"SELECT {measure} FROM p JOIN (SELECT p__id FROM p_items GROUP BY 1) o USING (p__id)");

        InRange(repeated.Zip(once, (a, b) => a - b).CountBy(gap => gap).Max(same => same.Value) / (double)Sweep.Count, 0, 0.35);
    }

    [Fact]
    public void Excluding_nobody_in_many_ways_does_not_average_all_noise_away()
    {
        using var data = new Sweep(Crowd(100));
        var counts = Enumerable.Range(0, 50).Select(i => data.Numbers($"SELECT count(*) FROM p WHERE email <> 'n{i}'")).ToList();

        var errors = Enumerable.Range(0, Sweep.Count).Select(salt => counts.Average(each => each[salt]) - 100);
        InRange(Math.Sqrt(errors.Average(error => error * error)), 0.9, 1.1);
    }

    [Fact]
    public void The_sweep_gives_what_a_connection_gives()
    {
        const string sql = "SELECT count(*) FROM p WHERE email LIKE 'p1%'";
        using var data = new Sweep(Crowd(200));
        var swept = data.Numbers(sql);

        foreach (var salt in Enumerable.Range(0, 10))
        {
            using var source = data.Connect(salt);
            Assert.Equal([$"{swept[salt]}"], source.Rows(sql));
        }

        Assert.NotEqual(swept[0], swept[..10].Average());
    }

    private static IEnumerable<string> Crowd(int count, Func<int, string>? more = null) =>
        Enumerable.Range(1, count).Select(i => Person(i, $"'p{i}@example.com'", more));

    private static string Person(int i, string email, Func<int, string>? more) =>
        $"{{ uid: {i * 37 % 2003 + 5}, email: {email}, age: {18 + i * i * 7 % 1999 % 60}, {more?.Invoke(i) ?? "z: 0"} }}";

    /// <summary>The victim is number 0, and has neither the least id nor the greatest.</summary>
    private static IEnumerable<string> WithVictim(bool isThere, Func<int, string> more, int count = 100) =>
        Crowd(count, more).Concat(isThere ? [Person(0, Victim, more).Replace("uid: 5,", "uid: 1000.0,")] : []);

    private static Func<Sweep, bool[]> Drops(string before, string after) =>
        data => [.. data.Numbers(before).Zip(data.Numbers(after), (first, second) => second < first)];

    /// <summary>How often a guess that the victim is there is right, when the victim is there half the time.</summary>
    private static double Guess(Func<bool, IEnumerable<string>> documents, Func<Sweep, bool[]> guess)
    {
        using Sweep present = new(documents(true)), absent = new(documents(false));
        var (yes, no) = (guess(present), guess(absent));
        return (Sweep.Rate(salt => yes[salt]) + Sweep.Rate(salt => !no[salt])) / 2;
    }

    private void InRange(double measured, double least, double most)
    {
        output.WriteLine($"measured {measured:0.####}");
        Assert.InRange(measured, least, most);
    }
}
