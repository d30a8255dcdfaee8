using System.Net;
using System.Net.Sockets;
using DocSql.Tests.Engine;
using DocSql.Tests.Sources;

namespace DocSql.Tests.Cli;

public sealed class FailureTests : IDisposable
{
    private readonly ExportFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("SELECT name FROM customers WHERE )", "42601", "SELECT name FROM customers WHERE )", 33)]
    [InlineData("SELECT * FROM custmers", "42P01", "SELECT * FROM custmers", 14)]
    [InlineData("SELECT\r\n\t'日😀', nme\r\nFROM customers", "42703", " '日😀', nme", 9)]
    [InlineData("SELECT \"\u001b\", 1", "42703", "SELECT \"\\u001b\", 1", 7)]
    [InlineData("DELETE FROM customers", "25006", "DELETE FROM customers", 0)]
    [InlineData("SELECT @absent", "42P02", "SELECT @absent", 7)]
    public async Task A_fault_in_the_SQL_is_pointed_at(string sql, string sqlState, string line, int cellsBefore)
    {
        var lines = Failure(await Tool.RunAsync("query", Tool.Shop, sql), sqlState);

        Assert.Equal([$"  {line}", $"  {new string(' ', cellsBefore)}^"], lines[1..]);
        Assert.DoesNotContain('\u001b', lines[0]);
    }

    [Fact]
    public async Task Of_a_long_line_only_the_part_at_fault_is_shown()
    {
        var ones = string.Concat(Enumerable.Repeat("1, ", 200));
        var lines = Failure(await Tool.RunAsync("query", Tool.Shop, $"SELECT {ones}nme, {ones}1"), "42703");

        Assert.InRange(lines[1].Length, 1, 130);
        Assert.Equal(lines[1].IndexOf("nme", StringComparison.Ordinal), lines[2].IndexOf('^'));
    }

    [Fact]
    public async Task An_unreachable_server_is_reported_without_the_password()
    {
        // Bound but not listening: connections are refused, and nothing else can take the port.
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var address = $"mongodb://me:hunter2@{closed.LocalEndPoint}/shop?serverSelectionTimeoutMS=500";

        foreach (var run in new[] { await Tool.RunAsync("query", address, "SELECT 1"), await Tool.RunAsync("discover", address) })
        {
            var message = Assert.Single(Failure(run, "08001"));
            Assert.Contains($"{closed.LocalEndPoint}", message);
            Assert.DoesNotContain("hunter2", message);
        }
    }

    [Fact]
    public async Task A_broken_or_missing_file_is_named()
    {
        var (cut, absent) = (_folder.Write("t.json", "{\"a\": 1}\n{\"a\": "), Path.Combine(_folder.Root, "absent.json"));

        Assert.Contains(
            $"'{cut}', line 2", Assert.Single(Failure(await Tool.RunAsync("query", cut, "SELECT a FROM t"), "22P04")));
        Assert.Contains(absent, Assert.Single(Failure(await Tool.RunAsync("query", absent, "SELECT 1"), "08001")));
        Assert.Contains(
            cut, Assert.Single(Failure(await Tool.RunAsync("query", Tool.Shop, "SELECT 1", "--schema", cut), "22P04")));
    }

    [Theory]
    [InlineData("command was not provided")]
    [InlineData("'SQL' missing", "query", ".")]
    [InlineData("SQL is empty", "query", ".", " ")]
    [InlineData("holds no SQL", "query", ".", "-")]
    [InlineData("no option --fromat", "query", ".", "--fromat=csv")]
    [InlineData("--format takes", "query", ".", "SELECT 1", "--format", "xml")]
    [InlineData("--model is empty", "query", ".", "SELECT 1", "--model", "")]
    [InlineData("error: ", "query", ".", "SELECT 1", "--access", "everything")]
    [InlineData("--param takes", "query", ".", "SELECT 1", "--param", "hunter2")]
    [InlineData("gives a twice", "query", ".", "SELECT 1", "--param", "a=1", "--param", "@a=2")]
    [InlineData("Add --param 1=value", "query", ".", "SELECT $1", "--param", "2=1")]
    [InlineData("key that is not known", "query", "Data Source=.;Pasword=hunter2", "SELECT 1")]
    [InlineData("Unrecognized", "query", ".", "SELECT 1", "mongodb://me:hunter2@example.invalid/shop")]
    [InlineData("Scan Limit takes", "discover", ".", "--scan-limit", "0")]
    public async Task Wrong_usage_exits_with_2(string problem, params string[] arguments)
    {
        var run = await Tool.RunAsync(arguments);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(problem, run.Error);
        Assert.EndsWith(" --help.\n", run.Error);
        Assert.DoesNotContain("hunter2", run.Error);
    }

    private static string[] Failure(ChildProcess run, string sqlState)
    {
        Assert.Equal((1, ""), (run.ExitCode, run.Output));
        Assert.StartsWith($"error {sqlState}: ", run.Error);
        return run.Error.TrimEnd('\n').Split('\n');
    }
}
