using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using DocSql.Tests.Cli;
using DocSql.Tests.Engine;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Tests.Deployment;

/// <summary>A MongoDB replica set of one member that asks for logins, and that a test may stop.</summary>
public sealed class PrivateServer : IAsyncLifetime
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("docsql_mongod_");
    private readonly int _port = FreePort();
    private string _program = "";
    private Process? _process;

    public IMongoClient Root { get; private set; } = null!;

    private string KeyFile => Path.Combine(_folder.FullName, "key");

    public string Address(string login, string rest) => $"mongodb://{login}@127.0.0.1:{_port}/{rest}";

    public async Task InitializeAsync()
    {
        var script = Path.Combine(Repository.Root, "tests", "engine", "mongodb");
        var installed = await ChildProcess.RunAsync(TimeSpan.FromMinutes(10), script, "program");
        _program = installed.ExitCode == 0 ? installed.Output.Trim() : throw new InvalidOperationException(installed.Error);
        await ChildProcess.RunAsync(Tool.Patience, "sh", "-c", "umask 077; echo onlyfortests >\"$0\"", KeyFile)
            .CleanOutputAsync();
        Start();

        using var first = new MongoClient($"mongodb://127.0.0.1:{_port}/?directConnection=true");
        Task<BsonDocument> Run(string command) => first.GetDatabase("admin").RunCommandAsync<BsonDocument>(command);
        await Run($"{{ replSetInitiate: {{ _id: 'one', members: [{{ _id: 0, host: '127.0.0.1:{_port}' }}] }} }}");
        await Eventually.EqualAsync(true, async () => (await Run("{ hello: 1 }"))["isWritablePrimary"].AsBoolean);
        await Run("{ createUser: 'root', pwd: 'root', roles: ['root'] }");
        Root = new MongoClient(Address("root:root", "?w=majority"));
    }

    public void Start() => _process = Process.Start(_program,
    [
        "--dbpath", _folder.FullName, "--logpath", Path.Combine(_folder.FullName, "log"), "--logappend", "--port", $"{_port}",
        "--bind_ip", "127.0.0.1", "--nounixsocket", "--replSet", "one", "--keyFile", KeyFile, "--wiredTigerCacheSizeGB", "0.25",
    ]);

    public async Task KillAsync()
    {
        using var process = _process;
        _process = null;
        process?.Kill();
        await (process?.WaitForExitAsync() ?? Task.CompletedTask);
    }

    public async Task DisposeAsync()
    {
        Root?.Dispose();
        await KillAsync();
        _folder.Delete(recursive: true);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
