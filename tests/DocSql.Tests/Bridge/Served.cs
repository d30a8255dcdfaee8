using System.Collections.Concurrent;
using System.Data.Common;
using System.Net;
using DocSql.Bridge;
using DocSql.Bridge.Logins;
using DocSql.Tests.Cli;
using DocSql.Tests.Engine;
using DocSql.Tests.Privacy;
using DocSql.Tests.Provider;
using DocSql.Tests.Sources;
using MongoDB.Bson;

namespace DocSql.Tests.Bridge;

/// <summary>The sample bank and some public tables on the test server, behind a bridge with a login for each access.</summary>
public sealed class Served : IAsyncLifetime, IDisposable
{
    public const string Password = "correct horse";
    public const string Owner = "owner", Clerk = "clerk", Analyst = "analyst";

    public const int Numbers = 40_000;

    /// <summary>Too many for the buffers of a socket, or for one page of a cursor.</summary>
    public const int Pages = 400;

    private const string Model = """
        CREATE TABLE accounts (accounts__id @user_id, email @sensitive, branch REFERENCES branches);
        CREATE TABLE branches @public;
        CREATE TABLE numbers @public;
        CREATE TABLE kinds (secret @sensitive) @public;
        CREATE VIEW clients_by_branch AS
          SELECT name, COUNT(*) AS clients FROM accounts JOIN branches ON branch = branches__id GROUP BY name;
        """;

    private readonly ExportFolder _folder = new();
    private readonly ConcurrentBag<BridgeServer> _servers = [];

    public TestDatabase Db { get; private set; } = null!;

    public int Port { get; private set; }

    /// <summary>Its connection string.</summary>
    public string Source => Db.ConnectionString(
        SourceKind.Server, $"Model={_folder.Root}/model;{Population.Salt};Wait For Analysis=true;Scan Method=all");

    internal BridgeOptions Options => new()
    {
        Source = Source,
        Users = NewUsers(),
        Audit = new(_ => { }),
        Address = new(IPAddress.Loopback, 0),
    };

    public async Task InitializeAsync()
    {
        Db = await TestDatabase.CreateAsync();
        foreach (var name in new[] { "accounts", "branches" })
            await Db.InsertAsync(name, File.ReadAllLines(Path.Combine(Tool.Sample("bank"), $"{name}.json")));
        await Db.InsertAsync("numbers", Enumerable.Range(1, Numbers).Select(n => new BsonDocument("_id", n)));
        await Db.InsertAsync(
            "pages", Enumerable.Range(1, Pages).Select(_ => new BsonDocument("words", new string('x', 100_000))));
        await Db.InsertAsync("diary", "{ _id: 1, entry: 'not in the model' }");
        await Db.InsertAsync(
            "kinds",
            """
            { _id: 1, flag: true, small: -2147483648, large: NumberLong("9007199254740993"), ratio: 0.1, secret: "s",
              money: NumberDecimal("-12345678.0090"), words: "Ünï '😀\" \\ \n", bytes: BinData(0, "AP8Q"),
              instant: ISODate("1969-07-20T20:17:40.123Z"), oid: ObjectId("0123456789abcdef01234567"), loose: 1 }
            """,
            "{ _id: 2, loose: 'one' }");
        _folder.Write("model", Model);
        Port = await StartAsync(Options);
    }

    public async Task DisposeAsync()
    {
        foreach (var server in _servers)
            await server.DisposeAsync();
        await Db.DisposeAsync();
    }

    public void Dispose() => _folder.Dispose();

    public DbConnection Open(Client client, string user = Owner) => client.Open(Port, user, Password);

    public List<string> Rows(string sql, string user = Owner)
    {
        using var connection = Open(Client.Npgsql, user);
        return connection.Query(sql);
    }

    public Task<ChildProcess> PsqlAsync(string user, params string[] commands) => ChildProcess.RunAsync(
        Tool.Patience,
        "psql",
        ["-XAt", $"host=127.0.0.1 port={Port} user={user} password='{Password}'",
            .. commands.SelectMany(each => new[] { "-c", each })]);

    /// <summary>Another bridge, which lasts as long as this one. Gives its port.</summary>
    internal async Task<int> StartAsync(BridgeOptions options)
    {
        var server = await BridgeServer.StartAsync(options, CancellationToken.None);
        _servers.Add(server);
        return server.Address.Port;
    }

    private UsersFile NewUsers()
    {
        var file = new UsersFile(Path.Combine(_folder.Root, $"{Guid.NewGuid():N}"));
        var verifier = Verifier.Of(Password).Text;
        file.Save(
        [
            new(Owner, AccessLevel.Full, verifier),
            new(Clerk, AccessLevel.NonSensitive, verifier),
            new(Analyst, AccessLevel.Anonymized, verifier),
        ]);
        return file;
    }
}

[CollectionDefinition(nameof(Served))]
public sealed class SharingOneBridge : ICollectionFixture<Served>;
