using System.Data;
using System.Data.Common;
using DocSql.Tests.Pipelines;
using DocSql.Tests.Provider;

namespace DocSql.Tests.Modeling;

public sealed class ColumnSchemaTests(Bank bank) : IClassFixture<Bank>
{
    private const string Model = "create table accounts (client long<client> not null, balance decimal<eur> @sensitive)";

    [Theory]
    [OnBoth(CommandBehavior.Default)]
    [OnBoth(CommandBehavior.SchemaOnly)]
    public async Task Both_schemas_show_nullability_sensitivity_and_kind(SourceKind kind, CommandBehavior behavior)
    {
        await using var command = bank.Source(kind, Model, "Access=Full")
            .CreateCommand("SELECT client, balance, state, balance IS NULL FROM accounts");
        await using var reader = await command.ExecuteReaderAsync(behavior);
        (bool?, bool?, string?)[] expected =
            [(false, false, "client"), (true, true, "eur"), (true, false, null), (false, true, null)];

        Assert.Equal(expected, reader.GetSchemaTable()!.AsEnumerable().Select(row =>
            (row.Field<bool?>("AllowDBNull"), row.Field<bool?>("IsSensitive"), row.Field<string>("Kind"))));
        foreach (var columns in new[] { reader.GetColumnSchema(), await reader.GetColumnSchemaAsync() })
        {
            Assert.Equal(expected, columns.Select(each => (each.AllowDBNull, (bool?)each["IsSensitive"], (string?)each["Kind"])));
            Assert.Equal(("balance", 1, typeof(decimal)), (columns[1].ColumnName, columns[1].ColumnOrdinal, columns[1].DataType));
        }
    }

    [Fact]
    public void A_batch_without_a_result_has_no_columns()
    {
        using var command = bank.Source(SourceKind.Files, Model).CreateCommand("DECLARE n long");
        using var reader = command.ExecuteReader();

        Assert.Empty(reader.GetColumnSchema());
        Assert.False(reader.Read() || reader.NextResult());
    }

    [Theory]
    [InlineData("SELECT client FROM accounts WHERE state IS NOT NULL", "SELECT client FROM accounts")]
    [InlineData("SELECT MAX(IFNULL(state, 0)) FROM accounts", "SELECT MAX(state) FROM accounts")]
    public async Task NOT_NULL_removes_a_test_for_NULL_from_the_pipeline(string guarded, string bare)
    {
        var (loose, strict) = Sources();

        Assert.NotEqual(await loose.PipelineAsync(bare, []), await loose.PipelineAsync(guarded, []));
        Assert.Equal(await strict.PipelineAsync(bare, []), await strict.PipelineAsync(guarded, []));
    }

    [Theory]
    [InlineData("SELECT LENGTH(district) FROM accounts")]
    [InlineData("SELECT state > 1 FROM accounts")]
    public async Task NOT_NULL_removes_the_guard_of_a_function(string sql)
    {
        var (loose, strict) = Sources();

        Assert.Contains("null", $"{await loose.PipelineAsync(sql, [])}");
        Assert.DoesNotContain("null", $"{await strict.PipelineAsync(sql, [])}");
    }

    private (DocSqlDataSource Loose, DocSqlDataSource Strict) Sources() => (
        bank.Source(SourceKind.Server, "create table accounts"),
        bank.Source(SourceKind.Server, "create table accounts (state not null, district not null)"));
}
