using System.Text;
using DocSql.Bson;
using DocSql.Sources.Files;
using MongoDB.Bson;

namespace DocSql.Tests.Sources;

public sealed class BrokenExportTests : IDisposable
{
    private const string Json = """
        {"_id": 1, "s": "é\n", "a": [1.5, true, null, {"$date": "2020-01-01T00:00:00Z"}], "d": {"$numberDecimal": "1.5"},
         "b": {"$binary": "AQI=", "$type": "00"}, "r": {"$regex": "a", "$options": "i"}, "c": {"$code": "x", "$scope": {}}}
        """;

    private const string Shell = """{_id: 1, s: 'é', a: [NumberLong(1), /a/i, {at: ISODate("2020-01-01T00:00:00Z")}]}""";

    private static readonly byte[] Dump = BsonDocument.Parse(Json).ToBson();

    private static readonly Dictionary<string, byte[]> Samples = new()
    {
        ["line.json"] = Encoding.UTF8.GetBytes(Json),
        ["array.json"] = Encoding.UTF8.GetBytes($"[{Json},{Json}]"),
        ["shell.json"] = Encoding.UTF8.GetBytes(Shell),
        ["utf16.json"] = Encoding.Unicode.GetBytes("\uFEFF" + Json),
        ["lines.json.gz"] = ExportFolder.Gzip(Encoding.UTF8.GetBytes($"{Json}\n{Json}\n")),
        ["dump.bson"] = Dump,
        ["dump.bson.gz"] = ExportFolder.Gzip([.. Dump, .. Dump]),
    };

    private readonly ExportFolder _folder = new();

    public static TheoryData<string> SampleNames => [.. Samples.Keys];

    [Theory]
    [MemberData(nameof(SampleNames))]
    public async Task Notices_a_cut_at_any_byte(string name)
    {
        // A byte-order mark alone is an empty collection.
        for (var length = name == "utf16.json" ? 3 : 1; length < Samples[name].Length; length++)
            await AssertBrokenAsync(name, Samples[name][..length], name);
    }

    [Fact]
    public async Task Notices_a_cut_in_a_later_gzip_member()
    {
        var member = ExportFolder.Gzip(Dump);

        for (var length = 1; length < member.Length; length++)
            await AssertBrokenAsync("t.bson.gz", [.. member, .. member[..length]], "gzip");
    }

    [Theory]
    [MemberData(nameof(SampleNames))]
    public async Task Gives_sound_documents_or_its_own_error_whichever_byte_is_damaged(string name)
    {
        var count = (await _folder.ReadAsync(name, Samples[name])).Count;
        foreach (var damage in (byte[])[0x00, 0xFF, .. "\"}"u8])
        {
            for (var index = 0; index < Samples[name].Length; index++)
            {
                byte[] bytes = [.. Samples[name]];
                bytes[index] = damage;
                try
                {
                    var documents = await _folder.ReadAsync(name, bytes);
                    Assert.Equal(count, documents.Count);
                    documents.ForEach(document => BsonValidator.Validate(document));
                }
                catch (DocSqlException error)
                {
                    Assert.Equal(SqlStates.BrokenFile, error.SqlState);
                }
            }
        }
    }

    [Theory]
    [InlineData("{}\n{\"a\": \"cut\n{}", "line 2: the line ends")]
    [InlineData("{}\r\n{\"a\": 1\r\n{}", "line 3: a document starts where none can")]
    [InlineData("{\n\"a\": 1,\n\"b\": ?\n}", "line 3: this is not valid JSON")]
    [InlineData("{},\n{}", "line 1: a comma follows")]
    [InlineData("[{}]\n[{}]", "line 2: more follows the array")]
    [InlineData("[{},\n7]", "line 2: a document, which starts with {")]
    [InlineData("{\"a\": \"\\ud800\"}", "surrogate")]
    [InlineData("{\"a\\u0000\": 1}", "BSON forbids")]
    [InlineData("{\"a\": 1e999}", "too large")]
    [InlineData("{a: new Date()}", "made anew")]
    [InlineData("{a: ObjectId()}", "made anew")]
    public Task Names_the_line_and_the_cause(string text, string expected) =>
        AssertBrokenAsync("t.json", Encoding.UTF8.GetBytes(text), expected);

    [Fact]
    public async Task Keeps_count_of_the_place_across_windows()
    {
        const int Count = FileWindow.InitialSize;
        byte[] empty = [5, 0, 0, 0, 0];

        await AssertBrokenAsync("t.json", Encoding.UTF8.GetBytes(Repeat("{}\n", Count) + "?"), $"line {Count + 1}:");
        await AssertBrokenAsync(
            "t.bson", [.. Enumerable.Repeat(empty, Count).SelectMany(b => b), 5],
            $"document {Count + 1}, byte offset {5 * Count}:");
    }

    [Fact]
    public async Task Says_when_a_file_is_not_what_its_name_says()
    {
        await AssertBrokenAsync("t.json", Encoding.Latin1.GetBytes(Json), "Save the file as UTF-8");
        await AssertBrokenAsync("t.json", Encoding.Latin1.GetBytes("{a: 1, × 2}"), "Save the file as UTF-8");
        await AssertBrokenAsync("t.json", Encoding.Unicode.GetBytes(Json), "Save the file as UTF-8");
        await AssertBrokenAsync("t.json", Samples["lines.json.gz"], "Add .gz");
        await AssertBrokenAsync("t.json.gz", Samples["line.json"], "not gzip");
        await AssertBrokenAsync("t.bson", Samples["line.json"], "not a collection's dump");
    }

    [Theory]
    [InlineData("{\"a\":")]
    [InlineData("{a:")]
    public async Task Reads_to_the_depth_limit_and_no_further(string opening)
    {
        Assert.Single(await _folder.ReadAsync(Nest(BsonTypes.MaxDepth)));
        foreach (var depth in (int[])[BsonTypes.MaxDepth + 1, 100_000])
        {
            var error = await Assert.ThrowsAsync<DocSqlException>(() => _folder.ReadAsync(Nest(depth)));
            Assert.Equal(SqlStates.PastLimit, error.SqlState);
        }

        string Nest(int depth) => Repeat(opening, depth) + """{"$date": {"$numberLong": "1"}}""" + Repeat("}", depth);
    }

    [Fact]
    public async Task Refuses_a_dump_that_nests_too_deeply()
    {
        // Each level is a size, the document type and an empty name, and at the far end a terminator.
        const int Depth = 100_000;
        var openings = Enumerable.Range(1, Depth).Reverse()
            .SelectMany(i => BitConverter.GetBytes(5 + (7 * i)).Concat<byte>([3, 0]));
        byte[] dump = [.. openings, 5, 0, 0, 0, 0, .. new byte[Depth]];

        var error = await Assert.ThrowsAsync<DocSqlException>(() => _folder.ReadAsync("t.bson", dump));

        Assert.Equal(SqlStates.PastLimit, error.SqlState);
    }

    [Fact]
    public async Task Refuses_a_document_past_the_size_limit()
    {
        byte[] json = [.. "{\"a\": \""u8, .. new byte[FileLimits.MaxDocumentSize], .. "\"}"u8];
        json.AsSpan().Replace((byte)0, (byte)'x');

        var error = await Assert.ThrowsAsync<DocSqlException>(() => _folder.ReadAsync("t.json", json));

        Assert.Equal(SqlStates.PastLimit, error.SqlState);
    }

    [Fact]
    public async Task Keeps_failing_so_that_a_fault_is_not_taken_for_the_end()
    {
        var cursor = ExportFiles.Open(_folder.Write("t.json", "{} ? {}"));

        await Assert.ThrowsAsync<DocSqlException>(() => ExportFolder.DrainAsync(cursor));

        Assert.Throws<DocSqlException>(() => cursor.TryNext(out _));
        await cursor.CloseAsync(async: false);
    }

    public void Dispose() => _folder.Dispose();

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    private async Task AssertBrokenAsync(string name, byte[] bytes, string expected)
    {
        var error = await Assert.ThrowsAsync<DocSqlException>(() => _folder.ReadAsync(name, bytes));

        Assert.Equal(SqlStates.BrokenFile, error.SqlState);
        Assert.StartsWith($"'{Path.Combine(_folder.Root, name)}', ", error.Message);
        Assert.Contains(expected, error.Message);
    }
}
