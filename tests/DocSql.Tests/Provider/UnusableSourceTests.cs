using System.Data;
using System.Net;
using System.Net.Sockets;
using DocSql.Tests.Engine;
using MongoDB.Driver;

namespace DocSql.Tests.Provider;

public sealed class UnusableSourceTests : IDisposable
{
    private const string Secret = "s3cret";

    // Bound but not listening, so it refuses connections and no other program can take the port.
    private readonly Socket _closed = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly string _folder = Directory.CreateTempSubdirectory("docsql_test_").FullName;

    public UnusableSourceTests() => _closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));

    private string Host => $"{_closed.LocalEndPoint}";

    public void Dispose()
    {
        _closed.Dispose();
        Directory.Delete(_folder, recursive: true);
    }

    [Fact]
    public async Task An_unreachable_server_is_named_and_may_be_tried_again()
    {
        await using var connection = new DocSqlConnection($"mongodb://{Host}/shop?serverSelectionTimeoutMS=200");

        var blocking = Shortcuts.Fails("08001", connection.Open);
        var awaited = await Assert.ThrowsAsync<DocSqlException>(connection.OpenAsync);

        Assert.Contains(Host, blocking.Message);
        Assert.Equal(("08001", true, ConnectionState.Closed), (awaited.SqlState, awaited.IsTransient, connection.State));
    }

    [Fact]
    public async Task Waiting_for_a_server_can_be_cancelled()
    {
        await using var connection = new DocSqlConnection($"mongodb://{Host}/shop?serverSelectionTimeoutMS=600000");
        using var cancel = new CancellationTokenSource();

        var opening = connection.OpenAsync(cancel.Token);
        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => opening);
    }

    [Fact]
    public void An_address_needs_a_database()
    {
        using var connection = new DocSqlConnection($"mongodb://{Host}");

        Assert.Equal(("", ""), (connection.Database, connection.DataSource));
        Assert.Contains("names no database", Shortcuts.Fails("08001", connection.Open).Message);
    }

    // HOST also stands where a careless reading would look for one, so that no reading leads anywhere else.
    [Theory]
    [InlineData("mongodb://u:s3cret@HOST/shop")]
    [InlineData("mongodb://u:s3cret%40%2F%3B@HOST/shop")]
    [InlineData("mongodb://u:s3cret@s3cret@HOST/shop")]
    [InlineData("mongodb://u:s3cret:s3cret@HOST/shop")]
    [InlineData("mongodb://u:s3cret%zz@HOST/shop")]
    [InlineData("mongodb://u:s3cret;s3cret=s3cret@HOST/shop")]
    [InlineData("mongodb://u:s3cret's3cret\"s3cret #[é]@HOST/shop")]
    [InlineData("mongodb://HOST/s3cret@HOST/shop")]
    [InlineData("mongodb://HOST/s3cret?s3cret=@HOST/shop")]
    [InlineData("mongodb://u:p@HOST/s3cret?s3cret=@HOST/shop")]
    [InlineData("mongodb://u:s3cret@HOST")]
    [InlineData("mongodb://u:s3cret@HOST/shop?tls=perhaps")]
    [InlineData("mongodb://u:s3cret@HOST/shop?authMechanism=none")]
    [InlineData("MONGODB://u:s3cret@HOST/shop")]
    [InlineData("jdbc:documentdb://u:s3cret@HOST/shop")]
    [InlineData("mongodb:/u:s3cret@HOST/shop")]
    [InlineData("u:s3cret@HOST/shop")]
    [InlineData("mongodb://HOST/shop;Password=s3cret")]
    public void A_password_is_in_no_message(string pattern)
    {
        var address = $"{pattern.Replace("HOST", Host)}{(pattern.Contains('?') ? '&' : '?')}serverSelectionTimeoutMS=20";
        string[] spellings =
            [address, $"Data Source={address}", new DocSqlConnectionStringBuilder { DataSource = address }.ConnectionString];

        Assert.All(spellings, text =>
        {
            using var connection = new DocSqlConnection();
            var error = Record.Exception(() =>
            {
                connection.ConnectionString = text;
                connection.Open();
            });

            Assert.True(error is ArgumentException or DocSqlException { SqlState: "08001" }, $"{error}");
            Assert.DoesNotContain(Secret, $"{error} {connection} {connection.Database} {connection.DataSource}");
        });
    }

    [Fact]
    public async Task A_refused_login_keeps_the_password_too()
    {
        var address = new MongoUrlBuilder((await TestServer.AddressAsync()).Url)
        {
            Username = "nobody",
            Password = $"{Secret}@/;",
            DatabaseName = "docsql_test_login",
        };
        using var source = new DocSqlDataSource(address.ToString());

        var error = Assert.Throws<DocSqlException>(source.OpenConnection);

        // The relay has no logins, and the driver takes its answer for a broken connection.
        Assert.True(error.SqlState is "28000" or "08001", error.SqlState);
        Assert.DoesNotContain(Secret, error.ToString());
    }

    [Fact]
    public void A_missing_folder_is_named_and_is_found_once_it_is_there()
    {
        var path = Path.Combine(_folder, "later");
        using var connection = new DocSqlConnection(path);

        Assert.Contains(path, Shortcuts.Fails("08001", connection.Open).Message);

        Directory.CreateDirectory(path);
        connection.Open();
        Assert.Empty(connection.Rows("SHOW TABLES"));

        Directory.Delete(path);
        Shortcuts.Fails("08001", () => connection.Rows("SELECT * FROM t"));
    }

    [Fact]
    public void A_broken_file_fails_only_its_own_queries_and_only_until_it_is_mended()
    {
        var broken = Path.Combine(_folder, "broken.json");
        File.WriteAllText(broken, $"{{\"_id\":1}}\n{{\"_id\":2,\"pin\":\"{Secret}");
        File.WriteAllText(Path.Combine(_folder, "whole.json"), """{"_id":3}""");
        using var source = new DocSqlDataSource(_folder);

        var error = Shortcuts.Fails("22P04", () => source.Rows("SELECT * FROM broken"));
        Assert.Contains($"'{broken}', line 2", error.Message);
        Assert.DoesNotContain(Secret, error.ToString());
        Assert.Equal(["3"], source.Rows("SELECT * FROM whole"));

        File.AppendAllText(broken, "\"}");
        Assert.Equal(["2"], source.Rows("SELECT count(*) FROM broken"));
    }

    [Fact]
    public void A_link_that_leads_in_a_circle_fails_only_its_own_queries()
    {
        File.CreateSymbolicLink(Path.Combine(_folder, "loop.json"), "loop.json");
        File.WriteAllText(Path.Combine(_folder, "whole.json"), """{"_id":3}""");
        using var source = new DocSqlDataSource(_folder);

        Assert.Equal(["3"], source.Rows("SELECT * FROM whole"));
        Assert.Throws<DocSqlException>(() => source.Rows("SELECT * FROM loop"));
    }
}
