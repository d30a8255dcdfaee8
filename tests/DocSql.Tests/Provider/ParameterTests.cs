using System.Data;
using DocSql.Tests.Engine;
using MongoDB.Bson;

namespace DocSql.Tests.Provider;

public sealed class ParameterTests(Shop shop) : IClassFixture<Shop>
{
    private static readonly DateTime Added = new(2024, 5, 6, 7, 8, 9, 123, DateTimeKind.Utc);
    private static readonly byte[] Photo = [1, 2, 3];

    [Fact]
    public void Each_CLR_type_comes_back_as_that_of_its_SQL_type()
    {
        (object? Given, object Read)[] cases =
        [
            (null, DBNull.Value), (DBNull.Value, DBNull.Value), (true, true), (sbyte.MinValue, sbyte.MinValue),
            (byte.MaxValue, (short)255), (short.MinValue, short.MinValue), (ushort.MaxValue, 65535), (int.MinValue, int.MinValue),
            (uint.MaxValue, 4294967295L), (long.MinValue, long.MinValue), (ulong.MaxValue, 18446744073709551615m),
            ((Half)0.5, 0.5), (0.25f, 0.25), (double.NaN, double.NaN), (double.Epsilon, double.Epsilon),
            (decimal.MaxValue, decimal.MaxValue), (new Decimal128(1.5m), 1.5m), ("é😀\0", "é😀\0"), ("", ""), ('x', "x"),
            ("ab".ToCharArray(), "ab"), (Guid.AllBitsSet, "ffffffff-ffff-ffff-ffff-ffffffffffff"),
            (ObjectId.Empty, new string('0', 24)), (Photo, Photo), (Photo.AsMemory(), Photo),
            (new ReadOnlyMemory<byte>(Photo), Photo), (new ArraySegment<byte>(Photo, 1, 2), Photo[1..]),
            (Added.AddTicks(9999), Added), (DateTime.MinValue, DateTime.MinValue), (Added.ToLocalTime(), Added),
            (new DateTimeOffset(Added).ToOffset(TimeSpan.FromHours(5)), Added), (DateOnly.FromDateTime(Added), Added.Date),
            (TimeOnly.FromDateTime(Added), Added.TimeOfDay), (Added.TimeOfDay, Added.TimeOfDay), (DayOfWeek.Friday, 5),
        ];
        using var connection = shop.Open(SourceKind.Files);

        Assert.All(cases, each => Assert.Equal(each.Read, connection.Command("SELECT ?", [each.Given]).ExecuteScalar()));
    }

    [Theory]
    [OnBoth]
    public void Each_CLR_type_finds_its_stored_value(SourceKind kind)
    {
        object[] sevens = [(sbyte)7, (byte)7, (short)7, (ushort)7, 7, 7u, 7L, 7ul, 7f, 7d, 7m, new Decimal128(7), "7"];
        (string Column, object Value)[] cases =
        [
            .. sevens.Select(seven => ("stock", seven)), ("name", "tea"), ("sold", 9007199254740993), ("weight", 0.25f),
            ("price * 2", 3m), ("fresh", true), ("added", Added),
            ("added", DateTime.SpecifyKind(Added, DateTimeKind.Unspecified)),
            ("added", new DateTimeOffset(Added).ToOffset(TimeSpan.FromHours(-9))), ("added", "2024-05-06 07:08:09.123"),
            ("CAST(added AS DATE)", DateOnly.FromDateTime(Added)), ("CAST(added AS TIME)", TimeOnly.FromDateTime(Added)),
            ("photo", Photo), ("maker", new ObjectId("0123456789abcdef01234567")), ("maker", "0123456789abcdef01234567"),
            ("code", new Guid("00112233-4455-6677-8899-aabbccddeeff")),
        ];
        using var connection = shop.Open(kind);

        Assert.All(cases, each =>
            Assert.Equal(["1"], connection.Rows($"SELECT items__id FROM items WHERE {each.Column} = ?", each.Value)));
    }

    [Theory]
    [OnBoth("@low", "@HIGH")]
    [OnBoth("?", "?")]
    [OnBoth("$1", "$2")]
    public void Parameters_are_named_or_positional(SourceKind kind, string low, string high)
    {
        using var connection = shop.Open(kind);
        using var command = connection.Command(
            $"SELECT '?', many__id /* @x ? */ FROM many WHERE many__id BETWEEN {low} AND {high} ORDER BY 2 -- $3");
        command.Parameters.AddWithValue("low", 4);
        command.Parameters.AddWithValue("@high", 5);

        Assert.Equal(["?|4", "?|5"], command.Rows());
    }

    [Theory]
    [OnBoth]
    public void A_parameter_may_be_used_twice_and_may_page(SourceKind kind)
    {
        using var connection = shop.Open(kind);

        Assert.Equal(["3", "4"], connection.Rows("SELECT many__id FROM many ORDER BY 1 LIMIT $2 OFFSET $1 + $2", 1, 2));
    }

    [Theory]
    [InlineData("SELECT @absent")]
    [InlineData("SELECT ?, ?")]
    [InlineData("SELECT $2")]
    public void A_parameter_with_no_value_is_reported_at_its_place(string sql)
    {
        using var connection = shop.Open(SourceKind.Files);

        var error = Shortcuts.Fails("42P02", () => connection.Rows(sql, 1));

        Assert.Equal((1, sql.LastIndexOf(' ') + 2), (error.Line, error.Column));
    }

    [Theory]
    [InlineData("SELECT $0")]
    [InlineData("SELECT $99999999999")]
    public void A_position_that_cannot_be_is_an_error_in_the_SQL(string sql)
    {
        using var connection = shop.Open(SourceKind.Files);

        Assert.StartsWith("42", Assert.Throws<DocSqlException>(() => connection.Rows(sql, 1)).SqlState);
    }

    [Fact]
    public void A_value_that_SQL_cannot_hold_is_refused()
    {
        using var connection = shop.Open(SourceKind.Files);

        Shortcuts.Fails("42804", () => connection.Rows("SELECT ?", new BsonDocument("$ne", 1)));
        Shortcuts.Fails("22021", () => connection.Rows("SELECT ?", "\ud83d"));
    }

    [Fact]
    public void A_DbType_casts_the_value()
    {
        using var connection = shop.Open(SourceKind.Files);
        using var command = connection.Command("SELECT ?", "42");
        var parameter = command.Parameters[0];

        parameter.DbType = DbType.Int64;
        Assert.Equal(42L, command.ExecuteScalar());

        parameter.Value = "private";
        Assert.DoesNotContain("private", Shortcuts.Fails("22018", () => command.ExecuteScalar()).ToString());

        parameter.Value = null;
        using (var reader = command.ExecuteReader())
            Assert.Equal(typeof(long), reader.GetFieldType(0));

        parameter.ResetDbType();
        parameter.Value = 1.5;
        Assert.Equal((DbType.Double, 1.5), (parameter.DbType, command.ExecuteScalar()));
    }

    [Theory]
    [OnBoth]
    public async Task Text_that_looks_like_code_stays_data(SourceKind kind)
    {
        string[] texts =
        [
            "' OR '1'='1", "'; DROP TABLE t; --", "$s", "$$ROOT", "$", """{"$ne":null}""", """{"$where":"true"}""", ".*", "/.*/",
            "@p", "?", "\\", "a\nb", "docsql:22003:",
        ];
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("t", texts.Select((text, i) => new BsonDocument { ["_id"] = i, ["s"] = text }));
        using var source = db.Source(kind);

        Assert.All(texts, (text, i) =>
        {
            Assert.Equal([$"{i}|{text}|{text}{text}"], source.Rows("SELECT t__id, $1, s || $1 FROM t WHERE s = $1", text));
            Assert.Equal([$"{i}"], source.Rows("SELECT t__id FROM t WHERE s || '' IN (?, 'none')", text));
            Assert.Equal([$"{i}"], source.Rows("SELECT t__id FROM t WHERE s LIKE ? ESCAPE '!'", text));
            Assert.Equal([$"{text}|1"], source.Rows("SELECT max(CASE s WHEN $1 THEN $1 END), count(DISTINCT $1) FROM t", text));
        });
    }

    [Theory]
    [OnBoth]
    public void A_cached_plan_follows_the_values_and_the_types_of_its_parameters(SourceKind kind)
    {
        (object? Value, int Rows)[] cases =
        [
            (3, 3), (5, 5), (2.5, 3), (null, 0), (long.MaxValue, Shop.Many), (-1, 0), ("4", 4), ("4.5", 5), (1.1m, 2),
            ((short)6, 6), ((sbyte)7, 7), (true, 1),
        ];
        using var connection = shop.Open(kind);
        using var command = connection.Command("SELECT count(*) FROM many WHERE many__id < ?", 0);
        command.Prepare();

        Assert.All(cases.Concat(Enumerable.Reverse(cases)), each =>
        {
            command.Parameters[0].Value = each.Value;
            Assert.Equal((long)each.Rows, command.ExecuteScalar());
        });
    }

    [Theory]
    [OnBoth]
    public Task Threads_that_share_a_plan_keep_their_own_values(SourceKind kind) =>
        Parallel.ForAsync(0, 100, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (i, token) =>
        {
            await using var connection = shop.Open(kind);
            await using var command = connection.Command("SELECT many__id + $1 FROM many WHERE many__id = $1", i);
            Assert.Equal(2 * i, await command.ExecuteScalarAsync(token));
        });

    [Fact]
    public void The_collection_finds_a_name_in_any_spelling()
    {
        using var command = new DocSqlCommand();
        var parameters = command.Parameters;
        var (lower, upper) = (parameters.AddWithValue("@a", 1), parameters.AddWithValue("A", 2));
        parameters.Insert(0, new DocSqlParameter("b", 3));

        Assert.Equal([lower, upper, parameters[0]], [parameters["a"], parameters["@A"], parameters["@B"]]);
        Assert.Throws<IndexOutOfRangeException>(() => parameters["c"]);
        Assert.Throws<InvalidCastException>(() => parameters.AddRange(new object[] { new DocSqlParameter(), "text" }));
        Assert.Throws<ArgumentNullException>(() => parameters.Add(null!));

        parameters.RemoveAt("b");
        parameters.Remove(lower);
        Assert.Same(upper, Assert.Single<DocSqlParameter>(parameters));
    }
}
