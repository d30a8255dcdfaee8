using System.Text.Json.Nodes;
using DocSql.Bridge;
using DocSql.Tests.Engine;
using static DocSql.Tests.Bridge.Clients;
using static DocSql.Tests.Bridge.Served;

namespace DocSql.Tests.Bridge;

[Collection(nameof(Served))]
public sealed class LoginTests(Served served)
{
    [Fact]
    public void An_unknown_name_looks_like_a_wrong_password()
    {
        string Challenge(string name)
        {
            using var client = new WireClient(served.Port);
            Assert.Equal("FATAL 28P01, closed", client.LogIn(name, "wrong"));
            return client.Challenge;
        }

        Assert.Equal(Challenge("nobody"), Challenge("nobody"));
        Assert.NotEqual(Challenge("nobody"), Challenge("no one"));
        Assert.Equal(Challenge(Owner).Length, Challenge("nobody").Length);
    }

    [Fact]
    public async Task Failed_logins_lock_that_name_for_a_time()
    {
        var port = await served.StartAsync(served.Options with { MaxFailedLogins = 2 });
        var brief = await served.StartAsync(served.Options with { MaxFailedLogins = 1, LockoutTime = TimeSpan.FromSeconds(1) });

        Assert.Equal(
            ["28P01", "28P01", "28000", "28000"], new[] { "a", "b", "c", Password }.Select(guess => Verdict(port, Owner, guess)));
        Assert.Equal("in", Verdict(port, Clerk, Password));
        Assert.Equal("28P01", Verdict(brief, Owner, "a"));
        await Eventually.EqualAsync("in", () => Task.FromResult(Verdict(brief, Owner, Password)));
    }

    [Fact]
    public async Task A_connection_beyond_the_limit_waits_for_a_seat()
    {
        var port = await served.StartAsync(served.Options with { MaxConnections = 1 });
        using (WireClient.Open(port))
            Assert.Equal("53300", Verdict(port, Owner, Password));

        await Eventually.EqualAsync("in", () => Task.FromResult(Verdict(port, Owner, Password)));
    }

    [Theory]
    [InlineData("SET ROLE owner")]
    [InlineData("SET SESSION AUTHORIZATION owner")]
    [InlineData("SET access = 'Full'")]
    [InlineData("SET privacy.allow_case = true")]
    [InlineData("RESET ALL; DISCARD ALL; SELECT * FROM accounts")]
    [InlineData("BEGIN; DECLARE c CURSOR FOR SELECT * FROM accounts")]
    [InlineData("EXPLAIN ANALYZE SELECT count(*) FROM accounts")]
    [InlineData("SELECT ARRAY(SELECT age FROM accounts)")]
    [InlineData("SELECT ARRAY(SELECT secret FROM kinds)")]
    [InlineData("SELECT quote_ident(secret), secret = ANY('{s}'), (ARRAY[secret])[1] FROM kinds")]
    [InlineData("SELECT generate_series(1, length(secret)) FROM kinds")]
    [InlineData("SELECT generate_series(1, age) FROM accounts")]
    [InlineData("SELECT secret::regclass FROM kinds")]
    [InlineData("SELECT count(*) FROM accounts WHERE email = ANY('{a,b}')")]
    [InlineData("SELECT count(*) FROM accounts JOIN pg_type ON age = oid")]
    public void No_statement_raises_the_access(string sql)
    {
        using var client = WireClient.Open(served.Port, Analyst);

        Assert.Contains("ERROR 42501", client.Query(sql));
    }

    [Fact]
    public async Task The_access_of_the_source_is_the_most_that_any_login_gets()
    {
        var port = await served.StartAsync(served.Options with { Source = $"{served.Source};Access=Anonymized" });
        using var connection = Client.Npgsql.Open(port, Owner, Password);

        Refuses("42501", () => connection.Query("SELECT * FROM accounts"));
    }

    [Fact]
    public async Task A_user_who_is_removed_loses_an_open_connection()
    {
        var options = served.Options;
        using var client = WireClient.Open(await served.StartAsync(options));

        options.Users.Save(options.Users.Users.Where(user => user.Name != Owner));

        Assert.Equal("FATAL 28000, closed", client.Query("SELECT 1"));
    }

    [Fact]
    public async Task The_audit_log_says_who_ran_what_and_what_was_refused()
    {
        using var log = new StringWriter();
        await using (var server = await BridgeServer.StartAsync(served.Options with { Audit = new(log.WriteLine) }, default))
        {
            Verdict(server.Address.Port, Password, "in the wrong field");
            using var client = WireClient.Open(server.Address.Port, Clerk);
            client.Query("SELECT '\n{\"event\": \"forged\"}'");
            client.Query("SELECT secret FROM kinds");
            client.Parse("SELECT $1").Bind(values: "a value").Execute().Sync();
            client.Send('X').Replies();
        }

        Assert.Equal(
            [
                "login refused||28P01|", "login|clerk||", "query|clerk||SELECT '\n{\"event\": \"forged\"}'",
                "query|clerk||SELECT secret FROM kinds", "refused|clerk|42501|SELECT secret FROM kinds", "query|clerk||SELECT $1",
            ],
            log.ToString().Split('\n')[..^1].Select(line => JsonNode.Parse(line)!)
                .Select(entry => $"{entry["event"]}|{entry["user"]}|{entry["sqlstate"]}|{entry["sql"]}"));
        Assert.DoesNotContain(Password, log.ToString());
    }

    private static string Verdict(int port, string user, string password)
    {
        using var client = new WireClient(port);
        return client.LogIn(user, password).Split("FATAL ") is [_, var refusal] ? refusal[..5] : "in";
    }
}
