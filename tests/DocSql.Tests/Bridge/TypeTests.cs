namespace DocSql.Tests.Bridge;

[Collection(nameof(Served))]
public sealed class TypeTests(Served served)
{
    private static readonly Dictionary<string, object> Columns = new()
    {
        ["flag"] = true,
        ["CAST(small / 100000000 AS TINYINT)"] = (short)-21,
        ["CAST(small / 100000 AS SMALLINT)"] = (short)-21474,
        ["small"] = int.MinValue,
        ["large"] = 9_007_199_254_740_993,
        ["ratio"] = 0.1,
        ["money"] = -12_345_678.009m,
        ["words"] = "Ünï '😀\" \\ \n",
        ["bytes"] = new byte[] { 0, 255, 16 },
        ["instant"] = new DateTime(1969, 7, 20, 20, 17, 40, 123),
        ["CAST(instant AS DATE)"] = new DateTime(1969, 7, 20),
        ["oid"] = "0123456789abcdef01234567",
    };

    public static TheoryData<Client, string> Cases =>
        Enum.GetValues<Client>().Aggregate(new TheoryData<Client, string>(), (all, client) =>
    {
        foreach (var column in Columns.Keys)
            all.Add(client, column);
        return all;
    });

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_value_comes_out_and_goes_back_in(Client client, string column)
    {
        using var connection = served.Open(client);
        using (var command = connection.Ask($"SELECT {column} FROM kinds ORDER BY kinds__id"))
        using (var reader = command.ExecuteReader())
        {
            Assert.True(reader.Read());
            Assert.Equal(Columns[column], reader.GetValue(0) is DateOnly day ? day.ToDateTime(default) : reader.GetValue(0));
            Assert.True(reader.Read() && reader.IsDBNull(0));
        }

        Assert.Equal(["1"], connection.Query($"SELECT kinds__id FROM kinds WHERE {column} = ?", Columns[column]));
    }

    [Theory]
    [InlineData(Client.Npgsql)]
    [InlineData(Client.Npgsql4)]
    public void Times_and_intervals_do_so_in_binary(Client client)
    {
        using var connection = served.Open(client);
        using var command = connection.Ask(
            "SELECT CAST(instant AS TIME), instant - TIMESTAMP '1969-07-22 22:00:00', ? FROM kinds "
                + "WHERE CAST(instant AS TIME) = ?",
            TimeSpan.FromHours(-30.5),
            client == Client.Npgsql ? new TimeOnly(20, 17, 40, 123) : new TimeSpan(0, 20, 17, 40, 123));
        using var reader = command.ExecuteReader();

        Assert.True(reader.Read());
        Assert.Equal(
            [new TimeSpan(0, 20, 17, 40, 123), -new TimeSpan(2, 1, 42, 19, 877), TimeSpan.FromHours(-30.5)],
            Enumerable.Range(0, 3).Select(reader.GetFieldValue<TimeSpan>));
    }

    // As PostgreSQL 15 prints each.
    [Theory]
    [InlineData("boolean", "t")]
    [InlineData("smallint", "-32768")]
    [InlineData("bigint", "-9223372036854775808")]
    [InlineData("float8", "1.5e+300")]
    [InlineData("float8", "NaN")]
    [InlineData("float8", "-Infinity")]
    [InlineData("numeric", "-0.000012300")]
    [InlineData("bytea", @"\x00ff")]
    [InlineData("date", "0001-01-01")]
    [InlineData("time", "23:59:59.999")]
    [InlineData("timestamp", "9999-12-31 23:59:59")]
    [InlineData("interval", "01:02:03")]
    [InlineData("interval", "2 days 01:02:03.004")]
    [InlineData("interval", "-2 days -01:02:03")]
    [InlineData("interval", "1 day")]
    public void Text_is_spelt_as_PostgreSQL_spells_it(string type, string text)
    {
        using var client = WireClient.Open(served.Port);

        Assert.Equal($"1, 2, D {text}, C SELECT 1, Z I", client.Parse($"SELECT $1::{type}").Bind(values: text).Execute().Sync());
    }

    [Fact]
    public void Any_decimal_of_dotnet_survives_binary()
    {
        var random = new Random(1);
        using var connection = served.Open(Client.Npgsql);
        foreach (var bits in Enumerable.Range(0, 300).Select(at => at % 64))
        {
            var low = random.NextInt64() >> bits;
            var number = new decimal((int)low, (int)(low >> 32), 0, random.Next(2) == 0, (byte)random.Next(25));
            using var command = connection.Ask("SELECT ?, CAST(? AS VARCHAR)", number, number);
            using var reader = command.ExecuteReader();

            Assert.True(reader.Read());
            Assert.Equal((number, number),
                (reader.GetDecimal(0), decimal.Parse(reader.GetString(1), System.Globalization.NumberStyles.Float, null)));
        }
    }

    [Theory]
    [MemberData(nameof(Clients.All), MemberType = typeof(Clients))]
    public void A_quotient_fits_a_decimal_of_dotnet_and_a_mixed_column_is_text(Client client)
    {
        using var connection = served.Open(client);
        using var command = connection.Ask("SELECT money / 7 FROM kinds WHERE flag");

        Assert.Equal(-12_345_678.009m / 7, (decimal)command.ExecuteScalar()!, precision: 6);
        Assert.Equal(["1", "one"], connection.Query("SELECT loose FROM kinds ORDER BY kinds__id"));
    }

    [Fact]
    public void Parameters_of_types_that_no_column_has_are_read_too()
    {
        using var connection = served.Open(Client.Npgsql);

        Assert.Equal(["0.1|01234567-89ab-cdef-0123-456789abcdef|2024-02-29T01:02:03"], connection.Query(
            "SELECT ?, ?, ?", 0.1f, Guid.Parse("01234567-89ab-cdef-0123-456789abcdef"),
            new DateTime(2024, 2, 29, 1, 2, 3, DateTimeKind.Utc)));
        Assert.Equal(["2", "5"],
            connection.Query("SELECT numbers__id FROM numbers WHERE numbers__id = ANY(?) ORDER BY 1", [(int[])[5, 2, 0]]));
    }
}
