using System.Text;
using DocSql.Tests.Provider;
using static DocSql.Tests.Provider.Shortcuts;

namespace DocSql.Tests.Modeling;

public sealed class ModelFileTests(Bank bank) : IClassFixture<Bank>
{
    private const string Email = "SELECT email FROM accounts WHERE client = 11";

    private const string Whole = """
        declare enum account_state integer (open, frozen, closed = 10);
        declare client_id type long<client> not null;

        create table accounts (
          client client_id @user_id,             -- the protected person
          email text @sensitive @isolating,
          balance decimal<eur> @sensitive,
          state account_state @not_isolating,
          district text references districts(code)
        );
        create table districts @public;

        create view balance_by_state as select state, sum(balance) as total from accounts group by state;
        create proc open_in(district_ text, out n long)
        begin
          set n := (select count(*) from accounts where district = district_ and state = account_state.open);
        end;

        set privacy.allow_case = true;
        set privacy.allow_anonymizing_subqueries = false;
        set privacy.allow_rare_in = true;
        set privacy.max_rare_negatives = 2;
        set privacy.star_columns = 1;
        """;

    [Theory]
    [OnBoth]
    public void A_model_with_every_kind_of_statement_works(SourceKind kind)
    {
        var (full, plain) = (bank.Source(kind, Whole, "Access=Full"), bank.Source(kind, Whole, "Access=NonSensitive"));

        Assert.Equal(["1|154005.50", "10|NULL"], full.Rows("SELECT * FROM balance_by_state ORDER BY state"));
        Assert.Equal(["1", "10"], plain.Rows("SELECT state FROM balance_by_state ORDER BY state"));
        Assert.Equal(["2"], plain.Rows("DECLARE n long; CALL open_in('N', n); SELECT n"));
        Assert.Contains("balance_by_state|NULL|NULL", plain.Rows("SHOW TABLES"));
        Assert.Contains(
            "district|VARCHAR|True|False|$.district|False|NULL|districts(code)", plain.Rows("SHOW COLUMNS FROM accounts"));
        Fails("42501", () => plain.Rows("SELECT total FROM balance_by_state"));
    }

    [Theory]
    [InlineData("", "SELECT 1")]
    [InlineData("", "SELECT code FROM districts")]
    [InlineData("", "SELECT COUNT(*) FROM accounts")]
    [InlineData("", "SHOW TABLES")]
    [InlineData("", "DECLARE n long; CALL open_in('N', n)")]
    [InlineData("Access=anonymized", "EXPLAIN SELECT 1")]
    public void Anonymized_is_the_default_with_a_user_id_and_needs_a_salt(string keys, string sql) =>
        Assert.Contains("Access=Anonymized", Fails("42501", () => bank.Source(SourceKind.Files, Whole, keys).Rows(sql)).Message);

    [Theory]
    [InlineData("create table accounts (email @sensitive)")]
    [InlineData("create table accounts (EMAIL text @SENSITIVE)")]
    [InlineData("create table accounts @sensitive")]
    [InlineData("create table accounts (email secret); declare secret type text @sensitive")]
    public void NonSensitive_is_the_default_once_anything_is_sensitive(string model)
    {
        Assert.Contains("Access=NonSensitive", Fails("42501", () => bank.Source(SourceKind.Files, model).Rows(Email)).Message);
        Assert.Equal(["zq1@example.com"], bank.Source(SourceKind.Files, model, "Access=Full").Rows(Email));
    }

    [Fact]
    public void Full_is_the_default_otherwise() =>
        Assert.Equal(["zq1@example.com"], bank.Source(SourceKind.Files, "create table districts @public").Rows(Email));

    // The caret marks the place that is to be reported.
    [Theory]
    [InlineData("42601", "create table accounts (email text ^'x')")]
    [InlineData("42601", "create table accounts ^create table districts")]
    [InlineData("42601", "create table districts; ^/* create table accounts @sensitive")]
    [InlineData("42P01", "create table ^acounts @sensitive")]
    [InlineData("42703", "create table accounts (^emial @sensitive)")]
    [InlineData("42703", "create table accounts (^pin @sensitive)")]
    [InlineData("42703", "create table accounts (^\"Email\" @sensitive)")]
    [InlineData("42704", "create table accounts (email ^sensitive)")]
    [InlineData("42P16", "create table accounts (email ^@sensitve)")]
    [InlineData("42P16", "create table accounts (email ^@public)")]
    [InlineData("42P16", "create table accounts ^@user_id")]
    [InlineData("42P16", "create table ^accounts_cards @public")]
    [InlineData("42710", "create table accounts; create table ^ACCOUNTS")]
    [InlineData("42P16", "create table accounts (email, ^email @sensitive)")]
    [InlineData("42P16", "create table accounts (accounts__id long); create table accounts_cards (^accounts__id text)")]
    [InlineData("42P16", "create table accounts (^state time)")]
    [InlineData("42P16", "create table accounts_cards (^cards_index_lvl_0 text)")]
    [InlineData("42P16", "create table accounts (^email @isolating @not_isolating)")]
    [InlineData("42P16", "create table accounts (client @user_id, ^email @user_id)")]
    [InlineData("42P16", "create table accounts (^client @user_id) @public")]
    [InlineData("42P16", "create table accounts_cards (^pin @user_id)")]
    [InlineData("42P01", "create table accounts (district references ^regions)")]
    [InlineData("42703", "create table accounts (district references districts(^name))")]
    [InlineData("42P16", "create table districts (code ^references accounts_cards)")]
    [InlineData("42804", "create table accounts (district ^references districts)")]
    [InlineData("42804", "create table accounts (email text<a>, district text<b> ^references accounts(email))")]
    [InlineData("42804", "declare enum e ^text (a)")]
    [InlineData("42804", "declare enum e integer (a = ^'x')")]
    [InlineData("42804", "declare enum e integer (a = ^null)")]
    [InlineData("42703", "declare enum e integer (a = ^b, b)")]
    [InlineData("22023", "declare enum e integer (a = ^(select 1))")]
    [InlineData("22003", "declare enum e integer (a = 2147483647, ^b)")]
    [InlineData("42710", "declare enum e integer (a, ^A)")]
    [InlineData("42710", "declare ^text type integer")]
    [InlineData("42704", "declare a type ^b; declare b type integer")]
    [InlineData("42804", "declare a type real<m>; declare b type a<^s>")]
    [InlineData("42P16", "declare a type real ^@user_id")]
    [InlineData("42P16", "^select 1")]
    [InlineData("42P16", "^declare x integer")]
    [InlineData("42P16", "set ^privacy.allow_cases = true")]
    [InlineData("42804", "set privacy.allow_case = ^'yes'")]
    [InlineData("42804", "set privacy.star_columns = ^-1")]
    [InlineData("42710", "create view ^districts as select 1")]
    [InlineData("42710", "create view ^v as select 1 as a, 2 as a")]
    [InlineData("42P01", "create view v as select * from ^v")]
    [InlineData("42703", "create view v as select ^nothing_ from accounts")]
    [InlineData("42883", "create proc p() begin call ^p(); end")]
    [InlineData("42710", "create proc p(a integer, ^a text) begin end")]
    [InlineData("42804", "create proc p(a integer, out b integer not null) begin set b := ^a; end")]
    [InlineData("42804", "create proc p(a real<m>, out b real<s>) begin set b := ^a; end")]
    [InlineData("42501", "create proc p(a real @sensitive, out b real) begin set b := ^a + 1; end")]
    [InlineData("42501", "create proc p(a real @sensitive, out b real) begin if a then set b := ^1; end if; end")]
    public void A_mistake_stops_Open_and_has_its_place(string sqlState, string marked)
    {
        var (file, column) = (bank.Write($"-- First line.\n{marked.Replace("^", "")}"), marked.IndexOf('^') + 1);

        var error = Fails(sqlState, () => bank.SourceAt(SourceKind.Files, file, "Access=Full").OpenConnection());

        Assert.StartsWith($"'{file}', line 2, column {column}: ", error.Message);
        Assert.Equal((2, column), (error.Line, error.Column));
    }

    [Theory]
    [OnBoth]
    public async Task A_missing_or_empty_model_stops_Open(SourceKind kind)
    {
        Fails("08001", () => bank.SourceAt(kind, $"{bank.Write("")}.gone").OpenConnection());
        Fails("42P16", () => bank.Source(kind, "-- create table accounts @sensitive;").OpenConnection());
        await Assert.ThrowsAsync<DocSqlException>(async () => await bank.Source(kind, "").OpenConnectionAsync());
    }

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\r\n")]
    public void A_model_protects_however_its_editor_saved_it(string encoding, string newLine)
    {
        var (file, lines) = (bank.Write(""), new[] { "-- Grüße", "create table accounts (", "  email @sensitive -- €", ");" });
        File.WriteAllText(file, string.Join(newLine, lines), Encoding.GetEncoding(encoding));

        Fails("42501", () => bank.SourceAt(SourceKind.Files, file).Rows(Email));
    }

    [Fact]
    public void A_model_that_cannot_be_decoded_is_an_error()
    {
        var file = bank.Write("");
        File.WriteAllBytes(file, Encoding.Latin1.GetBytes("-- Grüße\ncreate table accounts @sensitive"));
        Fails("22P04", () => bank.SourceAt(SourceKind.Files, file).OpenConnection());

        File.WriteAllBytes(file, Encoding.Unicode.GetBytes("create table accounts @sensitive"));
        Fails("42601", () => bank.SourceAt(SourceKind.Files, file).OpenConnection());
    }

    [Theory]
    [OnBoth]
    public void A_change_applies_to_open_connections_and_cached_plans(SourceKind kind)
    {
        var file = bank.Write("create table accounts");
        using var connection = bank.SourceAt(kind, file).OpenConnection();
        Assert.Single(connection.Rows(Email));

        File.WriteAllText(file, "create table accounts (email @sensitive)");
        Fails("42501", () => connection.Rows(Email));
        Fails("42501", () => connection.Rows(Email));

        File.WriteAllText(file, "");
        Fails("42P16", () => connection.Rows(Email));
        File.WriteAllText(file, "create table accounts (");
        Fails("42601", () => connection.Rows(Email));
        File.Delete(file);
        Fails("08001", () => connection.Rows(Email));
    }
}
