using System.Data.Common;
using DocSql.Tests.Engine;
using Npgsql;
using static DocSql.Tests.Bridge.Clients;
using static DocSql.Tests.Bridge.Served;

namespace DocSql.Tests.Bridge;

/// <summary>What real drivers do, as programs use them.</summary>
[Collection(nameof(Served))]
public sealed class ClientTests(Served served)
{
    // It takes far longer than any test waits, and holds no rows.
    public const string Endless = "SELECT count(*) FROM numbers a, numbers b WHERE a.numbers__id + b.numbers__id < 0";

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Clients))]
    public async Task A_long_result_arrives_whole_and_one_that_is_left_leaves_no_cursor(Client client)
    {
        using var connection = served.Open(client);

        Assert.Equal(
            Enumerable.Range(1, Numbers).Select(n => $"{n}"), connection.Query("SELECT numbers__id FROM numbers ORDER BY 1"));
        using (var command = connection.Ask("SELECT * FROM pages WHERE words <> ?", "y"))
        using (var reader = command.ExecuteReader())
            Assert.True(reader.Read());
        await Eventually.EqualAsync(0, served.Db.OpenCursorsAsync);
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Clients))]
    public void A_prepared_command_runs_again_with_other_values(Client client)
    {
        using var connection = served.Open(client);
        using var command = connection.Ask("SELECT sum(numbers__id) FROM numbers WHERE numbers__id BETWEEN ? AND ? + 1", 1, 1);
        foreach (DbParameter parameter in command.Parameters)
            parameter.DbType = System.Data.DbType.Int32;
        command.Prepare();

        foreach (var last in Enumerable.Range(1, 8))
        {
            command.Parameters[1].Value = last;
            Assert.Equal((last + 1L) * (last + 2) / 2, command.ExecuteScalar());
        }
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Clients))]
    public void An_error_has_its_code_and_leaves_the_connection_usable(Client client)
    {
        using var connection = served.Open(client, Clerk);

        Assert.Contains("Did you mean \"name\"?", Refuses("42703", () => connection.Query("SELECT nme FROM branches")));
        Refuses("25006", () => connection.Query("DELETE FROM branches"));
        Refuses("42501", () => connection.Query("SELECT secret FROM kinds"));
        Assert.Equal(["8"], connection.Query("SELECT count(*) FROM branches"));
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Clients))]
    public void A_transaction_reads(Client client)
    {
        using var connection = served.Open(client);
        using var transaction = connection.BeginTransaction();
        using var command = connection.Ask("SELECT count(*) FROM branches");
        command.Transaction = transaction;

        Assert.Equal(8L, command.ExecuteScalar());
        transaction.Commit();
    }

    [Theory]
    [InlineData(Client.Npgsql)]
    [InlineData(Client.Npgsql4)]
    public void A_pooled_connection_comes_back_as_new(Client client)
    {
        List<string> Once(string sql)
        {
            using var connection = client.Open(served.Port, Owner, Password, "Maximum Pool Size=1");
            return connection.Query(sql);
        }

        var first = Once("SET statement_timeout = '1min'; SELECT pg_backend_pid()");

        Assert.Equal([$"{first[0]}|0"], Once("SELECT pg_backend_pid(), current_setting('statement_timeout')"));
    }

    [Theory]
    [InlineData("{fn UCASE('a')}", "A")]
    [InlineData("{fn CONCAT('a', 'b')}", "ab")]
    [InlineData("{fn LOCATE('b', 'abc')}", "2")]
    [InlineData("{fn SUBSTRING('abcd', 2, 2)}", "bc")]
    [InlineData("{fn LENGTH('a😀c')}", "3")]
    [InlineData("{fn IFNULL(NULL, 4)}", "4")]
    [InlineData("{fn MOD(7, 4)}", "3")]
    [InlineData("{fn CEILING(1.5)}", "2")]
    [InlineData("{fn DAYOFWEEK({d '2024-03-03'})}", "1")]
    [InlineData("{fn QUARTER({ts '2024-05-03 01:02:03'})}", "2")]
    [InlineData("{fn TIMESTAMPADD(SQL_TSI_MONTH, 1, {ts '2024-01-31 01:02:03'})}", "2024-02-29T01:02:03")]
    [InlineData("{fn TIMESTAMPADD(SQL_TSI_DAY, -1, {ts '2024-01-01 01:02:03'})}", "2023-12-31T01:02:03")]
    public void Odbcs_escapes_mean_what_odbc_says(string expression, string expected)
    {
        using var connection = served.Open(Client.Odbc);

        Assert.Equal([expected], connection.Query($"SELECT {expression}"));
    }

    [Fact]
    public void Odbc_may_put_parameters_anywhere()
    {
        using var connection = served.Open(Client.Odbc);

        Assert.Equal(["1|7", "2|0"], connection.Query(
            """
            select "ITBL"."kinds__id", sum(case when "ITBL"."flag" = ? then ? else ? end) as "C1"
            from "any"."public"."kinds" as "ITBL" group by "ITBL"."kinds__id" order by 1 limit ?
            """,
            true, 7, 0, 5));
    }

    [Fact]
    public async Task A_cancel_request_stops_the_query_on_the_server_too()
    {
        using var connection = served.Open(Client.Npgsql);
        using var command = connection.Ask(Endless);
        var running = command.ExecuteScalarAsync();
        while (await Task.WhenAny(running, Task.Delay(200)) != running)
            command.Cancel();

        var error = await Assert.ThrowsAsync<OperationCanceledException>(() => running);

        Assert.Equal("57014", Assert.IsType<PostgresException>(error.InnerException).SqlState);
        Assert.Equal(["1"], connection.Query("SELECT 1"));
        await Eventually.EqualAsync(0, served.Db.RunningCommandsAsync);
    }

    [Fact]
    public void A_notice_reaches_the_client()
    {
        using var connection = (NpgsqlConnection)served.Open(Client.Npgsql, Analyst);
        List<string> notices = [];
        connection.Notice += (_, notice) => notices.Add(notice.Notice.MessageText);

        connection.Query("SELECT count(*) FROM accounts WHERE age BETWEEN 21 AND 29");

        Assert.Equal(["The range was aligned to 20 <= age < 30."], notices);
    }

    [Fact]
    public async Task A_hundred_clients_at_once_get_their_own_answers()
    {
        await using var source = NpgsqlDataSource.Create(
            $"Host=127.0.0.1;Port={served.Port};Username={Owner};Password={Password};Timeout=120;"
                + "Command Timeout=120;Pooling=false;GSS Encryption Mode=Disable");
        var connections = await Task.WhenAll(Enumerable.Range(0, 100).Select(_ => source.OpenConnectionAsync().AsTask()));

        await Task.WhenAll(connections.Select(async (connection, at) =>
        {
            await using (connection)
            {
                foreach (var last in new long[] { at + 1, 10 * at + 7, 200 - at })
                {
                    await using var command = connection.Ask("SELECT sum(numbers__id) FROM numbers WHERE numbers__id <= ?", last);
                    Assert.Equal(last * (last + 1) / 2, await command.ExecuteScalarAsync());
                }
            }
        }));
    }
}
