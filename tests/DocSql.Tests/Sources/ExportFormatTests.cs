using System.Text;
using DocSql.Sources.Files;
using MongoDB.Bson;
using MongoDB.Bson.IO;

namespace DocSql.Tests.Sources;

public sealed class ExportFormatTests : IDisposable
{
    // Several windows' worth, with one document that is larger than a window.
    private static readonly BsonDocument[] Documents =
    [
        .. Enumerable.Range(0, 3000).Select(i => new BsonDocument
        {
            { "_id", i },
            { "at", new BsonDateTime(i * 86_400_001L) },
            { "items", new BsonArray { new BsonDocument("price", new Decimal128(i / 4m)), i + 0.5 } },
            { "note", "é😀\n" + new string('x', i == 2000 ? FileWindow.InitialSize : i % 200) },
        }),
    ];

    private readonly ExportFolder _folder = new();

    [Theory]
    [InlineData(JsonOutputMode.CanonicalExtendedJson, false, "", "\n", "\n")]
    [InlineData(JsonOutputMode.RelaxedExtendedJson, false, "", "\r\n\r\n", "")]
    [InlineData(JsonOutputMode.RelaxedExtendedJson, false, "\uFEFF", "\n\uFEFF", "")]
    [InlineData(JsonOutputMode.RelaxedExtendedJson, false, "[", ",", "]")]
    [InlineData(JsonOutputMode.RelaxedExtendedJson, true, "", "\n", "\n")]
    [InlineData(JsonOutputMode.RelaxedExtendedJson, true, "[\n", ",\n", "\n]\n")]
    [InlineData(JsonOutputMode.Shell, false, "", "\n", "\n")]
    [InlineData(JsonOutputMode.Shell, true, "[", ",\n", "]")]
    public Task Reads_each_layout(JsonOutputMode mode, bool indent, string before, string between, string after) =>
        AssertReadsAsync("t.json", Encoding.UTF8.GetBytes(before + Json(mode, indent, between) + after));

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16LE")]
    [InlineData("utf-16BE")]
    public async Task Reads_the_encoding_that_a_mark_names(string encoding)
    {
        var bytes = Encoding.GetEncoding(encoding).GetBytes("\uFEFF" + Json(JsonOutputMode.RelaxedExtendedJson, false, "\r\n"));

        await AssertReadsAsync("t.json", bytes);
        await AssertReadsAsync("t.json.gz", ExportFolder.Gzip(bytes));
    }

    [Fact]
    public async Task Reads_a_dump_plain_or_in_any_number_of_gzip_members()
    {
        byte[] dump = [.. Documents.SelectMany(document => document.ToBson())];

        await AssertReadsAsync("t.bson", dump);
        await AssertReadsAsync("t.bson.gz", ExportFolder.Gzip(dump));
        await AssertReadsAsync("t.bson.gz", [.. dump.Chunk(100_000).SelectMany(ExportFolder.Gzip)]);
    }

    [Theory]
    [InlineData("t.bson", "")]
    [InlineData("t.json", "")]
    [InlineData("t.json", "\uFEFF \r\n")]
    [InlineData("t.json", "[]\n")]
    public async Task Reads_an_empty_collection(string name, string text) =>
        Assert.Empty(await _folder.ReadAsync(name, Encoding.UTF8.GetBytes(text)));

    [Fact]
    public async Task Numbers_the_documents_that_have_no_id()
    {
        string[] expected =
        [
            """{_id: ObjectId("000000000000000000000001"), a: {_id: 7}}""",
            """{a: 2, _id: null}""",
            """{_id: ObjectId("000000000000000000000003")}""",
        ];

        var documents = await _folder.ReadAsync("""{"a": {"_id": 7}} {"a": 2, "_id": null} {}""");

        Assert.Equal(expected.Select(json => BsonDocument.Parse(json).ToBson()), documents);
    }

    [Fact]
    public async Task Streams_a_file_in_far_less_memory_than_its_size()
    {
        const int Count = 200_000;
        var path = _folder.Write("t.json", string.Concat(Enumerable.Repeat("""{"n": {"$numberLong": "1"}, "s": "t"}""", Count)));
        var cursor = ExportFiles.Open(path);
        var (count, before) = (0, GC.GetAllocatedBytesForCurrentThread());

        while (cursor.HasMorePages)
        {
            await cursor.FetchAsync(async: false, CancellationToken.None);
            while (cursor.TryNext(out _))
                count++;
        }

        await cursor.CloseAsync(async: false);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, new FileInfo(path).Length / 8);
        Assert.Equal(Count, count);
    }

    [Fact]
    public async Task Can_be_cancelled_and_closed_twice()
    {
        var cursor = ExportFiles.Open(_folder.Write("t.json", "{}"));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => cursor.FetchAsync(async: true, new(canceled: true)).AsTask());
        await cursor.CloseAsync(async: true);
        await cursor.CloseAsync(async: false);

        Assert.False(cursor.HasMorePages);
        Assert.False(cursor.TryNext(out _));
    }

    public void Dispose() => _folder.Dispose();

    private static string Json(JsonOutputMode mode, bool indent, string between) =>
        string.Join(between, Documents.Select(document => document.ToJson(new() { OutputMode = mode, Indent = indent })));

    private async Task AssertReadsAsync(string name, byte[] bytes)
    {
        var expected = Documents.Select(document => Convert.ToHexString(document.ToBson())).ToList();

        Assert.Equal(expected, (await _folder.ReadAsync(name, bytes, async: false)).Select(Convert.ToHexString));
        Assert.Equal(expected, (await _folder.ReadAsync(name, bytes, async: true)).Select(Convert.ToHexString));
    }
}
