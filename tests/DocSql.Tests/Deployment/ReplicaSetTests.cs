using System.Data;
using DocSql.Tests.Cli;
using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Tests.Deployment;

[Trait("Needs", "mongod")]
public sealed class ReplicaSetTests(PrivateServer server) : IClassFixture<PrivateServer>
{
    [Fact]
    public async Task A_transaction_sees_the_data_as_it_was_when_it_began()
    {
        var collection = await FillAsync("frozen", 3);
        await using var source = new DocSqlDataSource(server.Address("root:root", "frozen?authSource=admin"));
        await using var connection = await source.OpenConnectionAsync();
        const string Query = "SELECT COUNT(*), (SELECT MAX(c__id) FROM c) FROM c a WHERE c__id IN (SELECT n FROM c)";

        await using (var transaction = await connection.BeginTransactionAsync())
        {
            await collection.InsertOneAsync(new() { ["_id"] = 7, ["n"] = 7 });

            Assert.Equal(IsolationLevel.Snapshot, transaction.IsolationLevel);
            Assert.Equal(["3|2"], connection.Rows(Query));
            Assert.Equal(["4|7"], source.Rows(Query));
            await transaction.CommitAsync();
        }

        Assert.Equal(["4|7"], connection.Rows(Query));
    }

    [Fact]
    public async Task Readers_that_overlap_in_a_transaction_see_one_snapshot()
    {
        var collection = await FillAsync("overlapping", 100);
        await using var source =
            new DocSqlDataSource($"{server.Address("root:root", "overlapping?authSource=admin")};Fetch Size=7");
        await using var connection = await source.OpenConnectionAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        await using var command = connection.Command("SELECT n FROM c");
        await using var first = await command.ExecuteReaderAsync();

        await collection.DeleteManyAsync(new BsonDocument());
        await (await command.ExecuteReaderAsync()).DisposeAsync();

        Assert.Equal(100, command.Rows().Count);
        Assert.Equal(100, first.Rows().Count);
    }

    [Fact]
    public async Task A_user_is_looked_for_in_the_authentication_database()
    {
        await FillAsync("shop", 1);
        await FillAsync("depot", 2);
        await FillAsync("closed", 1);
        await server.Root.GetDatabase("shop").RunCommandAsync<BsonDocument>(
            "{ createUser: 'reader', pwd: 'p@ss', roles: ['read', { role: 'read', db: 'depot' }] }");
        List<string> Count(string address)
        {
            using var source = new DocSqlDataSource(address);
            return source.Rows("SELECT COUNT(*) FROM c");
        }

        string At(string rest) => server.Address("reader:p%40ss", rest);

        Assert.Equal(["1"], Count(At("shop?readPreference=secondaryPreferred")));
        Assert.Equal(["2"], Count(At("depot?authSource=shop")));
        Assert.Equal(["2"], Count(At("depot?defaultAuthDb=shop&tls=false").Replace("mongodb:", "jdbc:documentdb:")));
        Assert.False(Shortcuts.Fails("28000", () => Count(At("depot"))).IsTransient);
        Shortcuts.Fails("42501", () => Count(At("closed?authSource=shop")));
        Shortcuts.Fails("08001", () => Count(At("shop?readPreference=secondary&serverSelectionTimeoutMS=500")));

        using var connection = new DocSqlConnection(At("shop"));
        connection.Open();
        connection.ChangeDatabase("depot");
        Assert.Equal(["2"], connection.Rows("SELECT COUNT(*) FROM c"));
        Assert.DoesNotContain("p%40ss", connection.ConnectionString);
    }

    [Theory]
    [InlineData("p@ss/wörd?", "", "{\"n\":3}")]
    [InlineData("hunter2", ":p%40ss%2Fw%C3%B6rd%3F", "{\"n\":3}")]
    [InlineData("hunter2", "", "error 28000")]
    [InlineData("", "", "DOCSQL_PASSWORD")]
    [InlineData("p@ss/wörd?", "", "lacks this way", "?authMechanism=scram-sha-256")]
    [InlineData("p@ss/wörd?", "", "{\"n\":3}", "?authMechanism=SCRAM-SHA-256&appName=R%26D")]
    public async Task A_password_that_the_address_lacks_comes_from_the_environment(
        string variable, string given, string shown, string options = "")
    {
        var name = $"login{Guid.NewGuid():N}";
        await FillAsync(name, 3);
        await server.Root.GetDatabase(name).RunCommandAsync<BsonDocument>(
            "{ createUser: 'reader', pwd: 'p@ss/wörd?', roles: ['read'] }");

        var run = await Tool.ShellAsync(
            "DOCSQL_PASSWORD=$1 docsql query \"$2\" 'SELECT COUNT(*) AS n FROM c' --format jsonl 2>&1",
            variable,
            server.Address($"reader{given}", name) + options);

        Assert.Contains(shown, run.Output);
        Assert.DoesNotContain("hunter2", run.Output);
    }

    [Fact]
    public async Task A_restart_fails_the_open_reader_and_no_later_one()
    {
        await FillAsync("restarted", 1000);
        await using var source =
            new DocSqlDataSource($"{server.Address("root:root", "restarted?authSource=admin")};Fetch Size=10");
        await using var command = source.CreateCommand("SELECT n FROM c");
        await using var reader = await command.ExecuteReaderAsync();

        await server.KillAsync();
        server.Start();

        var error = Assert.Throws<DocSqlException>(() => reader.Rows());
        Assert.True(error.IsTransient, error.Message);
        await Eventually.EqualAsync(1000, () => FaultTests.TryCountAsync(source, "SELECT n FROM c"));
    }

    private async Task<IMongoCollection<BsonDocument>> FillAsync(string database, int count)
    {
        var collection = server.Root.GetDatabase(database).GetCollection<BsonDocument>("c");
        await collection.InsertManyAsync(Enumerable.Range(0, count).Select(n => new BsonDocument { ["_id"] = n, ["n"] = n }));
        return collection;
    }
}
