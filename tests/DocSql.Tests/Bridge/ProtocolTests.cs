using DocSql.Tests.Engine;
using static DocSql.Tests.Bridge.WireClient;

namespace DocSql.Tests.Bridge;

/// <summary>The messages that PostgreSQL's manual prescribes, and what a client that breaks the protocol gets.</summary>
[Collection(nameof(Served))]
public sealed class ProtocolTests(Served served)
{
    private const string Three = "SELECT numbers__id FROM numbers WHERE numbers__id <= 3 ORDER BY 1";
    private const string Huge = "SELECT * FROM pages";

    [Theory]
    [InlineData(" ; ", "I, Z I")]
    [InlineData("SELECT 1; SHOW TimeZone; SELECT ';'", "T, D 1, C SELECT 1, T, D UTC, C SHOW, T, D ;, C SELECT 1, Z I")]
    [InlineData("SHOW TimeZone;\nSELECT '😀', x; SELECT 2", "T, D UTC, C SHOW, ERROR 42703 28, Z I")]
    [InlineData("BEGIN READ ONLY; SAVEPOINT a; RELEASE a", "C BEGIN, C SAVEPOINT, C RELEASE, Z T")]
    [InlineData("BEGIN SELECT 1", "ERROR 42601 1, Z I")]
    [InlineData("BEGIN; SAVEPOINT a; DECLARE c CURSOR FOR SELECT 1; ROLLBACK TO a; CLOSE c",
        "C BEGIN, C SAVEPOINT, C DECLARE CURSOR, C ROLLBACK, ERROR 34000, Z E")]
    [InlineData("BEGIN; DECLARE c CURSOR WITH HOLD FOR SELECT 1; ROLLBACK; CLOSE c",
        "C BEGIN, C DECLARE CURSOR, C ROLLBACK, ERROR 34000, Z I")]
    [InlineData("SAVEPOINT a", "ERROR 25P01, Z I")]
    [InlineData("SET application_name TO 'x'", "C SET, S application_name=x, Z I")]
    [InlineData("BEGIN; SET application_name = x; ROLLBACK", "C BEGIN, C SET, C ROLLBACK, Z I")]
    [InlineData("SET client_encoding = 'LATIN1'", "ERROR 0A000, Z I")]
    [InlineData("SET nothing = 1", "ERROR 42704, Z I")]
    [InlineData($"BEGIN; DECLARE c CURSOR FOR {Three}; MOVE c; FETCH 1 IN c; FETCH ALL c; COMMIT; FETCH c",
        "C BEGIN, C DECLARE CURSOR, C MOVE 1, T, D 2, C FETCH 1, T, D 3, C FETCH 1, C COMMIT, ERROR 34000, Z I")]
    [InlineData($"BEGIN; DECLARE c CURSOR WITH HOLD FOR {Three}; COMMIT; FETCH c; DISCARD ALL; FETCH c",
        "C BEGIN, C DECLARE CURSOR, C COMMIT, T, D 1, C FETCH 1, C DISCARD ALL, ERROR 34000, Z I")]
    [InlineData("DECLARE n integer; SET n := 2; IF n > 1 THEN SELECT n; END IF; SELECT n + 1",
        "T, D 2, C SELECT 1, T, D 3, C SELECT 1, Z I")]
    [InlineData($"SET statement_timeout = 50; {ClientTests.Endless}", "ERROR 57014, Z I")]
    public void A_simple_query_gets_its_replies(string sql, string expected)
    {
        using var client = Open(served.Port);
        var replies = client.Query(sql);

        Assert.Equal(
            expected, expected.Contains("57014") ? replies[replies.IndexOf("ERROR", StringComparison.Ordinal)..] : replies);
    }

    [Fact]
    public void An_error_ends_the_work_of_a_transaction_back_to_a_savepoint()
    {
        using var client = Open(served.Port);

        Assert.EndsWith("Z E", client.Query("BEGIN; SAVEPOINT a; SELECT x"));
        Assert.Equal("ERROR 25P02, Z E", client.Query("SELECT 1"));
        Assert.Equal("C ROLLBACK, T, D 1, C SELECT 1, Z T", client.Query("ROLLBACK TO a; SELECT 1"));
        Assert.EndsWith("Z E", client.Query("SELECT x"));
        Assert.Equal("C ROLLBACK, Z I", client.Query("COMMIT"));
    }

    [Theory]
    [InlineData(
        "SELECT 1 FROM kinds WHERE small = $1 AND words LIKE $2 AND instant < $3 AND flag = $4 LIMIT $5", "23 1043 1114 16 20")]
    [InlineData("SELECT $2, ratio * $1 FROM kinds WHERE large IN ($3, 1)", "701 1043 20")]
    [InlineData("SELECT 1 FROM kinds WHERE EXISTS (SELECT 1 FROM branches WHERE branches__id = $1)", "23")]
    public void An_untyped_parameter_takes_the_type_of_its_place(string sql, string types)
    {
        using var client = Open(served.Port);

        Assert.Equal($"1, t {types}, T, Z I", client.Parse(sql).Send('D', 'S', "").Sync());
    }

    [Fact]
    public void A_cursor_that_has_failed_does_not_pass_for_finished()
    {
        using var client = Open(served.Port);
        client.Query("DECLARE c CURSOR WITH HOLD FOR SELECT CAST(IIF(n = 2, 'x', '1') AS INTEGER) FROM generate_series(1, 3) n");

        Assert.Equal("T, D 1, ERROR 22018, Z I", client.Query("FETCH ALL c"));
        Assert.Equal("T, ERROR 55000, Z I", client.Query("FETCH ALL c"));
    }

    [Theory]
    [InlineData("timestamp", "10")]
    [InlineData("timestamptz", "08")]
    public void Only_a_timestamp_with_a_zone_heeds_one(string type, string hour)
    {
        using var client = Open(served.Port);

        Assert.Contains($"D 2020-01-01 {hour}:00:00,",
            client.Parse($"SELECT $1::{type}").Bind(values: "2020-01-01 10:00:00+02").Execute().Sync());
    }

    [Fact]
    public async Task Silent_sockets_shut_nobody_out()
    {
        var port = await served.StartAsync(served.Options with { MaxConnections = 1 });
        var silent = Enumerable.Range(0, 120).Select(_ => new WireClient(port)).ToList();
        using var client = Open(port);

        Assert.Equal("closed", silent[0].Replies());
        silent.ForEach(each => each.Dispose());
    }

    [Fact]
    public void Portals_take_turns_within_their_limits()
    {
        using var client = Open(served.Port);
        client.Query("BEGIN");

        Assert.Equal(
            "1, 2, 2, D 1, D 2, s, D 1, s, Z T", client.Parse(Three, "s").Bind("a", "s").Bind("b", "s").Execute("a", 2)
                .Execute("b", 1).Sync());
        Assert.Equal("D 3, C SELECT 1, 3, ERROR 34000, Z E", client.Execute("a", 2).Send('C', 'P', "b").Execute("b").Sync());
    }

    [Fact]
    public void After_an_error_all_up_to_the_next_sync_is_passed_over()
    {
        using var client = Open(served.Port);
        client.Parse("SELECT $1 + 1").Bind(values: "x").Execute().Parse("SELECT 2").Bind().Execute().Send('S');
        client.Parse("SELECT 3").Bind().Execute().Send('S');

        Assert.Equal("1, ERROR 22018, Z I", client.Replies());
        Assert.Equal("1, 2, D 3, C SELECT 1, Z I", client.Replies());
        Assert.Equal("ERROR 08P01, Z I", client.Bind(values: "too many").Sync());
        Assert.Equal("ERROR 26000, Z I", client.Bind(statement: "none").Sync());
        Assert.Equal("ERROR 22021, Z I", client.Send('Q', new byte[] { 0xFF, 0 }).Replies());
    }

    [Theory]
    [InlineData("5100000003", "08P01")]
    [InlineData("51FFFFFFFF", "08P01")]
    [InlineData("517FFFFFFF", "54000")]
    [InlineData("510000000541", "08P01")]
    [InlineData("5100000007410041", "08P01")]
    [InlineData("4200000008000000FF", "08P01")]
    [InlineData("420000000E0000000000017FFFFFFF", "08P01")]
    [InlineData("44000000065800", "08P01")]
    [InlineData("0100000004", "08P01")]
    public void A_malformed_message_ends_that_connection_alone(string hex, string sqlState)
    {
        using WireClient client = Open(served.Port), other = Open(served.Port);

        Assert.Equal($"FATAL {sqlState}, closed", client.Raw(Convert.FromHexString(hex)).Replies());
        Assert.Equal("T, D 1, C SELECT 1, Z I", other.Query("SELECT 1"));
    }

    [Fact]
    public void Damaged_messages_never_show_a_bug()
    {
        var random = new Random(6);
        (char Type, byte[] Body)[] messages =
        [
            ('P', Bytes("", "SELECT $1, $2, $3", (short)3, 1700, 1007, 1186)),
            ('B', Bytes("", "", (short)1, (short)1, (short)3, 10, (short)1, (short)0, 0, (short)7, 28, 1, 0, 23, 1, 1, 4, 9, 16,
                0, 0, 1, 0, (short)1, (short)1)),
            ('D', Bytes('P', "")),
            ('E', Bytes("", 1)),
        ];
        foreach (var damaged in Enumerable.Range(0, 200).Select(round => round % 8 is < 4 and var at ? at : 1))
        {
            using var client = Open(served.Port);
            var all = messages.Select(message => Bytes(message.Body)).ToList();
            all[damaged][random.Next(all[damaged].Length)] = (byte)random.GetItems([0, 1, 127, 128, 255], 1)[0];
            client.Raw([.. messages.Zip(all, (message, body) => Bytes(message.Type, body.Length + 4, body)), 'S', 4]);

            Assert.DoesNotContain("XX000", client.Replies());
        }
    }

    [Theory]
    [InlineData("474554202F20485454502F312E31", "FATAL 08P01, closed")]
    [InlineData("0000000800020000", "FATAL 0A000, closed")]
    [InlineData("0000000C0003000075736572", "FATAL 08P01, closed")]
    [InlineData("00000009000300000051000000064100", "R, FATAL 08P01, closed")]
    [InlineData("00000009000300020051000000064100", "v, R, FATAL 08P01, closed")]
    public void Nothing_is_run_before_a_login(string hex, string expected)
    {
        using var client = new WireClient(served.Port);

        Assert.Equal(expected, client.Raw(Convert.FromHexString(hex)).Replies());
    }

    [Fact]
    public async Task A_client_that_falls_silent_is_dropped_with_its_cursors()
    {
        var brief = TimeSpan.FromSeconds(2);
        var port = await served.StartAsync(served.Options with { IdleTimeout = brief });
        using WireClient halfway = Open(port), deaf = Open(port);
        using var stranger = new WireClient(await served.StartAsync(served.Options with { LoginTimeout = brief }));

        halfway.Send('Q', $"DECLARE c CURSOR WITH HOLD FOR {Huge}; MOVE c").Raw('Q', 100, "SELECT");
        deaf.Send('Q', Huge).Next();

        Assert.EndsWith("Z I", halfway.Replies());
        Assert.Equal("FATAL 57P05, closed", halfway.Replies());
        Assert.Equal("FATAL 57P05, closed", stranger.Raw(100).Replies());
        await Eventually.EqualAsync(0, served.Db.OpenCursorsAsync);
    }

    [Fact]
    public async Task A_client_that_does_not_read_holds_its_query_back_and_one_that_vanishes_leaves_nothing()
    {
        using (var client = Open(served.Port))
        {
            client.Send('Q', Huge).Next();
            await Task.Delay(500);
            Assert.Equal(1, await served.Db.OpenCursorsAsync());
        }

        await Eventually.EqualAsync(0, served.Db.OpenCursorsAsync);
    }

    [Fact]
    public async Task Only_the_right_secret_cancels_and_so_does_leaving()
    {
        void Cancel(byte[] key)
        {
            using var request = new WireClient(served.Port);
            Assert.Equal("closed", request.Untyped(80_877_102, key).Replies());
        }

        using (var client = Open(served.Port))
        {
            client.Send('Q', Huge).Next();
            Cancel([.. client.Key[..^1], (byte)~client.Key[^1]]);
            Assert.EndsWith($"C SELECT {Served.Pages}, Z I", client.Replies());

            client.Send('Q', Huge).Next();
            Cancel(client.Key);
            Assert.EndsWith("ERROR 57014, Z I", client.Replies());

            client.Send('Q', ClientTests.Endless);
            await Task.Delay(300);
        }

        await Eventually.EqualAsync(0, served.Db.RunningCommandsAsync);
        await Eventually.EqualAsync(0, served.Db.OpenCursorsAsync);
    }
}
