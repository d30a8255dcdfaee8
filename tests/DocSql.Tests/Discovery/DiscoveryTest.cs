using DocSql.Tests.Engine;
using DocSql.Tests.Provider;

namespace DocSql.Tests.Discovery;

/// <summary>Gives each test a database, and compares what the server and the files show of it.</summary>
public abstract class DiscoveryTest : IAsyncLifetime
{
    protected TestDatabase Db { get; private set; } = null!;

    public async Task InitializeAsync() => Db = await TestDatabase.CreateAsync();

    public async Task DisposeAsync() => await Db.DisposeAsync();

    /// <summary>Such as <c>*c__id INTEGER, a VARCHAR</c>, where a star marks a part of the key.</summary>
    protected static string ColumnsOf(DocSqlDataSource source, string table) => string.Join(", ", source
        .Rows($"SHOW COLUMNS FROM \"{table.Replace("\"", "\"\"")}\"")
        .Select(row => row.Split('|'))
        .Select(column => $"{(column[3] == "True" ? "*" : "")}{column[0]} {column[1]}"));

    protected static List<string> TablesOf(DocSqlDataSource source) =>
        [.. source.Rows("SHOW TABLES").Select(row => row.Split('|')[0]).Order(StringComparer.Ordinal)];

    /// <summary>Each check starts with nothing discovered, so it also shows that the name needs no earlier query.</summary>
    protected void OnBoth(Action<DocSqlDataSource> check, string keys = "")
    {
        Assert.All(Enum.GetValues<SourceKind>(), kind =>
        {
            using var source = Db.Source(kind, keys);
            check(source);
        });
    }

    protected void AssertTables(params string[] names) =>
        OnBoth(source => Assert.Equal(names.Order(StringComparer.Ordinal), TablesOf(source)));

    protected void AssertColumns(string table, string columns) =>
        OnBoth(source => Assert.Equal(columns, ColumnsOf(source, table)));

    /// <summary>In any order.</summary>
    protected void AssertRows(string sql, params string[] rows) =>
        OnBoth(source => Assert.Equal(rows.Order(StringComparer.Ordinal), source.Rows(sql).Order(StringComparer.Ordinal)));
}
