using System.Data;
using System.Data.Common;

namespace DocSql.Tests.Provider;

public sealed class ConnectionTests(Shop shop) : IClassFixture<Shop>
{
    [Theory]
    [OnBoth]
    public async Task Each_change_of_state_raises_one_event(SourceKind kind)
    {
        var connection = new DocSqlConnection(shop.Db.ConnectionString(kind));
        List<string> changes = [];
        connection.StateChange += (_, e) => changes.Add($"{e.OriginalState} {e.CurrentState} {connection.State}");

        connection.Close();
        connection.Open();
        Assert.Throws<InvalidOperationException>(connection.Open);
        Assert.Throws<InvalidOperationException>(() => connection.ConnectionString = "elsewhere");
        await connection.CloseAsync();
        await connection.OpenAsync();
        await connection.DisposeAsync();
        connection.Dispose();

        Assert.Equal(["Closed Open Open", "Open Closed Closed", "Closed Open Open", "Open Closed Closed"], changes);
    }

    [Theory]
    [OnBoth]
    public void A_connection_says_where_it_leads(SourceKind kind)
    {
        using var connection = new DocSqlConnection(kind == SourceKind.Server ? shop.Db.ServerSource : shop.Db.FileSource);
        var servers = string.Join(',', new MongoDB.Driver.MongoUrl(shop.Db.ServerSource).Servers);

        Assert.Equal(
            kind == SourceKind.Server ? (shop.Db.Name, servers) : (Path.GetFileName(shop.Db.FileSource), shop.Db.FileSource),
            (connection.Database, connection.DataSource));
        Assert.Throws<InvalidOperationException>(() => connection.ServerVersion);
        connection.Open();
        Assert.Matches(@"^\d+\.\d+\.\d+", connection.ServerVersion);
    }

    [Fact]
    public void Misuse_is_an_invalid_operation()
    {
        using var blank = new DocSqlConnection();
        using var closed = new DocSqlConnection(shop.Db.FileSource);
        using var open = shop.Open(SourceKind.Files);

        Assert.Equal(("", "", ""), (blank.ConnectionString, blank.Database, blank.DataSource));
        Assert.Throws<InvalidOperationException>(blank.Open);
        Assert.Throws<InvalidOperationException>(() => closed.Rows("SELECT 1"));
        Assert.Throws<InvalidOperationException>(() => closed.Command("SELECT 1").Prepare());
        Assert.Throws<InvalidOperationException>(() => new DocSqlCommand("SELECT 1").ExecuteScalar());
        Assert.Throws<InvalidOperationException>(() => open.CreateCommand().ExecuteScalar());
        Assert.Throws<ArgumentOutOfRangeException>(() => open.CreateCommand().CommandTimeout = -1);
    }

    [Theory]
    [OnBoth]
    public async Task A_cancelled_open_leaves_the_connection_closed(SourceKind kind)
    {
        await using var connection = new DocSqlConnection(shop.Db.ConnectionString(kind));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => connection.OpenAsync(new(canceled: true)));

        Assert.Equal(ConnectionState.Closed, connection.State);
    }

    [Fact]
    public void Connections_with_one_string_share_what_was_discovered()
    {
        using var log = new CommandLog(shop.Db);
        for (var i = 0; i < 3; i++)
        {
            using var connection = new DocSqlConnection(shop.Db.ConnectionString(SourceKind.Server, "Scan Limit=77"));
            connection.Open();
            connection.Rows("SHOW COLUMNS FROM items");
        }

        Assert.Equal(["items"], log.Pipelines);
        Assert.Single(log.Names, "buildInfo");
    }

    [Theory]
    [OnBoth]
    public async Task A_command_of_a_data_source_needs_no_connection(SourceKind kind)
    {
        await using var source = shop.Db.Source(kind);
        await using var command = source.CreateCommand("SELECT count(*) FROM items");

        Assert.Equal(3L, command.ExecuteScalar());
        Assert.Equal(3L, await command.ExecuteScalarAsync());
        Assert.Equal(["3"], ((DbDataSource)source).CreateCommand(command.CommandText).Rows());
    }

    [Theory]
    [OnBoth(true)]
    [OnBoth(false)]
    public async Task Disposing_of_a_data_source_ends_it_and_no_other(SourceKind kind, bool async)
    {
        using var other = shop.Open(kind);
        var source = shop.Db.Source(kind);
        using var connection = source.OpenConnection();

        if (async)
            await source.DisposeAsync();
        else
            source.Dispose();

        Assert.Throws<ObjectDisposedException>(source.OpenConnection);
        Assert.Throws<ObjectDisposedException>(() => connection.Rows("SELECT 1"));
        Assert.Equal(["3"], other.Rows("SELECT count(*) FROM items"));
    }

    [Theory]
    [OnBoth]
    public void The_factory_makes_all_that_a_generic_program_needs(SourceKind kind)
    {
        DbProviderFactories.RegisterFactory("DocSql", typeof(DocSqlFactory));
        var factory = DbProviderFactories.GetFactory("DocSql");
        var builder = factory.CreateConnectionStringBuilder()!;
        builder["data source"] = kind == SourceKind.Server ? shop.Db.ServerSource : shop.Db.FileSource;
        using var connection = factory.CreateConnection()!;
        connection.ConnectionString = builder.ConnectionString;
        connection.Open();
        var parameter = factory.CreateParameter()!;
        (parameter.ParameterName, parameter.Value) = ("id", 2);
        using var command = factory.CreateCommand()!;
        (command.Connection, command.CommandText) = (connection, "SELECT stock FROM items WHERE items__id = @id");
        command.Parameters.Add(parameter);
        using var source = factory.CreateDataSource(builder.ConnectionString);

        Assert.Equal(300, command.ExecuteScalar());
        Assert.Same(DocSqlFactory.Instance, DbProviderFactories.GetFactory(connection));
        Assert.IsType<DocSqlDataSource>(source);
        Assert.IsType<DocSqlDataAdapter>(factory.CreateDataAdapter());
    }
}
