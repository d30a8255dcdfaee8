using System.Text.Json;
using System.Text.RegularExpressions;
using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using static DocSql.Tests.Provider.Shortcuts;

namespace DocSql.Tests.Privacy;

public sealed class AnalysisTests
{
    private const string Wards = "SELECT count(*) FROM patients WHERE ward IN (1, 2)";

    [Fact]
    public void Show_columns_tells_which_isolate()
    {
        using var clinic = new Clinic();
        var declared = "CREATE TABLE patients (patients__id @user_id, age @isolating, code @not_isolating)";

        Assert.Equal(["true", "false", "false", "true", "false"], Isolators(clinic.Source()));
        Assert.Equal(["true", "true", "false", "false", "false"], Isolators(clinic.Source(model: declared)));
        Assert.All(clinic.Source().Rows("SHOW COLUMNS FROM wards"), row => Assert.EndsWith("|NULL", row));
    }

    [Theory]
    [InlineData(80, "false")]
    [InlineData(81, "true")]
    public void A_column_isolates_when_over_four_fifths_of_its_values_have_one_owner(int ownValues, string expected)
    {
        // Of 99 values. The person with two rows is still one owner.
        var values =
            Enumerable.Range(0, ownValues).Concat(Enumerable.Range(ownValues, 99 - ownValues).SelectMany(x => new[] { x, x }));
        using var data = new Sweep([.. values.Select((x, uid) => $"{{ uid: {uid}, x: {x} }}"), "{ uid: 0, x: 0 }"]);

        Assert.EndsWith($"|{expected}", data.Source.Rows("SHOW COLUMNS FROM p")[^1]);
    }

    [Fact]
    public void A_value_is_frequent_with_ten_people_and_among_the_first_200()
    {
        static IEnumerable<string> Holding(string x, int people) =>
            Enumerable.Range(0, people).Select(uid => $"{{ uid: {uid}, x: '{x}' }}");
        using var few = new Sweep([.. Holding("ten", 10), .. Holding("nine", 9), .. Holding("nine", 9), .. Holding("many", 30)]);
        using var many = new Sweep([.. Holding("ten", 10), .. Enumerable.Range(0, 200).SelectMany(x => Holding($"v{x}", 11))]);

        Assert.Single(few.Source.Rows("SELECT count(*) FROM p WHERE x IN ('many', 'ten')"));
        Fails("42501", () => few.Source.Rows("SELECT count(*) FROM p WHERE x IN ('many', 'nine')"));
        Assert.Single(many.Source.Rows("SELECT count(*) FROM p WHERE x IN ('v0', 'v199')"));
        Fails("42501", () => many.Source.Rows("SELECT count(*) FROM p WHERE x IN ('v0', 'ten')"));
    }

    [Theory]
    [InlineData("18", "80", "-7", "1000000", "1", "1000")]
    [InlineData("-3", "0", "-900", "5", "-50", "0")]
    [InlineData("-700", "-30", "-1000000", "5", "-10000", "-2")]
    [InlineData("0.3", "0.7", "-1.0", "1e9", "0", "10")]
    [InlineData("ISODate('1995-03-01T00:00:00Z')", "ISODate('1998-03-01T00:00:00Z')", "ISODate('1901-01-01T00:00:00Z')",
        "ISODate('9000-01-01T00:00:00Z')", "1925-01-01T00:00:00", "2025-01-01T00:00:00")]
    public void Values_beyond_the_bounds_are_read_as_the_bounds(
        string low, string high, string below, string above, params string[] bounds)
    {
        // Eight people are enough to be shown, and too few to move a bound.
        using var data = new Sweep(Enumerable.Range(0, 216).Select(i =>
            $"{{ uid: {i}, x: {(i < 8 ? below : i < 16 ? above : i % 2 == 0 ? low : high)} }}"));
        var shown = data.Source.Rows("SELECT DISTINCT x FROM p");

        Assert.Equal(bounds, new[] { shown[0], shown[^1] });
    }

    [Fact]
    public async Task A_column_is_taken_to_isolate_until_the_background_has_analyzed_it()
    {
        using var clinic = new Clinic();
        var blocked = Path.Combine(clinic.Folder.Root, "absent", "analysis");
        var stuck = clinic.Source($"{Population.Salt};Wait For Analysis=false;Memory Limit=1KB;Analysis File={blocked}");
        var working = clinic.Source($"{Population.Salt};Wait For Analysis=false;Analysis File={clinic.AnalysisFile}");

        Assert.Contains("isolating-in", Fails("42501", () => stuck.Rows(Wards)).Message);
        Assert.Equal(["true", "pending", "pending", "pending", "pending"], Isolators(stuck));
        await Eventually.EqualAsync(false, () => Task.FromResult(Isolators(working).Contains("pending")));
        Assert.Equal(clinic.Source().Rows(Wards), working.Rows(Wards));
        await Eventually.EqualAsync(true, () => Task.FromResult(File.ReadAllText(clinic.AnalysisFile).Contains("$.home.town")));
    }

    [Fact]
    public void What_the_file_says_is_used_until_it_is_thirty_days_old()
    {
        using var clinic = new Clinic();
        var keys = $"{Population.Salt};Analysis File={clinic.AnalysisFile}";
        var answer = clinic.Source(keys).Rows(Wards);
        void Backdate(int days) => File.WriteAllText(clinic.AnalysisFile, Regex
            .Replace(File.ReadAllText(clinic.AnalysisFile), @"\d{4}-\d\d-\d\dT", $"{DateTime.UtcNow.AddDays(-days):yyyy-MM-dd}T")
            .Replace("\"isolating\": false", "\"isolating\": true"));

        Backdate(28);
        Fails("42501", () => clinic.Source(keys).Rows(Wards));
        Backdate(32);
        Assert.Equal(answer, clinic.Source(keys).Rows(Wards));
        Assert.Contains("\"isolating\": false", File.ReadAllText(clinic.AnalysisFile));
    }

    [Fact]
    public void Facts_of_another_salt_or_user_id_are_not_used()
    {
        using var clinic = new Clinic();
        var keys = $"Analysis File={clinic.AnalysisFile}";
        clinic.Source($"{Population.Salt};{keys}").Rows(Wards);

        // If a town is a person, each ward is one person's.
        const string byTown = "CREATE TABLE patients (ward); CREATE TABLE patients_home (town @user_id)";
        Fails("42501", () => clinic.Source($"{Population.Salt};{keys}", byTown).Rows(Wards));
        Assert.Single(clinic.Source($"{Population.Salt};{keys}").Rows(Wards));
        var before = File.ReadAllText(clinic.AnalysisFile);
        clinic.Source($"{Population.Salt}ff;{keys}").Rows(Wards);
        Assert.NotEqual(before, File.ReadAllText(clinic.AnalysisFile));
    }

    [Fact]
    public void The_file_is_private_and_holds_neither_the_salt_nor_a_rare_value()
    {
        using var clinic = new Clinic();
        clinic.Source($"{Population.Salt};Analysis File={clinic.AnalysisFile}").Rows("SHOW COLUMNS FROM patients");

        Assert.DoesNotMatch("\"c17\"|0001020304", File.ReadAllText(clinic.AnalysisFile));
        Assert.Equal(1, JsonElement.Parse(File.ReadAllText(clinic.AnalysisFile)).GetProperty("version").GetInt32());
        if (!OperatingSystem.IsWindows())
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(clinic.AnalysisFile));
    }

    [Theory]
    [InlineData("my notes")]
    [InlineData("null")]
    [InlineData("[]")]
    [InlineData("{ \"version\": 2, \"columns\": [] }")]
    [InlineData("{ \"version\": 1, \"tables\": [] }")]
    [InlineData("{ \"version\": 1, \"columns\": [null] }")]
    [InlineData("{ \"version\": 1, \"columns\": [{ \"column\": \"patients:$.age\" }] }")]
    public void A_file_that_is_something_else_is_an_error_and_is_left_alone(string text)
    {
        using var clinic = new Clinic();
        File.WriteAllText(clinic.AnalysisFile, text);

        Fails("22P04", () => clinic.Source($"{Population.Salt};Analysis File={clinic.AnalysisFile}").Rows(Wards));
        Assert.Equal(text, File.ReadAllText(clinic.AnalysisFile));
    }

    [Fact]
    public void A_public_column_is_judged_by_the_people_who_look_it_up()
    {
        using var clinic = new Clinic("{ _id: 901, ward: 9 }");
        clinic.Write("wards.json", "{ _id: 0, name: 'East' }", "{ _id: 1, name: 'West' }", "{ _id: 9, name: 'Isolation' }");
        var source = clinic.Source(model: Clinic.Model.Replace("@user_id", "@user_id, ward REFERENCES wards"));
        const string sql = "SELECT count(*) FROM patients JOIN wards ON ward = wards__id WHERE name IN ";

        Assert.InRange(int.Parse(source.Rows($"{sql} ('East', 'West')")[0], null), 92, 108);
        Assert.Contains("frequent-constants", Fails("42501", () => source.Rows($"{sql} ('East', 'Isolation')")).Message);
    }

    private static List<string> Isolators(DocSqlDataSource source) =>
        [.. source.Rows("SHOW COLUMNS FROM patients").Select(row => row.Split('|')[^1])];
}
