using MongoDB.Bson;
using MongoDB.Driver;
using Testcontainers.MongoDb;

namespace DocSql.Tests.Engine;

/// <summary>The one real server that every test in this process shares. It starts on first use.</summary>
public static class TestServer
{
    private const string Advice = """
        The tests need a database server. Do one of these:
          - set DOCSQL_TEST_URI to the mongodb:// address of a server where they may create and drop databases;
          - start Docker, and they will run MongoDB in a container;
          - on Debian, with root or sudo, run tests/engine/engine up.
        """;

    // A failure is kept too, so that each test reports it at once.
    private static readonly Lazy<Task<(MongoUrl Address, IMongoClient Client)>> Started = new(() => Task.Run(StartAsync));

    public static async Task<MongoUrl> AddressAsync() => (await Started.Value).Address;

    /// <summary>The shared client. Do not dispose it.</summary>
    public static async Task<IMongoClient> ClientAsync() => (await Started.Value).Client;

    private static async Task<(MongoUrl, IMongoClient)> StartAsync()
    {
        try
        {
            var address = new MongoUrl(Setting("DOCSQL_TEST_URI")
                ?? (await DockerAnswersAsync() ? await StartContainerAsync() : await StartEngineAsync()));

            // The driver shares a connection pool among equal settings. The name keeps this one from the code under test.
            var settings = MongoClientSettings.FromUrl(address);
            settings.ApplicationName = "DocSql.Tests";
            var client = new MongoClient(settings);
            await client.GetDatabase("admin").RunCommandAsync<BsonDocument>(new BsonDocument("ping", 1));
            return (address, client);
        }
        catch (Exception e)
        {
            throw new InvalidOperationException($"{Advice}\n\n{e.Message}", e);
        }
    }

    private static async Task<bool> DockerAnswersAsync() =>
        await ChildProcess.RunAsync(TimeSpan.FromSeconds(10), "docker", "version") is { ExitCode: 0 };

    // Testcontainers removes the container when this process ends.
    private static async Task<string> StartContainerAsync()
    {
        var container = new MongoDbBuilder(Setting("DOCSQL_TEST_IMAGE") ?? "mongo:8").Build();
        await container.StartAsync();
        return container.GetConnectionString();
    }

    private static async Task<string> StartEngineAsync()
    {
        var script = Path.Combine(Repository.Root, "tests", "engine", "engine");
        var engine = await ChildProcess.RunAsync(TimeSpan.FromMinutes(20), script, "up");
        return engine.ExitCode == 0 ? engine.Output.Trim() : throw new InvalidOperationException(engine.Error);
    }

    private static string? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
