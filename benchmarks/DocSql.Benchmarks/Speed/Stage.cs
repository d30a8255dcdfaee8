namespace DocSql.Benchmarks.Speed;

/// <summary>The data and the programs that several pairs share. Each is made at its first use.</summary>
internal sealed class Stage : IDisposable
{
    public const int Million = 1_000_000;

    private readonly Stack<IDisposable> _kept = [];
    private Shop? _small, _large;
    private DirectoryInfo? _folder;

    public Shop Small => _small ??= Keep(new Shop());

    public Shop Large => _large ??= Keep(new Shop(Million));

    public string PathOf(string name) =>
        Path.Combine((_folder ??= Directory.CreateTempSubdirectory("docsql_benchmark_")).FullName, name);

    public T Keep<T>(T resource) where T : IDisposable
    {
        _kept.Push(resource);
        return resource;
    }

    public void Dispose()
    {
        while (_kept.TryPop(out var resource))
            resource.Dispose();
        _folder?.Delete(recursive: true);
    }
}
