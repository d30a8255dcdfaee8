using System.Data;
using Dapper;
using DocSql.Tests.Provider;
using static DocSql.Tests.Provider.Shortcuts;

namespace DocSql.Tests.Modeling;

public sealed class BatchTests(Bank bank) : IClassFixture<Bank>
{
    private const string Model = """
        create table accounts (balance decimal<eur> @sensitive);
        create proc survey(district_ text not null, out n long, out total decimal<eur> @sensitive)
        begin
          select client from accounts where district = district_ order by client;
          select code from districts order by code;
          set n := (select count(*) from accounts where district = district_);
          set total := (select sum(balance) from accounts where district = district_);
        end;
        create proc grow(inout "the size" long) begin set "the size" := "the size" * 1000; end;
        """;

    [Theory]
    [OnBoth]
    public async Task NextResult_goes_through_the_results_read_or_not(SourceKind kind)
    {
        await using var command = bank.Source(kind, Model).CreateCommand("""
            SELECT client FROM accounts; DECLARE n long; SELECT code FROM districts WHERE false;
            SET n := (SELECT COUNT(*) FROM accounts); IF n = 3 THEN SELECT n, 'x'; ELSE SELECT 0; END IF; SET n := 0;
            """);
        await using var reader = await command.ExecuteReaderAsync();

        Assert.True(await reader.ReadAsync());
        Assert.True(await reader.NextResultAsync());
        Assert.Equal(("code", false), (reader.GetName(0), reader.HasRows));
        Assert.True(reader.NextResult());
        Assert.Equal(["3|x"], reader.Rows());
        Assert.False(reader.NextResult() || reader.NextResult() || reader.Read());
        Assert.Equal(0, reader.FieldCount);
    }

    [Theory]
    [OnBoth]
    public void A_failure_ends_the_batch_and_sets_no_output(SourceKind kind)
    {
        using var connection = bank.Source(kind, Model).OpenConnection();
        using var command = connection.Command("SET @n := 1; SELECT 1; SELECT CAST(code AS integer) FROM districts; SELECT 2");
        var n = Add(command, "n", ParameterDirection.InputOutput, 0);

        using (var reader = command.ExecuteReader())
        {
            Fails("22018", () => reader.NextResult());
            Assert.Throws<InvalidOperationException>(() => reader.NextResult());
        }

        Fails("22018", () => command.ExecuteNonQuery());
        Assert.Equal(0, n.Value);
    }

    [Theory]
    [OnBoth]
    public void Outputs_are_set_however_the_command_is_run(SourceKind kind)
    {
        using var connection = bank.Source(kind, Model).OpenConnection();
        using var command = connection.Command("SELECT 1; SELECT 2; SET @n := @n + (SELECT COUNT(*) FROM accounts)");
        var n = Add(command, "@N", ParameterDirection.InputOutput, 10);

        command.ExecuteNonQuery();
        Assert.Equal(13L, n.Value);
        Assert.Equal(1, command.ExecuteScalar());
        Assert.Equal(16L, n.Value);
        command.ExecuteReader(CommandBehavior.SingleResult).Dispose();
        Assert.Equal(19L, n.Value);
    }

    [Fact]
    public void An_output_starts_as_NULL_and_takes_its_DbType()
    {
        using var connection = bank.Source(SourceKind.Files, Model).OpenConnection();
        using var command = connection.Command("SET @a := @a + 1; SET @b := @c; SET @c := 0");
        var (a, b) = (Add(command, "a", ParameterDirection.Output, 5), Add(command, "b", ParameterDirection.Output));
        var c = Add(command, "c", ParameterDirection.Input, 7L);
        b.DbType = DbType.Int16;

        command.ExecuteNonQuery();
        Assert.Equal([DBNull.Value, (short)7, 7L], [a.Value, b.Value, c.Value]);

        c.Value = 70_000L;
        Fails("22018", () => command.ExecuteNonQuery());
    }

    [Theory]
    [InlineData("SET @x := (SELECT COUNT(balance) FROM accounts)")]
    [InlineData("SET @x := 0L; SELECT @x; SET @x := (SELECT COUNT(balance) FROM accounts)")]
    [InlineData("SET @x := 0L; IF (SELECT MAX(balance) FROM accounts) > 9 THEN SET @x := 2; END IF")]
    public void A_sensitive_output_is_for_Full_alone(string sql)
    {
        using var plain = bank.Source(SourceKind.Files, Model).CreateCommand(sql);
        using var full = bank.Source(SourceKind.Files, Model, "Access=Full").CreateCommand(sql);
        var (hidden, shown) = (Add(plain, "x", ParameterDirection.Output), Add(full, "x", ParameterDirection.Output));

        Assert.Contains("accounts.balance", Fails("42501", () => plain.ExecuteNonQuery()).Message);
        full.ExecuteNonQuery();

        Assert.Equal([null, 2L], [hidden.Value, shown.Value]);
    }

    [Theory]
    [OnBoth]
    public void A_stored_procedure_takes_its_parameters_by_name(SourceKind kind)
    {
        using var command = Procedure(bank.Source(kind, Model, "Access=Full"), "SURVEY");
        var (total, n) = (Add(command, "@total", ParameterDirection.Output), Add(command, "N", ParameterDirection.Output));
        command.Parameters.AddWithValue("district_", "N");

        Assert.Equal(["11", "12"], command.Rows());
        Assert.Equal([2L, 154005.50m], [n.Value, total.Value]);
    }

    [Fact]
    public void Or_by_position()
    {
        using var command = Procedure(bank.Source(SourceKind.Files, Model), "grow");
        var size = Add(command, "", ParameterDirection.InputOutput, 4);

        Assert.Null(command.ExecuteScalar());
        Assert.Equal(4000L, size.Value);
    }

    [Theory]
    [OnBoth]
    public void A_sensitive_OUT_parameter_can_be_left_out(SourceKind kind)
    {
        using var command = Procedure(bank.Source(kind, Model), "survey");
        command.Parameters.AddWithValue("district_", "S");
        var n = Add(command, "n", ParameterDirection.Output);
        command.ExecuteNonQuery();
        Assert.Equal(1L, n.Value);

        Add(command, "total", ParameterDirection.Output);
        Assert.Contains("The parameter @total is sensitive", Fails("42501", () => command.ExecuteNonQuery()).Message);
    }

    [Theory]
    [InlineData("42883", "survy", "district_", "N")]
    [InlineData("42883", "survey('N'); SELECT 1", "district_", "N")]
    [InlineData("42P02", "survey", "district", "N")]
    [InlineData("42P02", "survey", "n", 1)]
    [InlineData("42804", "survey", "district_", 1)]
    [InlineData("42804", "survey", "district_", null)]
    public void A_call_that_does_not_fit_is_refused(string sqlState, string name, string parameter, object? value)
    {
        using var command = Procedure(bank.Source(SourceKind.Files, Model), name);
        command.Parameters.AddWithValue(parameter, value);

        Fails(sqlState, () => command.ExecuteNonQuery());
    }

    [Theory]
    [OnBoth]
    public async Task Dapper_reads_the_results_and_the_outputs(SourceKind kind)
    {
        await using var connection = bank.Source(kind, Model).CreateConnection();
        var parameters = new DynamicParameters(new { district_ = "N" });
        parameters.Add("n", dbType: DbType.Int32, direction: ParameterDirection.Output);

        using (var results = await connection.QueryMultipleAsync("survey", parameters, commandType: CommandType.StoredProcedure))
        {
            Assert.Equal([11, 12], results.Read<int>());
            Assert.Equal(["N", "S"], results.Read<string>());
        }

        Assert.Equal(2, parameters.Get<int>("n"));
        Assert.Equal([13], connection.Query<int>("survey", new { district_ = "S" }, commandType: CommandType.StoredProcedure));
    }

    private static DocSqlCommand Procedure(DocSqlDataSource source, string name)
    {
        var command = source.CreateCommand(name);
        command.CommandType = CommandType.StoredProcedure;
        return command;
    }

    private static DocSqlParameter Add(DocSqlCommand command, string name, ParameterDirection direction, object? value = null)
    {
        var parameter = new DocSqlParameter(name, value) { Direction = direction };
        command.Parameters.Add(parameter);
        return parameter;
    }
}
