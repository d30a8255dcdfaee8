using System.Data;
using MongoDB.Bson;

namespace DocSql.Tests.Provider;

public sealed class GetterTests(Shop shop) : IClassFixture<Shop>
{
    private static readonly DateTime Added = new(2024, 5, 6, 7, 8, 9, 123, DateTimeKind.Utc);

    private enum Small : byte { Seven = 7 }

    [Theory]
    [OnBoth]
    public void Each_column_has_its_type_and_its_getter(SourceKind kind)
    {
        using var reader = FirstRow(kind, "SELECT *, CAST(added AS DATE) d, CAST(added AS TIME) t FROM items ORDER BY 1");
        void Check<T>(string name, string sqlType, T expected, Func<int, T> get)
        {
            var ordinal = reader.GetOrdinal(name);
            Assert.Equal((sqlType, typeof(T)), (reader.GetDataTypeName(ordinal), reader.GetFieldType(ordinal)));
            Assert.Equal(expected, get(ordinal));
            Assert.Equal(expected, reader.GetFieldValue<T>(ordinal));
            Assert.Equal(expected, Assert.IsType<T>(reader[name]));
        }

        Check("name", "VARCHAR", "tea", reader.GetString);
        Check("stock", "INTEGER", 7, reader.GetInt32);
        Check("sold", "BIGINT", 9007199254740993, reader.GetInt64);
        Check("weight", "DOUBLE", 0.25, reader.GetDouble);
        Check("price", "DECIMAL", 1.50m, reader.GetDecimal);
        Check("fresh", "BOOLEAN", true, reader.GetBoolean);
        Check("added", "TIMESTAMP", Added, reader.GetDateTime);
        Check("d", "DATE", Added.Date, reader.GetDateTime);
        Check("t", "TIME", Added.TimeOfDay, reader.GetFieldValue<TimeSpan>);
        Check<byte[]>("photo", "VARBINARY", [1, 2, 3], reader.GetFieldValue<byte[]>);
        Assert.Equal(DateTimeKind.Utc, reader.GetDateTime("added").Kind);
        Assert.Equal(new Guid("00112233-4455-6677-8899-aabbccddeeff"), reader.GetGuid("code"));
        Assert.Equal(new ObjectId("0123456789abcdef01234567"), reader.GetFieldValue<ObjectId>("maker"));
        Assert.Equal(new DateTimeOffset(Added), reader.GetFieldValue<DateTimeOffset>("added"));
        Assert.Equal(new DateOnly(2024, 5, 6), reader.GetFieldValue<DateOnly>("d"));
        Assert.Equal(new TimeOnly(7, 8, 9, 123), reader.GetFieldValue<TimeOnly?>("t"));
    }

    [Theory]
    [InlineData("TINYINT")]
    [InlineData("SMALLINT")]
    [InlineData("INTEGER")]
    [InlineData("BIGINT")]
    [InlineData("DOUBLE")]
    [InlineData("DECIMAL")]
    public void A_whole_number_is_read_as_any_numeric_type(string type)
    {
        using var r = FirstRow(SourceKind.Files, $"SELECT CAST(7 AS {type})");

        Assert.Equal(((byte)7, (short)7, 7, 7L), (r.GetByte(0), r.GetInt16(0), r.GetInt32(0), r.GetInt64(0)));
        Assert.Equal((7f, 7d, 7m), (r.GetFloat(0), r.GetDouble(0), r.GetDecimal(0)));
        Assert.Equal((7u, 7ul, Small.Seven), (r.GetFieldValue<uint>(0), r.GetFieldValue<ulong?>(0), r.GetFieldValue<Small>(0)));
        Assert.IsType(r.GetFieldType(0), r.GetFieldValue<object>(0));
    }

    [Fact]
    public void A_conversion_that_would_lose_something_is_refused()
    {
        using var reader = FirstRow(SourceKind.Files, "SELECT 263, 1.5, '12', -1, ?, TRUE", Added);

        Assert.Throws<OverflowException>(() => reader.GetByte(0));
        Assert.Throws<OverflowException>(() => reader.GetFieldValue<Small>(0));
        Assert.Throws<OverflowException>(() => reader.GetFieldValue<uint>(3));
        Assert.All(
            new Func<object>[]
            {
                () => reader.GetString(0), () => reader.GetBoolean(0), () => reader.GetDateTime(0), () => reader.GetInt32(1),
                () => reader.GetInt32(2), () => reader.GetChar(2), () => reader.GetGuid(2), () => reader.GetDouble(5),
                () => reader.GetFieldValue<ObjectId>(2), () => reader.GetFieldValue<Uri>(2),
                () => reader.GetFieldValue<DateOnly>(4),
            },
            read => Assert.Throws<InvalidCastException>(read));
    }

    [Fact]
    public void Large_numbers_have_a_type_that_holds_them()
    {
        var huge = Decimal128.Parse("1234567890123456789012345678901234");
        using var reader = FirstRow(SourceKind.Files, "SELECT ?, ?", ulong.MaxValue, huge);

        Assert.Equal(ulong.MaxValue, reader.GetFieldValue<ulong>(0));
        Assert.Throws<OverflowException>(() => reader.GetInt64(0));
        Assert.Equal(huge, reader.GetFieldValue<Decimal128>(1));
        Assert.Contains("Decimal128", Shortcuts.Fails("22003", () => reader.GetValue(1)).Message);
    }

    [Theory]
    [OnBoth]
    public async Task A_mixed_column_says_why_it_is_no_number(SourceKind kind)
    {
        await using var db = await Engine.TestDatabase.CreateAsync();
        await db.InsertAsync("t", "{ n: 1 }", "{ n: 'n/a' }");
        using var source = db.Source(kind);
        using var reader = source.CreateCommand("SELECT n FROM t WHERE n = 1").ExecuteReader();

        Assert.True(reader.Read());
        Assert.Contains("several types", Assert.Throws<InvalidCastException>(() => reader.GetInt32(0)).Message);
    }

    [Theory]
    [OnBoth]
    public async Task Null_is_DBNull_or_a_nullable_with_no_value(SourceKind kind)
    {
        using var reader = FirstRow(kind, "SELECT stock, name FROM items WHERE items__id = 3");

        Assert.True(await reader.IsDBNullAsync(0));
        Assert.Equal(DBNull.Value, reader.GetValue(0));
        Assert.Equal(DBNull.Value, reader.GetFieldValue<object>(1));
        Assert.Null(await reader.GetFieldValueAsync<int?>(0));
        Assert.Contains("IsDBNull", Assert.Throws<InvalidCastException>(() => reader.GetInt32(0)).Message);
        Assert.Throws<InvalidCastException>(() => reader.GetString(1));
    }

    [Theory]
    [OnBoth]
    public void Bytes_and_text_can_be_read_in_parts(SourceKind kind)
    {
        using var reader = FirstRow(kind, "SELECT photo, name FROM items WHERE items__id = 1");
        var (bytes, letters) = (new byte[4], new char[2]);
        reader.GetFieldValue<byte[]>(0)[1] = 99;

        Assert.Equal(3, reader.GetBytes(0, 0, null, 0, 0));
        Assert.Equal(2, reader.GetBytes(0, 1, bytes, 1, 3));
        Assert.Equal(0, reader.GetBytes(0, 9, bytes, 0, 4));
        Assert.Equal(2, reader.GetChars(1, 1, letters, 0, 2));
        Assert.Equal([0, 2, 3, 0], bytes);
        Assert.Equal("ea", new string(letters));
        Assert.Equal((3, 3), (reader.GetStream(0).Length, reader.GetFieldValue<Stream>(0).Length));
        Assert.Equal(("tea", "tea"), (reader.GetTextReader(1).ReadToEnd(), reader.GetFieldValue<TextReader>(1).ReadToEnd()));
    }

    [Fact]
    public void A_column_is_found_by_its_exact_name_first()
    {
        using var reader = FirstRow(SourceKind.Files, """SELECT 1 AS "ab", 2 AS "AB" """);
        var values = new object[3];

        Assert.Equal((0, 1, 0), (reader.GetOrdinal("ab"), reader.GetOrdinal("AB"), reader.GetOrdinal("Ab")));
        Assert.Throws<IndexOutOfRangeException>(() => reader.GetOrdinal("c"));
        Assert.Throws<IndexOutOfRangeException>(() => reader.GetValue(2));
        Assert.Throws<IndexOutOfRangeException>(() => reader.GetName(-1));
        Assert.Equal(2, reader.GetValues(values));
        Assert.Equal([1, 2, null!], values);
    }

    private DocSqlDataReader FirstRow(SourceKind kind, string sql, params object?[] values)
    {
        var reader = shop.Open(kind).Command(sql, values).ExecuteReader(CommandBehavior.CloseConnection);
        Assert.True(reader.Read());
        return reader;
    }
}
