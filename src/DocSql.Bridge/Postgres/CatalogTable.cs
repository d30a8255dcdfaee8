using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Bridge.Postgres;

/// <summary>
/// A table of pg_catalog or information_schema. Its rows are constants, which the planner queries like any others.
/// </summary>
internal abstract class CatalogTable(string name)
{
    private static readonly Lazy<Dictionary<string, CatalogTable>> ByName = new(() =>
        PgCatalog.Tables.Concat(InformationSchema.Tables).ToDictionary(table => table.Name, StringComparer.OrdinalIgnoreCase));

    public static IEnumerable<CatalogTable> All => ByName.Value.Values;

    public string Name => name;

    public static CatalogTable? Find(string name) => ByName.Value.GetValueOrDefault(name);

    public static CatalogTable<T> Of<T>(string name, Func<Schema, IEnumerable<T>> items) => new(name, items);

    /// <summary>One that clients join, and that DocSql has nothing to put in.</summary>
    public static CatalogTable<int> Empty(string name) => Of<int>(name, _ => []);

    /// <summary>With columns of their own, for one use.</summary>
    public abstract Values RowsIn(Schema schema);
}

/// <summary>Each method adds columns, whose names are given with spaces between them.</summary>
internal sealed class CatalogTable<T>(string name, Func<Schema, IEnumerable<T>> items) : CatalogTable(name)
{
    private readonly List<(string Name, SqlType Type, Func<T, Schema, Value> Read)> _columns = [];

    public CatalogTable<T> Number(string names, Func<T, int?>? read = null) =>
        Add(names, new(BaseType.Integer), (item, _) =>
            (read is null ? 0 : read(item)) is { } number ? Value.Of(number) : Value.Null);

    public CatalogTable<T> Flag(string names, Func<T, bool>? read = null) =>
        Add(names, new(BaseType.Boolean), (item, _) => Value.Of(read?.Invoke(item) ?? false));

    public CatalogTable<T> Text(string names, Func<T, string?> read) =>
        Add(names, new(BaseType.Text), (item, _) => read(item) is { } text ? Value.Of(text) : Value.Null);

    public CatalogTable<T> Text(string names, string? always = null) => Text(names, _ => always);

    public CatalogTable<T> Database(string names) => Add(names, new(BaseType.Text), (_, schema) => Value.Of(schema.Database));

    public CatalogTable<T> Array(string names, string kind, Func<T, IEnumerable<int>?>? read = null) =>
        Add(names, new(BaseType.Text) { Kind = kind }, (item, _) => read?.Invoke(item) is not { } numbers ? Value.Null
            : Value.Of(kind == PgArrays.Vector ? string.Join(' ', numbers) : $"{{{string.Join(',', numbers)}}}"));

    public override Values RowsIn(Schema schema) => new(
        [.. _columns.Select(column => new Column(column.Name, column.Type))],
        [.. items(schema).Select(Seq<Value> (item) => [.. _columns.Select(column => column.Read(item, schema))])]);

    private CatalogTable<T> Add(string names, SqlType type, Func<T, Schema, Value> read)
    {
        _columns.AddRange(names.Split(' ').Select(name => (name, type, read)));
        return this;
    }
}
