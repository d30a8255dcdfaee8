using System.Data.Common;
using Dapper;

namespace DocSql.Tests.Provider;

public sealed class BatchTests(Shop shop) : IClassFixture<Shop>
{
    [Theory]
    [OnBoth]
    public async Task Each_command_has_its_own_parameters_and_its_own_result(SourceKind kind)
    {
        await using var connection = shop.Open(kind);
        await using var batch = connection.CreateBatch();
        Add(batch, "SELECT name FROM items WHERE items__id = @n", 2);
        Add(batch, "SELECT COUNT(*) FROM many WHERE digit < @n; SELECT @n * 2", 3);
        await batch.PrepareAsync();

        await using var reader = await batch.ExecuteReaderAsync();
        List<string> results = [];
        do
            results.Add(string.Join(',', reader.Rows()));
        while (await reader.NextResultAsync());

        Assert.Equal(["Tea", "900", "6"], results);
    }

    [Theory]
    [OnBoth]
    public void A_batch_can_be_changed_and_run_again(SourceKind kind)
    {
        using var source = shop.Db.Source(kind);
        using var batch = source.CreateBatch();

        Assert.Throws<InvalidOperationException>(() => batch.ExecuteReader());
        Add(batch, "SELECT stock FROM items WHERE items__id = @n", 1);
        Assert.Equal(7, batch.ExecuteScalar());
        batch.BatchCommands[0].Parameters[0].Value = 2;
        Assert.Equal(300, batch.ExecuteScalar());
        Add(batch, "SELECT nothing FROM items WHERE items__id = @n", 1);
        Shortcuts.Fails("42703", () => batch.ExecuteNonQuery());
    }

    [Theory]
    [OnBoth]
    public void Preparing_finds_a_fault_without_running_the_query(SourceKind kind)
    {
        using var connection = shop.Open(kind);
        using var wrong = connection.Command("SELECT nothing FROM items");
        using var right = connection.Command("SELECT name FROM items WHERE items__id = ?", 1);
        using var log = new CommandLog(shop.Db);

        Shortcuts.Fails("42703", wrong.Prepare);
        log.Clear();
        right.Prepare();

        Assert.Empty(log.Pipelines);
        Assert.Equal(["tea"], right.Rows());
        connection.Close();
        Assert.Throws<InvalidOperationException>(right.Prepare);
    }

    [Theory]
    [OnBoth]
    public async Task Dapper_takes_lists_maps_several_types_and_streams(SourceKind kind)
    {
        await using var connection = shop.Open(kind);
        const string Listed = "SELECT many__id FROM many WHERE many__id IN @ids ORDER BY 1";

        Assert.Equal([3, 5], await connection.QueryAsync<int>(Listed, new { ids = new List<int> { 5, 3, -1 } }));
        Assert.Empty(await connection.QueryAsync<int>(Listed, new { ids = new List<int>() }));
        Assert.Equal(
            ["tea hot", "tea leaf", "Tea cold"],
            await connection.QueryAsync<string, string, string>(
                "SELECT name, value FROM items JOIN items_tags USING (items__id) ORDER BY items__id, value",
                (name, tag) => $"{name} {tag}",
                splitOn: "value"));
        Assert.Equal(
            Enumerable.Range(0, Shop.Many),
            await connection.QueryUnbufferedAsync<int>("SELECT many__id FROM many ORDER BY 1").ToListAsync());
    }

    private static void Add(DbBatch batch, string sql, int value)
    {
        var command = batch.CreateBatchCommand();
        command.CommandText = sql;
        command.Parameters.Add(new DocSqlParameter("n", value));
        batch.BatchCommands.Add(command);
    }
}
