using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using DocSql.Tests.Sources;

namespace DocSql.Tests.Modeling;

/// <summary>A small bank that the tests of one class only read, and a place for their model files.</summary>
public sealed class Bank : IAsyncLifetime, IDisposable
{
    private readonly ExportFolder _folder = new();
    private readonly List<DocSqlDataSource> _sources = [];

    public TestDatabase Db { get; private set; } = null!;

    /// <summary>Gives the path of a new file.</summary>
    public string Write(string text) => _folder.Write($"{Guid.NewGuid():N}", text);

    public DocSqlDataSource Source(SourceKind kind, string model, string keys = "") => SourceAt(kind, Write(model), keys);

    public DocSqlDataSource SourceAt(SourceKind kind, string modelFile, string keys = "")
    {
        _sources.Add(Db.Source(kind, $"Model=\"{modelFile}\";{keys}"));
        return _sources[^1];
    }

    public async Task InitializeAsync()
    {
        Db = await TestDatabase.CreateAsync();
        await Db.InsertAsync(
            "accounts",
            """
            { _id: 1, client: 11, email: 'zq1@example.com', balance: NumberDecimal('77001.50'), state: 1, district: 'N',
              cards: [{ pin: 77002, brand: 'a' }], home: { town: 'Ely', door: { code: 77003, floor: 2 } }, tags: ['zq2'] }
            """,
            "{ _id: 2, client: 12, email: 'zq3@example.com', balance: NumberDecimal('77004.00'), state: 1, district: 'N' }",
            "{ _id: 3, client: 13, email: 77005, state: 10, district: 'S' }");
        await Db.InsertAsync("districts", "{ _id: 1, code: 'N' }", "{ _id: 2, code: 'S' }");
    }

    public async Task DisposeAsync() => await Db.DisposeAsync();

    public void Dispose()
    {
        _sources.ForEach(source => source.Dispose());
        _folder.Dispose();
    }
}
