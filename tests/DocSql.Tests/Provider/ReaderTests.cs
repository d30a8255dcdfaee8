using System.Data;

namespace DocSql.Tests.Provider;

public sealed class ReaderTests(Shop shop) : IClassFixture<Shop>
{
    private const string Ids = "SELECT items__id FROM items ORDER BY 1";

    [Theory]
    [OnBoth]
    public void Values_can_be_read_only_on_a_row(SourceKind kind)
    {
        using var connection = shop.Open(kind);
        var reader = connection.Command(Ids).ExecuteReader();

        Assert.Equal((true, 1, -1), (reader.HasRows, reader.FieldCount, reader.RecordsAffected));
        Assert.Throws<InvalidOperationException>(() => reader.GetValue(0));
        Assert.Equal(["1", "2", "3"], reader.Rows());
        Assert.Equal((false, true), (reader.Read(), reader.HasRows));
        Assert.Throws<InvalidOperationException>(() => reader.GetValue(0));
        Assert.False(reader.NextResult());

        reader.Dispose();
        reader.Close();
        Assert.True(reader.IsClosed);
        Assert.Throws<InvalidOperationException>(() => reader.Read());
    }

    [Theory]
    [OnBoth]
    public async Task A_scalar_tells_no_row_from_a_null(SourceKind kind)
    {
        await using var connection = shop.Open(kind);
        await using var command = connection.Command("SELECT name FROM items WHERE items__id = ?", 3);
        Assert.Equal(DBNull.Value, await command.ExecuteScalarAsync());

        command.Parameters[0].Value = 4;
        Assert.Null(command.ExecuteScalar());
        Assert.Equal((-1, -1), (command.ExecuteNonQuery(), await command.ExecuteNonQueryAsync()));
        await using var reader = await command.ExecuteReaderAsync();
        Assert.Equal((false, "name"), (reader.HasRows, reader.GetName(0)));
    }

    [Theory]
    [OnBoth(CommandBehavior.SingleRow, 1)]
    [OnBoth(CommandBehavior.SchemaOnly, 0)]
    [OnBoth(CommandBehavior.SingleResult | CommandBehavior.SequentialAccess | CommandBehavior.KeyInfo, 3)]
    public void The_behavior_decides_how_many_rows_come(SourceKind kind, CommandBehavior behavior, int rows)
    {
        using var connection = shop.Open(kind);
        using var reader = connection.Command(Ids).ExecuteReader(behavior);

        Assert.Equal(typeof(int), reader.GetFieldType(0));
        Assert.Equal(Enumerable.Range(1, rows).Select(id => $"{id}"), reader.Rows());
    }

    [Fact]
    public void Asking_only_for_the_schema_runs_no_pipeline()
    {
        using var connection = shop.Open(SourceKind.Server);
        connection.Rows(Ids);
        using var log = new CommandLog(shop.Db);

        connection.Command(Ids).ExecuteReader(CommandBehavior.SchemaOnly).Dispose();
        connection.Rows(Ids);

        Assert.Equal(["aggregate"], log.Names);
    }

    [Theory]
    [OnBoth]
    public async Task A_reader_and_its_connection_can_close_each_other(SourceKind kind)
    {
        await using var connection = shop.Open(kind);
        var closings = 0;
        connection.StateChange += (_, _) => closings++;
        var plain = await connection.Command(Ids).ExecuteReaderAsync();
        var owner = await connection.Command(Ids).ExecuteReaderAsync(CommandBehavior.CloseConnection);

        await owner.DisposeAsync();

        Assert.Equal((ConnectionState.Closed, true, 1), (connection.State, plain.IsClosed, closings));
    }

    [Theory]
    [OnBoth]
    public void A_table_can_be_named_in_place_of_a_query(SourceKind kind)
    {
        using var connection = shop.Open(kind);
        using var command = new DocSqlCommand("items_tags", connection) { CommandType = CommandType.TableDirect };

        Assert.Equal(["1|0|hot", "1|1|leaf", "2|0|cold"], command.Rows().Order());
    }

    [Theory]
    [OnBoth]
    public void Several_readers_of_one_command_keep_their_own_places(SourceKind kind)
    {
        using var connection = shop.Open(kind);
        using var command = connection.Command("SELECT many__id + ? FROM many ORDER BY many__id", 0);
        using var first = command.ExecuteReader();
        command.Parameters[0].Value = 5;
        using var second = command.ExecuteReader();

        for (var i = 0; i < Shop.Many; i++)
        {
            Assert.True(first.Read() && second.Read());
            Assert.Equal((i, i + 5), (first.GetInt32(0), second.GetInt32(0)));
        }
    }

    [Theory]
    [OnBoth]
    public void A_failed_reader_never_looks_finished_and_the_connection_goes_on(SourceKind kind)
    {
        using var connection = shop.Open(kind);
        using var reader = connection.Command("SELECT many__id * 1000000 FROM many ORDER BY many__id").ExecuteReader();

        Shortcuts.Fails("22003", () => reader.Rows());

        Assert.Throws<InvalidOperationException>(() => reader.Read());
        Assert.Equal(["1", "2", "3"], connection.Rows(Ids));
    }
}
