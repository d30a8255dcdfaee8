using DocSql.Catalog;
using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using DocSql.Tests.Sources;
using static DocSql.Tests.Provider.Shortcuts;

namespace DocSql.Tests.Privacy;

/// <summary>Under Access=Anonymized nothing but the noisy answers tells of the data.</summary>
public sealed class VisibilityTests
{
    private static readonly string[] Metadata =
    [
        "SHOW TABLES", "SHOW COLUMNS FROM patients", "SHOW COLUMNS FROM patients_home", "DESCRIBE SELECT * FROM patients",
        "EXPLAIN SELECT town, avg(age) FROM patients JOIN patients_home USING (patients__id) GROUP BY 1",
    ];

    [Theory]
    [InlineData("{ _id: 901, zq_diagnosis: 'x' }")]
    [InlineData("{ _id: 901, home: { 'zq@example.com': 1 }, zq_list: [{ a: 1 }] }")]
    [InlineData("{ _id: 901, age: 'zq', ward: 2.5, born: 7, code: [1] }")]
    [InlineData("{ _id: 901, home: 'zq' }")]
    [InlineData("{ _id: 'zq', age: 30 }")]
    public void One_persons_fields_and_types_change_no_listing(string stranger)
    {
        using Clinic plain = new(), changed = new(stranger);
        var (expected, actual) = (plain.Source(), changed.Source());

        Assert.All(Metadata, sql => Assert.Equal(expected.Rows(sql), actual.Rows(sql)));
        Assert.NotEqual(Listed(plain), Listed(changed));

        static List<string> Listed(Clinic clinic) => [.. Metadata[..2].SelectMany(sql => clinic.Source("Access=Full").Rows(sql))];
    }

    [Theory]
    [InlineData("SELECT zq_diagnosis FROM patients", "42703")]
    [InlineData("SELECT zq_diagnosi FROM patients", "42703")]
    [InlineData("SELECT count(*) FROM payroll", "42P01")]
    [InlineData("SHOW COLUMNS FROM payrol", "42P01")]
    [InlineData("SELECT * FROM pay", "42P01")]
    public void What_is_hidden_is_refused_as_if_it_were_not_there(string sql, string sqlState)
    {
        using Clinic hiding = new("{ _id: 901, zq_diagnosis: 'x' }"), lacking = new();
        File.Delete(Path.Combine(lacking.Folder.Root, "payroll.json"));

        Assert.Equal(
            Fails(sqlState, () => lacking.Source().Rows(sql)).Message,
            Fails(sqlState, () => hiding.Source(model: $"{Clinic.Model} CREATE VIEW pay AS SELECT * FROM payroll").Rows(sql))
                .Message);
    }

    [Fact]
    public void A_rare_field_is_shown_when_the_model_names_it()
    {
        using var clinic = new Clinic("{ _id: 901, note: 'zq' }");
        var source = clinic.Source(model: "CREATE TABLE patients (patients__id @user_id, note)");

        Assert.Equal(["NULL"], source.Rows("SELECT DISTINCT note FROM patients"));
    }

    [Fact]
    public void A_mapping_file_does_not_bring_a_rare_field_to_light()
    {
        using var clinic = new Clinic("{ _id: 901, zq_diagnosis: 'x' }");
        using var whole = clinic.Source("Access=Full");
        var mapping = whole.Database.WithModelAsync(null, model => model.Context.Mapping, false, default).Completed();
        var file = clinic.Folder.Write("m", MappingFileWriter.Format(MappingFile.Of(mapping)));
        var source = clinic.Source($"{Population.Salt};Schema={file}");

        Assert.Contains("zq_diagnosis", File.ReadAllText(file));
        Assert.All(Metadata, sql => Assert.Equal(clinic.Source().Rows(sql), source.Rows(sql)));
    }

    [Fact]
    public void Public_tables_are_exact_and_keep_their_sensitive_columns()
    {
        using var clinic = new Clinic();
        var source = clinic.Source(model: Clinic.Model.Replace("wards", "wards (phone @sensitive)"));

        Assert.Equal(
            ["2|West|0"], source.Rows("SELECT count(*), max(name), count_noise(*) FROM wards WHERE name > 'A' OR 1 = 0"));
        Assert.Contains("Class standard: SELECT name FROM wards", source.Rows("EXPLAIN ANALYZE SELECT name FROM wards"));
        Fails("42501", () => source.Rows("SELECT phone FROM wards"));
    }

    [Fact]
    public void A_sensitive_column_can_be_aggregated()
    {
        using var clinic = new Clinic();
        var source = clinic.Source(model: "CREATE TABLE patients (patients__id @user_id, age @sensitive) @sensitive");

        Assert.InRange(double.Parse(source.Rows("SELECT avg(age) FROM patients")[0], null), 38, 41);
    }

    [Fact]
    public void A_broken_file_is_not_quoted()
    {
        using var clinic = new Clinic();
        var source = clinic.Source();
        source.Rows("SELECT count(*) FROM patients");
        File.AppendAllText(Path.Combine(clinic.Folder.Root, "patients.json"), "\n{ \"_id\": { \"$numberInt\": \"zq\" } }");

        Assert.Contains("201", Fails("22P04", () => clinic.Source("Access=Full").Rows("SELECT 1")).Message);
        var error = Fails("58000", () => source.Rows("SELECT count(*) FROM patients"));
        Assert.DoesNotMatch("201|zq", error.Message);
        Assert.Null(error.InnerException);
    }

    [Fact]
    public void Explain_shows_the_classes_and_the_layers()
    {
        using var clinic = new Clinic();
        var plan = clinic.Source().Rows("""
            EXPLAIN SELECT ward, sum(age) FROM (SELECT * FROM patients WHERE code <> 'x') p WHERE age BETWEEN 20 AND 40 GROUP BY 1
            """);

        Assert.Equal(
            [
                "Class restricted: SELECT * FROM patients WHERE code <> 'x'",
                "Class anonymizing: SELECT ward, sum(age) FROM (SELECT * FROM patients WHERE code <> 'x') p WHERE ag…",
                "Noise layers of the anonymizer",
                "  code <> 'x': static and user",
                "  (age >= 20) AND (age < 40): static",
                "  GROUP BY ward: static and user",
                "  where none of these is a user layer, base: user",
                "  sum of age: user",
            ],
            plan.SkipWhile(line => !line.StartsWith("Class", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task The_plan_of_a_join_does_not_depend_on_how_many_people_there_are()
    {
        using var folder = new ExportFolder();
        var model = folder.Write("model", "CREATE TABLE a (uid @user_id); CREATE TABLE b (uid @user_id)");
        async Task<List<string>> PlanAsync(int inA, int inB)
        {
            await using var db = await TestDatabase.CreateAsync();
            await db.InsertAsync("a", [.. Enumerable.Range(0, inA).Select(i => $"{{ uid: {i} }}")]);
            await db.InsertAsync("b", [.. Enumerable.Range(0, inB).Select(i => $"{{ uid: {i} }}")]);
            using var source = db.Source(SourceKind.Server, $"Model={model};{Population.Salt}");
            return source.Rows("EXPLAIN SELECT count(*) FROM a JOIN b USING (uid)");
        }

        Assert.Equal(await PlanAsync(10, 900), await PlanAsync(900, 800));
    }

    [Fact]
    public void Anonymized_needs_a_model_and_a_user_id_that_can_be_one()
    {
        using var clinic = new Clinic();
        using var bare = new DocSqlDataSource($"{clinic.Folder.Root};Access=Anonymized;{Population.Salt}");

        Assert.Contains("needs a Model", Fails("42501", () => bare.OpenConnection()).Message);
        Fails("42P16", () => clinic.Source(model: "CREATE TABLE patients (born @user_id)").OpenConnection());
        Fails("42P16", () => clinic.Source(model: "CREATE TABLE patients (code long @user_id)").OpenConnection());
    }

    [Fact]
    public async Task A_view_that_repeats_an_id_does_not_make_one_person_many()
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("stored", $"{{ _id: 1, secret: 'zq', copies: [{string.Join(", ", Enumerable.Range(0, 50))}] }}");
        await db.CreateViewAsync("repeated", "stored", "[{ $unwind: '$copies' }]");
        using var folder = new ExportFolder();
        var model = folder.Write("model.sql", "CREATE TABLE repeated (repeated__id @user_id)");
        using var source = db.Source(SourceKind.Server, $"Model={model};Salt={new string('s', 40)};Wait For Analysis=true");

        Assert.Equal(["0"], source.Rows("SELECT count(*) FROM repeated"));
    }
}
