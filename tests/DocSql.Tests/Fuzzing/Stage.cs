using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using DocSql.Tests.Sources;

namespace DocSql.Tests.Fuzzing;

/// <summary>Sets up each scene when it is first needed.</summary>
internal sealed class Stage(SourceKind kind) : IAsyncDisposable
{
    private readonly ExportFolder _folder = new();
    private readonly List<TestDatabase> _databases = [];
    private readonly Dictionary<Scene, DocSqlDataSource> _sources = [];

    public async Task<DocSqlDataSource> SourceAsync(Scene scene)
    {
        if (_sources.TryGetValue(scene, out var known))
            return known;

        var address = kind == SourceKind.Files ? scene.Export(_folder) : await UploadAsync(scene);
        var model = _folder.Write($"{scene.Name}.sql", scene.Model);
        return _sources[scene] = new($"{scene.ConnectionString(address, model)};{Reading.Keys}");
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var source in _sources.Values)
            await source.DisposeAsync();
        foreach (var database in _databases)
            await database.DisposeAsync();
        _folder.Dispose();
    }

    private async Task<string> UploadAsync(Scene scene)
    {
        var database = await TestDatabase.CreateAsync();
        _databases.Add(database);
        foreach (var load in scene.Loads)
            await database.InsertAsync(load.Collection, load.Documents);
        return database.ServerSource;
    }
}
