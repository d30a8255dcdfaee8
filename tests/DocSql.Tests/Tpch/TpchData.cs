using DocSql.Tests.Engine;
using MongoDB.Bson;

namespace DocSql.Tests.Tpch;

/// <summary>The wholesaler's data in SQLite and in two databases, of which one has an index on each foreign key.</summary>
public sealed class TpchData : IAsyncLifetime
{
    private static readonly (string Collection, string Field)[] ForeignKeys =
    [
        ("nations", "region"), ("suppliers", "nation"), ("customers", "nation"), ("offers", "part"), ("offers", "supplier"),
        ("orders", "customer"), ("orders", "lines.part"), ("orders", "lines.supplier"),
    ];

    private readonly Wholesaler _data = new(scale: 1);

    public TpchData() => Oracle = new(_data);

    internal Oracle Oracle { get; }

    internal TestDatabase Plain { get; private set; } = null!;

    internal TestDatabase Indexed { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        await LoadAsync(Plain = await TestDatabase.CreateAsync());
        await LoadAsync(Indexed = await TestDatabase.CreateAsync());
        foreach (var (collection, field) in ForeignKeys)
            await Indexed.CreateIndexAsync(collection, $"{{ '{field}': 1 }}");
    }

    public async Task DisposeAsync()
    {
        Oracle.Dispose();
        foreach (var db in new[] { Plain, Indexed }.OfType<TestDatabase>())
            await db.DisposeAsync();
    }

    private static BsonDocument Document(object record) =>
        new(record.GetType().GetProperties().Select(property => Field(property.Name, property.GetValue(record))));

    private static BsonElement Field(string property, object? value) => new(
        property == "Id" ? "_id" : property.ToLowerInvariant(),
        value is object[] nested ? new BsonArray(nested.Select(Document)) : BsonValue.Create(value));

    private async Task LoadAsync(TestDatabase db)
    {
        await db.InsertAsync("regions", _data.Regions.Select(Document));
        await db.InsertAsync("nations", _data.Nations.Select(Document));
        await db.InsertAsync("suppliers", _data.Suppliers.Select(Document));
        await db.InsertAsync("customers", _data.Customers.Select(Document));
        await db.InsertAsync("parts", _data.Parts.Select(Document));
        await db.InsertAsync("offers", _data.Offers.Select(Document));
        await db.InsertAsync("orders", _data.Orders.Select(Document));
    }
}
