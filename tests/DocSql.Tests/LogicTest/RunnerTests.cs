using System.Text;
using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using DocSql.Tests.Sources;

namespace DocSql.Tests.LogicTest;

public sealed class RunnerTests : IDisposable
{
    private const string Tables = """
        hash-threshold 4

        statement ok
        CREATE TABLE teas(id INTEGER PRIMARY KEY, name TEXT, price FLOAT)

        statement ok
        CREATE INDEX by_price ON teas (price DESC, name)

        statement ok
        INSERT INTO teas VALUES (9, 'maté', 2.75), (10, '', NULL)

        statement error
        INSERT INTO teas VALUES (9, 'again', 1)


        """;

    // The hash is from: printf '10\n11\n12\n9\n' | md5sum
    private const string Right = """
        # Rows sort as text.
        query ITR rowsort
        SELECT * FROM teas
        ----
        10
        (empty)
        NULL
        9
        mat@@
        2.750

        query II nosort
        SELECT id = 9, price FROM teas ORDER BY id
        ----
        1
        2
        0
        NULL

        statement ok
        INSERT INTO teas SELECT id + 2, name, price FROM teas

        skipif mysql # a remark
        query II valuesort all-ids
        SELECT a.id, b.id FROM teas a JOIN teas b ON b.id = a.id + 2
        ----
        4 values hashing to fe80497da0a2efded2cd8ab253935539

        onlyif sqlite
        query I rowsort all-ids
        SELECT id FROM teas

        onlyif mysql
        query I nosort
        SELECT 7 DIV 2

        skipif sqlite
        halt

        query I nosort
        SELECT id FROM teas WHERE id < 0
        ----

        halt

        query I nosort
        SELECT never
        """;

    private const string Wrong = """
        query I nosort
        SELECT COUNT(*) FROM teas
        ----
        3

        query I nosort
        SELECT id FROM teas
        ----

        query I rowsort
        SELECT id FROM teas
        ----
        2 values hashing to 00000000000000000000000000000000

        query I nosort one
        SELECT 1

        query I nosort one
        SELECT 2

        query I nosort
        SELECT 1, 2
        ----
        1

        query I nosort
        SELECT colour FROM teas
        """;

    private readonly ExportFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(SourceKind.Files)]
    [InlineData(SourceKind.Server)]
    public async Task Passes_right_answers_in_a_gzipped_file_with_CRLF(SourceKind kind)
    {
        var script = (Tables + Right).ReplaceLineEndings("\r\n");
        _folder.Write("deep/right.test.gz", ExportFolder.Gzip(Encoding.UTF8.GetBytes(script)));
        string[] options = kind == SourceKind.Server ? ["--server", (await TestServer.AddressAsync()).Url] : [];

        var (exitCode, output) = await RunAsync(options);

        Assert.Matches(@"(?m)^ +5 +0 +0 +\S+ +deep.right\.test\.gz", output);
        Assert.Equal(0, exitCode);
    }

    [Fact]
    public async Task Reports_each_wrong_expectation_by_kind()
    {
        _folder.Write("wrong.test", Tables + Wrong);

        var (exitCode, output) = await RunAsync("--verbose");

        Assert.Matches(@"(?m)^ +1 +6 +0 +\S+ +in all, 14.28% passed", output);
        Assert.Matches(@"wrong\.test:15: wrong rows\s+SELECT COUNT\(\*\) FROM teas\s+expected \[3\], got \[2\]", output);
        Assert.Contains(" 4  wrong rows", output);
        Assert.Contains(" 1  wrong columns", output);
        Assert.Contains(" 1  42703 ", output);
        Assert.Equal(1, exitCode);
    }

    [Fact]
    public async Task Counts_work_in_process_when_asked_to_warn_of_it()
    {
        _folder.Write("client.test", Tables + "query I\nSELECT id FROM teas WHERE CAST(price AS TEXT) LIKE '%.75'\n----\n9");

        var (_, output) = await RunAsync("--server", (await TestServer.AddressAsync()).Url, "--keys", "Client Evaluation=Warn");

        Assert.Matches(@"(?m)^ +1 +0 +1 +\S+ +client\.test", output);
    }

    [Theory]
    [InlineData("quarry I\nSELECT 1", "broken.test:1: 'quarry I' starts no record")]
    [InlineData("statement ok\nINSERT INTO nowhere VALUES (1)", "no such table")]
    [InlineData("statement error\nCREATE TABLE t(a INTEGER)", "should have failed")]
    public async Task Stops_at_a_file_that_it_cannot_follow(string script, string message)
    {
        _folder.Write("broken.test", script);

        var (exitCode, output) = await RunAsync();

        Assert.Contains(message, output);
        Assert.Equal(2, exitCode);
    }

    private async Task<(int ExitCode, string Output)> RunAsync(params string[] options)
    {
        using var output = new StringWriter();
        return (await DocSql.LogicTest.Program.RunAsync([_folder.Root, .. options], output, output), output.ToString());
    }
}
