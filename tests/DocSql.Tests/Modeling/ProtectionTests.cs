using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using DocSql.Tests.Sql.Runner;
using static DocSql.Tests.Provider.Shortcuts;
using MappingText = DocSql.Tests.Catalog.MappingText;

namespace DocSql.Tests.Modeling;

/// <summary>The ways to a sensitive value that lead around its column. Each such value holds "zq" or "7700".</summary>
public sealed class ProtectionTests(Bank bank) : IClassFixture<Bank>
{
    private const string Model = """
        create table accounts (email @sensitive, balance @sensitive);
        create table accounts_cards (pin @sensitive);
        create table accounts_home_door (code @sensitive);
        create table accounts_tags (value @sensitive);
        """;

    [Theory]
    [OnBoth("$", "$.email")]
    [OnBoth("$", "$.email.length")]
    [OnBoth("$", "$.home")]
    [OnBoth("$", "$.home.door")]
    [OnBoth("$", "$.home.door.code")]
    [OnBoth("$", "$.cards")]
    [OnBoth("$", "$.tags")]
    [OnBoth("$", "$.tags.0")]
    [OnBoth("$.home", "$.balance")]
    [OnBoth("$.home", "$.home")]
    [OnBoth("$.cards[*]", "$.cards[*]")]
    [OnBoth("$.cards[*]", "$.email")]
    [OnBoth("$.email", "$._id")]
    [OnBoth("$.email[*]", "$._id")]
    public void A_mapping_cannot_show_a_sensitive_field_under_another_name(SourceKind kind, string table, string column) =>
        Fails("42501", () => Edited(kind, table, column).Rows("SELECT x FROM added"));

    [Theory]
    [OnBoth("$.home.door.floor", "2")]
    [OnBoth("$.cards.0", "NULL")]
    [OnBoth("$.cards.0.pin", "NULL")]
    [OnBoth("$['home.door']", "NULL")]
    public void What_lies_beside_it_is_not_sensitive_and_does_not_reach_it(SourceKind kind, string column, string shown)
    {
        var source = Edited(kind, "$", column);

        Assert.Equal([shown], source.Rows("SELECT MAX(x) FROM added"));
        Assert.Empty(source.Rows("SELECT x FROM added WHERE x = '77002' OR x LIKE '%7700%'"));
    }

    [Theory]
    [OnBoth]
    public async Task A_model_fails_when_its_table_gives_way_to_JSON_text(SourceKind kind)
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("c", "{ _id: 1, home: { code: 77001 } }");
        using var source = db.Source(kind, $"Model=\"{bank.Write("create table c_home (code @sensitive)")}\"");
        Assert.Equal(["1"], source.Rows("SELECT * FROM c"));

        await db.InsertAsync("c", "{ _id: 2, home: 'none' }");

        Fails("42P01", () => source.Rows("SELECT home FROM c"));
    }

    [Fact]
    public async Task A_view_on_the_server_is_sensitive_unless_the_model_lists_it()
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("people", "{ _id: 1, name: 'zq', age: 30 }");
        await db.InsertAsync("towns", "{ _id: 1 }");
        var model = bank.Write("create table people (name @sensitive); create table ages; create table named (label @sensitive)");
        await db.CreateViewAsync("ages", "people", "[{ $project: { age: 1 } }]");
        await db.CreateViewAsync("named", "people", "[{ $project: { label: '$name' } }]");
        using var source = db.Source(SourceKind.Server, $"Model=\"{model}\"");
        Assert.Equal(["1|30"], source.Rows("SELECT * FROM ages"));

        await db.CreateViewAsync("renamed", "people", "[{ $project: { label: '$name' } }]");
        await db.CreateViewAsync("twice", "renamed", "[]");
        await db.CreateViewAsync("over_named", "named", "[]");
        await db.CreateViewAsync("looked", "towns", "[{ $lookup: { from: 'people', pipeline: [], as: 'all' } }]");
        await db.CreateViewAsync("joined", "towns", "[{ $unionWith: 'people' }]");
        await db.CreateViewAsync("harmless", "towns", "[]");

        Assert.Equal(["1"], source.Rows("SELECT COUNT(*) FROM harmless"));
        Fails("42501", () => source.Rows("SELECT label FROM named"));
        foreach (var view in new[] { "renamed", "twice", "over_named", "looked_all", "joined" })
            Assert.Contains("the server's view", Fails("42501", () => source.Rows($"SELECT COUNT(*) FROM {view}")).Message);
    }

    [Fact]
    public void A_batch_is_refused_before_any_of_it_runs()
    {
        using var connection = bank.Source(SourceKind.Server, Model).OpenConnection();
        const string Plain = "DECLARE n long; SET n := (SELECT COUNT(*) FROM accounts); SELECT client FROM accounts";
        using var log = new CommandLog(bank.Db);

        var error = Fails("42501", () => connection.Rows($"{Plain};\nIF false THEN SELECT email FROM accounts; END IF"));
        connection.Rows("DESCRIBE SELECT (SELECT MAX(email) FROM accounts)");

        Assert.Equal((2, 15), (error.Line, error.Column));
        Assert.Empty(log.Pipelines);
        connection.Rows(Plain);
        Assert.Equal(["accounts", "accounts"], log.Pipelines);
    }

    [Theory]
    [OnBoth("22018", "SELECT CAST(email AS integer) FROM accounts")]
    [OnBoth("22018", "SELECT COUNT(*) FROM accounts_tags WHERE CAST(value AS timestamp) > NOW()")]
    [OnBoth("22003", "SELECT SUM(pin * pin) FROM accounts_cards")]
    [OnBoth("22003", "SELECT CAST(balance AS decimal(3, 1)) FROM accounts")]
    [OnBoth("22008", "SELECT TIMESTAMPADD(YEAR, pin, NOW()) FROM accounts_cards")]
    [OnBoth("22011", "SELECT SUBSTRING('a', 1, -pin) FROM accounts_cards")]
    [OnBoth("22025", "SELECT 'a' LIKE value || '!' ESCAPE value FROM accounts_tags")]
    [OnBoth("2201B", "SELECT 'a' REGEXP value || '(' FROM accounts_tags")]
    [OnBoth("22023", "SELECT 1 LIMIT (SELECT -pin FROM accounts_cards)")]
    [OnBoth("22023", "SELECT NTILE(-pin) OVER () FROM accounts_cards")]
    [OnBoth("21000", "SELECT (SELECT email FROM accounts)")]
    [OnBoth("22018", "DECLARE v text @sensitive; SET v := (SELECT value FROM accounts_tags); SELECT v < NOW()")]
    [OnBoth("42501", "DECLARE v text; SET v := (SELECT value FROM accounts_tags)")]
    public async Task No_error_quotes_a_sensitive_value(SourceKind kind, string sqlState, string sql)
    {
        var outcome = await Outcome.OfAsync(bank.Source(kind, Model, "Access=Full;Client Evaluation=Warn"), sql);

        Assert.Equal(sqlState, Assert.IsType<DocSqlException>(outcome.Error).SqlState);
        AssertDiscreet([.. outcome.Notices, outcome.Error.Message, outcome.Error.InnerException?.Message ?? ""]);
    }

    [Theory]
    [OnBoth]
    public async Task Nor_does_a_notice_or_a_getter(SourceKind kind)
    {
        var source = bank.Source(kind, Model, $"Access=Full;Schema=\"{Mapping()}\"");
        var outcome = await Outcome.OfAsync(source, "SELECT email FROM accounts");
        using var command = bank.Source(kind, Model, "Access=Full").CreateCommand("SELECT email, balance FROM accounts");
        using var reader = command.ExecuteReader();
        reader.Read();
        Action[] misreads = [() => reader.GetGuid(0), () => reader.GetInt32(0), () => reader.GetChar(0), () => reader.GetByte(1)];

        AssertDiscreet([Assert.Single(outcome.Notices), .. misreads.Select(read => Assert.ThrowsAny<Exception>(read).Message)]);
    }

    private static void AssertDiscreet(string[] messages) => Assert.All(messages, text => Assert.DoesNotMatch("zq|7700", text));

    private static string Table(string name, string path, params string[] columns) =>
        MappingText.Table(name, path, columns).Replace("`collection`: `c`", "`collection`: `accounts`");

    private static string Text(string name, string path) => MappingText.Column(name, path, "VARCHAR");

    /// <summary>The tables that the model names, and any others.</summary>
    private string Mapping(params string[] more) => bank.Write(MappingText.Of(
    [
        Table(
            "accounts",
            "$",
            MappingText.Column("email", "$.email", "INTEGER", "`stored`: [`int`]"),
            Text("balance", "$.balance")),
        Table("accounts_cards", "$.cards[*]", Text("pin", "$.cards[*].pin")),
        Table("accounts_home_door", "$.home.door", Text("code", "$.home.door.code")),
        Table("accounts_tags", "$.tags[*]", Text("value", "$.tags[*]")).Replace("`columns`", "`rows`: `values`, `columns`"),
        .. more,
    ]));

    private DocSqlDataSource Edited(SourceKind kind, string table, string column) =>
        bank.Source(kind, Model, $"Schema=\"{Mapping(Table("added", table, Text("x", column)))}\"");
}
