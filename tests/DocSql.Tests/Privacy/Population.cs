using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using DocSql.Tests.Sources;

namespace DocSql.Tests.Privacy;

/// <summary>Personal data that the tests of a class only read, on the server and in files.</summary>
public abstract class Population : IAsyncLifetime, IDisposable
{
    public const string Salt = "Salt=000102030405060708090a0b0c0d0e0f";

    private readonly ExportFolder _folder = new();
    private readonly Dictionary<(SourceKind, string, string), DocSqlDataSource> _sources = [];

    public TestDatabase Db { get; private set; } = null!;

    protected abstract string Model { get; }

    /// <summary>One that waits for the analysis. The same arguments give the same instance.</summary>
    public DocSqlDataSource Source(SourceKind kind, string more = "", string keys = "")
    {
        if (!_sources.TryGetValue((kind, more, keys), out var source))
        {
            var model = _folder.Write($"{Guid.NewGuid():N}", $"{Model}\n{more}");
            _sources[(kind, more, keys)] = source = Db.Source(
                kind,
                $"Model=\"{model}\";{Salt};Wait For Analysis=true;Analysis File=\"{AnalysisFile(kind)}\";Scan Method=all;{keys}");
        }

        return source;
    }

    public async Task InitializeAsync() => await FillAsync(Db = await TestDatabase.CreateAsync());

    public async Task DisposeAsync() => await Db.DisposeAsync();

    public void Dispose()
    {
        foreach (var source in _sources.Values)
            source.Dispose();
        _folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected string AnalysisFile(SourceKind kind) => Path.Combine(_folder.Root, $"{kind}.analysis");

    protected abstract Task FillAsync(TestDatabase db);
}
