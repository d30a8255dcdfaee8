using System.Text;
using System.Text.Json;
using DocSql.Bson;
using DocSql.Sources;
using DocSql.Sources.Files;
using DocSql.Tests.Provider;
using DocSql.Tests.Sources;
using MongoDB.Bson;
using Xunit.Abstractions;

namespace DocSql.Tests.Fuzzing;

/// <summary>Reading only some fields of an export, and on several cores, gives what reading all of it would.</summary>
public sealed class ChosenFieldTests(ITestOutputHelper output) : IDisposable
{
    private static readonly string[] Names = ["_id", "d", "s", "o", "t", "at", "l", "r", "n", "name"];

    private readonly Campaign _campaign = new(output);
    private readonly ExportFolder _folder = new();

    [Theory]
    [InlineData("JSON")]
    [InlineData("BSON")]
    public async Task A_file_that_reads_whole_gives_the_same_fields(string format)
    {
        var exports = new Exports(_campaign.Random);
        await _campaign.RunAsync(2000, () =>
        {
            var (name, bytes) = format == "JSON" ? exports.Json() : exports.Bson();
            byte[][] chosen = [.. Names.Where(_ => _campaign.Random.Next(4) == 0).Select(Encoding.UTF8.GetBytes)];
            return new(Convert.ToBase64String(bytes), async () =>
            {
                var path = _folder.Write(name, bytes);
                var some = await TryReadAsync(path, chosen, new(chosen));
                if (await TryReadAsync(path, chosen, fields: null) is not { } expected)
                    return false;

                Assert.Equal(expected, some);
                return true;
            });
        });
    }

    [Fact]
    public async Task What_is_skipped_is_what_System_Text_Json_reads()
    {
        string[] samples =
        [
            """{"a": [1, -0.5e+3, 0, 1E9, true, false, null], "b\n": {"é": "\u00e9\\\"/"}, "c": [[], {}]}""",
            """["a string that is longer than one vector, with \t an escape after it", 12.25, -7]""",
        ];
        var mutator = new TextMutator(_campaign.Random, samples);
        await _campaign.RunAsync(5000, () =>
        {
            var sample = _campaign.Random.Pick(samples);
            var text = _campaign.Random.Next(2) == 0
                ? Encoding.UTF8.GetBytes(mutator.Mutate(sample))
                : _campaign.Random.Damage(Encoding.UTF8.GetBytes(sample));
            byte[] wrapped = [(byte)'[', .. text, (byte)']'];
            return new(Encoding.UTF8.GetString(wrapped), () =>
            {
                Assert.Equal(EndOfValue(wrapped), JsonSkipper.Value(wrapped, 0, depth: 0));
                return Task.FromResult(EndOfValue(wrapped) != JsonSkipper.Failed);
            });
        });
    }

    // Each document has an object at the start of a line, which only looks like a document.
    [Theory]
    [InlineData("", "\n", "")]
    [InlineData("[", ",\r\n", "]")]
    [InlineData("", "", "")]
    public void A_large_file_gives_each_document_once_and_a_fault_at_its_line(string start, string separator, string end)
    {
        const int Count = 40_000;
        static string Document(string number) => $$"""{"o":{{"\n"}}{"n":-1},"n":{{number}},"s":"filling"}""";
        string Text(Func<int, string> number) =>
            start + string.Join(separator, Enumerable.Range(1, Count).Select(number).Select(Document)) + end;
        using var source = new DocSqlDataSource($"Data Source={_folder.Root};Scan Method=idForward;Scan Limit=1");
        _folder.Write("t.json", Text(n => $"{n}"));

        Assert.Equal([$"{Count}|{Count * (Count + 1) / 2}"], source.Rows("SELECT COUNT(*), SUM(n) FROM t"));

        _folder.Write("t.json", Text(n => n == Count - 5 ? "1 1" : $"{n}"));
        var line = separator == "" ? Count - 4 : 2 * (Count - 5);
        Assert.Contains($"line {line}:", Shortcuts.Fails("22P04", () => source.Rows("SELECT COUNT(*) FROM t")).Message);
    }

    [Fact]
    public async Task A_damaged_length_hides_no_document()
    {
        byte[] bytes = [.. Enumerable.Range(0, 6).SelectMany(id => new BsonDocument { ["_id"] = id, ["n"] = 1 }.ToBson())];
        using var source = await MappedAsync(_folder.Write("t.bson", bytes));
        bytes[0] *= 3;
        _folder.Write("t.bson", bytes);

        Shortcuts.Fails("22P04", () => source.Rows("SELECT COUNT(*) FROM t"));
    }

    [Fact]
    public async Task A_bad_value_fails_only_the_queries_that_read_it_wherever_a_window_ends()
    {
        using var source = await MappedAsync(_folder.Write("t.json", """{"n":1,"x":1}"""));
        _folder.Write("t.json", $$"""{"n":1,"x":{"$oid":"zz"},"pad":"{{new string('p', FileWindow.InitialSize)}}"}""");

        Assert.Equal(["1"], source.Rows("SELECT n FROM t"));
        Shortcuts.Fails("22P04", () => source.Rows("SELECT x FROM t"));
    }

    public void Dispose() => _folder.Dispose();

    private static int EndOfValue(byte[] json)
    {
        try
        {
            var reader = new Utf8JsonReader(json, new JsonReaderOptions { MaxDepth = BsonTypes.MaxDepth });
            reader.Read();
            reader.Skip();
            return (int)reader.BytesConsumed;
        }
        catch (JsonException)
        {
            return JsonSkipper.Failed;
        }
    }

    // Discovery would check the whole file.
    private static async Task<DocSqlDataSource> MappedAsync(string export)
    {
        Assert.Equal(0, (await Cli.Tool.RunAsync("discover", export, "--output", $"{export}.mapping")).ExitCode);
        return new($"Data Source={export};Schema={export}.mapping");
    }

    private static async Task<List<string>?> TryReadAsync(string path, byte[][] names, FieldChoice? fields)
    {
        static string Shown(RawValue value) => $"{value.Type} {Convert.ToHexString(value.Bytes)}";

        var cursor = ExportFiles.Open(path, fields);
        try
        {
            var documents = await ExportFolder.DrainAsync(cursor);
            return documents.ConvertAll(bytes =>
                string.Join(',', names.Select(name => Shown(RawValue.Document(bytes).Field(name)))));
        }
        catch (DocSqlException)
        {
            return null;
        }
        finally
        {
            await cursor.CloseAsync(async: false);
        }
    }
}
