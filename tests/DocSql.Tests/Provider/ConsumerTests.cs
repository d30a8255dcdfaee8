using System.Data;
using System.Data.Common;
using Dapper;

namespace DocSql.Tests.Provider;

/// <summary>The provider as DataTable, DataAdapter and Dapper use it.</summary>
public sealed class ConsumerTests(Shop shop) : IClassFixture<Shop>
{
    [Theory]
    [OnBoth]
    public async Task The_schema_describes_each_column(SourceKind kind)
    {
        using var connection = shop.Open(kind);
        using var command = connection.Command("SELECT items__id, name AS label, stock + 1L AS more FROM items");
        using var reader = command.ExecuteReader(CommandBehavior.KeyInfo | CommandBehavior.SchemaOnly);

        Assert.Equal(
            [
                "0 items__id Int32 INTEGER items.items__id null=False key=True aliased=False expression=False",
                "1 label String VARCHAR items.name null=True key=False aliased=True expression=False",
                "2 more Int64 BIGINT . null=True key=False aliased=False expression=True",
            ],
            reader.GetColumnSchema().Select(c => $"{c.ColumnOrdinal} {c.ColumnName} {c.DataType!.Name} {c.DataTypeName} "
                + $"{c.BaseTableName}.{c.BaseColumnName} null={c.AllowDBNull} key={c.IsKey} "
                + $"aliased={c.IsAliased} expression={c.IsExpression}"));
        Assert.Equal(3, (await reader.GetColumnSchemaAsync()).Count);
        Assert.Equal(19, reader.GetSchemaTable()!.Rows[2][SchemaTableColumn.NumericPrecision]);
    }

    [Theory]
    [OnBoth("SELECT * FROM items", 3)]
    [OnBoth("SELECT name, name FROM items", 3)]
    [OnBoth("SELECT items__id FROM items_tags", 3)]
    [OnBoth("SELECT * FROM items JOIN items_tags USING (items__id)", 3)]
    [OnBoth("SELECT i.items__id, tags_index_lvl_0 FROM items i LEFT JOIN items_tags t ON i.items__id = t.items__id", 4)]
    [OnBoth("SELECT a.items__id FROM items a, items b", 9)]
    [OnBoth("SELECT max(items__id), NULL FROM items WHERE stock < 0", 1)]
    public void A_DataTable_loses_no_row_and_breaks_no_constraint(SourceKind kind, string sql, int rows)
    {
        using var connection = shop.Open(kind);

        Assert.All([CommandBehavior.Default, CommandBehavior.KeyInfo], behavior =>
        {
            using var table = new DataTable();
            table.Load(connection.Command(sql).ExecuteReader(behavior));
            Assert.Equal(rows, table.Rows.Count);
        });
    }

    [Theory]
    [OnBoth]
    public void An_adapter_opens_the_connection_and_learns_the_key(SourceKind kind)
    {
        using var connection = new DocSqlConnection(shop.Db.ConnectionString(kind));
        using var adapter = new DocSqlDataAdapter("SELECT * FROM items_tags", connection);
        using var table = new DataTable();

        adapter.FillSchema(table, SchemaType.Source);
        adapter.Fill(table);

        Assert.Equal(["items__id", "tags_index_lvl_0"], table.PrimaryKey.Select(column => column.ColumnName));
        Assert.Equal((3, "leaf"), (table.Rows.Count, table.Rows.Find([1, 1L])!["value"]));
        Assert.Equal(ConnectionState.Closed, connection.State);
    }

    [Theory]
    [OnBoth]
    public async Task Dapper_maps_rows_and_parameters(SourceKind kind)
    {
        await using var connection = new DocSqlConnection(shop.Db.ConnectionString(kind));
        const string sql = "SELECT name, stock, price, added FROM items WHERE items__id IN @ids ORDER BY items__id";
        var added = new DateTime(2024, 5, 6, 7, 8, 9, 123);
        int[] ids = [1, 3];
        Item[] expected = [new("tea", 7, 1.5m, added), new(null, null, null, null)];

        Assert.Equal(expected, connection.Query<Item>(sql, new { ids }));
        Assert.Equal(expected, await connection.QueryAsync<Item>(sql, new { ids }));
        Assert.Equal(expected, await connection.QueryUnbufferedAsync<Item>(sql, new { ids }).ToListAsync());
        Assert.Equal(300, (int)connection.QuerySingle("SELECT * FROM items WHERE name = @name", new { name = "Tea" }).stock);
        Assert.Equal(0, await connection.QueryFirstAsync<int>("SELECT many__id FROM many ORDER BY 1"));
        Assert.Equal(1, connection.ExecuteScalar<int>(
            "SELECT count(*) FROM items WHERE code = @code AND added = @added AND price > @price AND @none IS NULL",
            new { code = new Guid("00112233-4455-6677-8899-aabbccddeeff"), added, price = 1.4m, none = (int?)null }));
        Assert.Equal(ConnectionState.Closed, connection.State);
    }

    private sealed record Item(string? Name, int? Stock, decimal? Price, DateTime? Added);
}
