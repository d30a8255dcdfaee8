using System.Data;
using DocSql.Tests.Engine;
using DocSql.Tests.Sources;

namespace DocSql.Tests.Provider;

public sealed class TransactionTests(Shop shop) : IClassFixture<Shop>
{
    [Fact]
    public void A_source_without_snapshots_says_so()
    {
        using var connection = shop.Open(SourceKind.Files);

        Assert.Contains("ReadCommitted", Shortcuts.Fails("0A000", () => connection.BeginTransaction()).Message);
        Shortcuts.Fails("0A000", () => connection.BeginTransaction(IsolationLevel.Serializable));
    }

    [Theory]
    [OnBoth]
    public void A_transaction_without_a_snapshot_keeps_the_rules_of_one(SourceKind kind)
    {
        using var connection = shop.Open(kind);
        using var transaction = connection.BeginTransaction(IsolationLevel.ReadCommitted);
        using var command = connection.Command("SELECT COUNT(*) FROM items");
        command.Transaction = transaction;

        Assert.Throws<InvalidOperationException>(() => connection.BeginTransaction(IsolationLevel.ReadCommitted));
        Assert.Throws<InvalidOperationException>(() => connection.ChangeDatabase("other"));
        using (var reader = command.ExecuteReader())
        {
            Assert.Throws<InvalidOperationException>(transaction.Commit);
            Assert.Equal(["3"], reader.Rows());
        }

        transaction.Commit();
        Assert.Null(transaction.Connection);
        Assert.Throws<InvalidOperationException>(transaction.Rollback);
        Assert.Equal(["3"], command.Rows());
    }

    [Theory]
    [OnBoth]
    public async Task Another_database_is_used_until_the_connection_closes(SourceKind kind)
    {
        await using var other = await TestDatabase.CreateAsync();
        await other.InsertAsync("items", "{ _id: 9, colour: 'red' }");
        var name = kind == SourceKind.Server ? other.Name : Path.GetFileName(other.FileSource);
        using var connection = shop.Open(kind);
        using var neighbour = shop.Open(kind);

        await connection.ChangeDatabaseAsync(name);

        Assert.Equal(name, connection.Database);
        Assert.Equal(["9|red"], connection.Rows("SELECT * FROM items"));
        Assert.Equal(["3"], neighbour.Rows("SELECT COUNT(*) FROM items"));
        Assert.Throws<ArgumentException>(() => connection.ChangeDatabase("../etc"));
        await connection.CloseAsync();
        Assert.Throws<InvalidOperationException>(() => connection.ChangeDatabase(name));
        await connection.OpenAsync();
        Assert.Equal(["3"], connection.Rows("SELECT COUNT(*) FROM items"));
    }

    [Fact]
    public void A_model_is_not_left_behind_by_changing_the_database()
    {
        using var folder = new ExportFolder();
        var model = folder.Write("model.sql", "CREATE TABLE items (name @sensitive);");
        using var source = shop.Db.Source(SourceKind.Server, $"Model={model}");
        using var connection = source.OpenConnection();

        Shortcuts.Fails("42501", () => connection.ChangeDatabase("admin"));
    }
}
