using DocSql.Bson;
using MongoDB.Bson;

namespace DocSql.Tests.Sources;

/// <summary>The oracle is the driver's own parser, and documents are compared byte for byte.</summary>
public sealed class ExtendedJsonTests : IDisposable
{
    private readonly ExportFolder _folder = new();

    [Theory]
    [InlineData("""[null, true, false, [], {}, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]]""")]
    [InlineData("""[2147483647, 2147483648, -9223372036854775808, 1.0, 1e+07, 5.989999771118164]""")]
    [InlineData("""["", "é😀", "\u00e9\ud83d\ude00\n\"\\\u0000", {"\u00e9 a.b": 1, "": 2}]""")]
    [InlineData("""{"$oid": "5ca4bbcea2dd94ee58162a68"}""")]
    [InlineData("""[{"$numberInt": "-7"}, {"$numberLong": "7"}, {"$numberLong": "9223372036854775807"}]""")]
    [InlineData("""[{"$numberDouble": "1"}, {"$numberDouble": "-Infinity"}, {"$numberDouble": "NaN"}]""")]
    [InlineData("""[{"$numberDecimal": "-12.50"}, {"$numberDecimal": "-0.00"}, {"$numberDecimal": "1.5E+300"}]""")]
    [InlineData("""[{"$numberDecimal": "1234567890123456789012345678.901234"}, {"$numberDecimal": "NaN"}]""")]
    [InlineData("""[{"$date": {"$numberLong": "-108110274000"}}, {"$date": 1356351330501}]""")]
    [InlineData("""[{"$date": "2012-12-24T12:15:30.501Z"}, {"$date": "2024-02-29T00:00:00.5Z"}]""")]
    [InlineData("""[{"$date": "1960-01-01T00:00:00+05:30"}, {"$date": "2014-06-01T23:00:00.000-0400"}]""")]
    [InlineData("""[{"$binary": {"base64": "AQI=", "subType": "80"}}, {"$binary": "AQI=", "$type": "00"}]""")]
    [InlineData("""{"$uuid": "00112233-4455-6677-8899-aabbccddeeff"}""")]
    [InlineData("""{"$timestamp": {"t": 1700000000, "i": 2}}""")]
    [InlineData("""[{"$regularExpression": {"pattern": "^a", "options": "mi"}}, {"$regex": "^a", "$options": "i"}]""")]
    [InlineData("""[{"$code": "f()"}, {"$code": "f(x)", "$scope": {"x": 1}}, {"$symbol": "s"}]""")]
    [InlineData("""[{"$minKey": 1}, {"$maxKey": 1}, {"$undefined": true}]""")]
    [InlineData("""{"$ref": "people", "$id": {"$oid": "5ca4bbcea2dd94ee58162a68"}}""")]
    [InlineData("""[ObjectId("5ca4bbcea2dd94ee58162a68"), ISODate("2012-12-24T12:15:30.501Z"), new Date(5)]""")]
    [InlineData("""[NumberInt(1), NumberLong("2"), NumberDecimal("3.0"), BinData(0, "AQI="), Timestamp(1, 2)]""")]
    [InlineData("""{bare: 'a } in quotes', pattern: /^a{2}/i, nan: NaN, low: -Infinity}""")]
    public async Task Reads_a_value_as_the_driver_does(string value)
    {
        var json = $$"""{"_id": 1, "v": {{value}}}""";

        Assert.Equal(BsonDocument.Parse(json).ToBson(), Assert.Single(await _folder.ReadAsync(json)));
    }

    // The driver's parser drops this sign. The Extended JSON specification keeps it.
    [Theory]
    [InlineData("""{"_id": -0.0}""")]
    [InlineData("""{"_id": {"$numberDouble": "-0.0"}}""")]
    public async Task Keeps_the_sign_of_zero(string json)
    {
        var id = RawValue.Document(Assert.Single(await _folder.ReadAsync(json))).Field("_id"u8);

        Assert.Equal((BsonType.Double, long.MinValue), (id.Type, BitConverter.DoubleToInt64Bits(id.AsDouble)));
    }

    [Theory]
    [InlineData("$snapshot")]
    [InlineData("$exists")]
    [InlineData("$regex")]
    [InlineData("$options")]
    [InlineData("$type")]
    [InlineData("$scope")]
    [InlineData("$dateOfBirth")]
    [InlineData("$a name longer than that of any wrapper")]
    public async Task Keeps_a_stored_key_that_starts_with_a_dollar(string key)
    {
        var expected = new BsonDocument { { "_id", 1 }, { "v", new BsonDocument(key, "x") } };

        var documents = await _folder.ReadAsync($$$"""{"_id": 1, "v": {"{{{key}}}": "x"}}""");

        Assert.Equal(expected.ToBson(), Assert.Single(documents));
    }

    [Theory]
    [InlineData("$oid", "\"5ca4\"")]
    [InlineData("$oid", "\"5ca4bbcea2dd94ee58162a68\", \"more\": 1")]
    [InlineData("$numberInt", "\"2147483648\"")]
    [InlineData("$numberLong", "\"1.5\"")]
    [InlineData("$numberDouble", "\"1,5\"")]
    [InlineData("$numberDecimal", "\"1.2.3\"")]
    [InlineData("$date", "\"2023-02-29T00:00:00Z\"")]
    [InlineData("$date", "\"2023-01-01T00:00:00\"")]
    [InlineData("$binary", """{"base64": "!", "subType": "00"}""")]
    [InlineData("$timestamp", """{"t": -1, "i": 0}""")]
    public async Task Refuses_a_malformed_wrapper(string key, string rest)
    {
        var json = $$$"""{"v": {"{{{key}}}": {{{rest}}}}}""";

        var error = await Assert.ThrowsAsync<DocSqlException>(() => _folder.ReadAsync(json));

        Assert.Equal(SqlStates.BrokenFile, error.SqlState);
        Assert.Contains($"line 1: {key} needs", error.Message);
    }

    public void Dispose() => _folder.Dispose();
}
