using System.Net;
using System.Text;
using DocSql.Bridge;
using DocSql.Bridge.Logins;
using DocSql.Tests.Bridge;
using DocSql.Tests.Cli;
using DocSql.Tests.Provider;
using DocSql.Tests.Sources;
using DocSql.Tests.Sql.Runner;
using Xunit.Abstractions;

namespace DocSql.Tests.Fuzzing;

/// <summary>Whatever is done to an input, it works or gives our own error.</summary>
public sealed class FuzzTests(ITestOutputHelper output) : IDisposable
{
    private readonly Campaign _campaign = new(output);
    private readonly ExportFolder _folder = new();

    private Random Random => _campaign.Random;

    private static IEnumerable<string> Statements => Scene.All.SelectMany(scene => scene.Statements).Select(each => each.Sql);

    // Setting a scene up on a server takes long, so that it is used for more inputs.
    [Theory]
    [InlineData(SourceKind.Files, 1000, 25)]
    [InlineData(SourceKind.Server, 150, 75)]
    public async Task Sql(SourceKind kind, int count, int inputsOfScene)
    {
        await using var stage = new Stage(kind);
        var (mutator, scene, made) = (new TextMutator(Random, Statements), Scene.All[0], 0);
        await _campaign.RunAsync(count, () =>
        {
            scene = made++ % inputsOfScene == 0 ? Random.Pick(Scene.All) : scene;

            // A query that works gets further than one that was written to fail.
            var drawn = Random.GetItems(scene.Statements, 2);
            var statement = drawn.FirstOrDefault(each => each is QueryRecord, drawn[0]);
            var parameters = statement.Parameters.Where(_ => Random.Next(10) > 0).ToList();

            // With the blank no text is empty, for which ADO.NET has an exception of its own.
            var sql = (Random.Next(20) == 0 ? "EXPLAIN " : " ") + mutator.Mutate(statement.Sql);
            return new($"in {scene.Name}, with [{string.Join(", ", parameters)}]: {sql}", async () =>
            {
                await using var connection = await (await stage.SourceAsync(scene)).OpenConnectionAsync();
                Reading.Run(connection, sql, parameters);
                return true;
            });
        });
    }

    [Fact]
    public async Task Model_file()
    {
        var scenes = Scene.All.Where(scene => scene.Model != "").Select(scene => (scene, scene.Export(_folder))).ToList();
        var mutator = new TextMutator(Random, Scene.All.Select(scene => scene.Model).Distinct());
        await _campaign.RunAsync(100, () =>
        {
            var (scene, exports) = Random.Pick(scenes);
            var model = mutator.Mutate(scene.Model);
            var statements = Random.GetItems(scene.Statements, 3).Select(each => each.Sql);
            return new($"in {scene.Name}: {model}\nand then: {string.Join('\n', statements)}", () =>
                Reading.EverythingAsync(scene.ConnectionString(exports, _folder.Write("model.sql", model)), statements));
        });
    }

    [Fact]
    public async Task Mapping_file()
    {
        string[] samples = ["shop", "customer"];
        var files = samples.ToDictionary(name => name, name => File.ReadAllText($"{Tool.Sample(name)}/{name}.mapping.json"));
        var mutator = new TextMutator(Random, files.Values);
        await _campaign.RunAsync(300, () =>
        {
            var sample = Random.Pick(samples);
            var bytes = Encoding.UTF8.GetBytes(mutator.Mutate(files[sample]));
            bytes = Random.Next(10) == 0 ? Random.Damage(bytes) : bytes;
            return new(Shown(sample, bytes), () => Reading.EverythingAsync(
                $"Data Source=\"{Tool.Sample(sample)}\";Schema=\"{_folder.Write("m.json", bytes)}\"",
                "SELECT * FROM orders_items NATURAL JOIN orders_items_options NATURAL JOIN orders"));
        });
    }

    [Fact]
    public Task Json_export() => ExportsAsync(new Exports(Random).Json);

    [Fact]
    public Task Bson_export() => ExportsAsync(new Exports(Random).Bson);

    [Fact]
    public async Task Wire_protocol()
    {
        var users = new UsersFile(Path.Combine(_folder.Root, "users"));
        users.Save([new(Served.Owner, AccessLevel.Full, Verifier.Of(Served.Password).Text)]);
        using var audit = new StringWriter();
        await using var bridge = await BridgeServer.StartAsync(
            new()
            {
                Source = $"Data Source=\"{Tool.Shop}\";{Reading.Keys}",
                Users = users,
                Audit = new(audit.WriteLine),
                Address = new(IPAddress.Loopback, 0),
                MaxFailedLogins = 1_000_000,
            },
            CancellationToken.None);

        var conversations = new Conversations(Random);
        await _campaign.RunAsync(150, () =>
        {
            var (logsIn, breaksFrames) = (Random.Next(8) > 0, Random.Next(8) == 0);
            var bytes = logsIn ? conversations.AfterLogin() : conversations.BeforeLogin();
            bytes = breaksFrames ? Random.Damage(bytes) : bytes;
            return new(Shown(logsIn ? "after a login" : "before a login", bytes), () =>
            {
                using var client = logsIn ? WireClient.Open(bridge.Address.Port) : new(bridge.Address.Port);

                // With a wrong length the bridge may rightly wait for more.
                client.SendLast(bytes, hangsUp: breaksFrames);

                // The log has every error, even one whose reply was lost when the bridge closed a socket with unread bytes.
                var entries = audit.ToString().Split('\n');
                audit.GetStringBuilder().Clear();
                if (entries.FirstOrDefault(entry => entry.Contains($"\"sqlstate\":\"{BridgeStates.Bug}\"")) is { } bug)
                    Assert.Fail(bug[bug.LastIndexOf("\"message\"", StringComparison.Ordinal)..]);
                return Task.FromResult(logsIn && !breaksFrames && !entries.Any(entry => entry.Contains("\"sqlstate\"")));
            });
        });

        using var next = WireClient.Open(bridge.Address.Port);
        Assert.Equal("T, D 7, C SELECT 1, Z I", next.Query("SELECT COUNT(*) FROM orders"));
    }

    public void Dispose() => _folder.Dispose();

    private static string Shown(string name, byte[] bytes) =>
        $"{name}: {string.Concat(bytes.Select(each => each is >= 32 and < 127 and not 92 ? $"{(char)each}" : $"\\x{each:x2}"))}";

    private Task ExportsAsync(Func<(string Name, byte[] Bytes)> next) => _campaign.RunAsync(400, () =>
    {
        var (name, bytes) = next();
        return new(Shown(name, bytes), () =>
            Reading.EverythingAsync($"Data Source=\"{_folder.Write(name, bytes)}\"", "SELECT DISTINCT * FROM t ORDER BY 1"));
    });
}
