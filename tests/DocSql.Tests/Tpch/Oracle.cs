using System.Globalization;
using Microsoft.Data.Sqlite;

namespace DocSql.Tests.Tpch;

/// <summary>The wholesaler's data as flat tables in SQLite, made from the records and not from their documents.</summary>
internal sealed class Oracle : IDisposable
{
    private readonly SqliteConnection _sqlite = new("Data Source=:memory:");

    public Oracle(Wholesaler data)
    {
        _sqlite.Open();
        _sqlite.CreateFunction("year", (DateTime date) => date.Year);
        Add("regions", "regions__id, name", data.Regions, r => [r.Id, r.Name]);
        Add("nations", "nations__id, name, region", data.Nations, n => [n.Id, n.Name, n.Region]);
        Add("suppliers", "suppliers__id, name, nation, phone, balance, note", data.Suppliers,
            s => [s.Id, s.Name, s.Nation, s.Phone, s.Balance, s.Note]);
        Add("customers", "customers__id, name, nation, phone, balance, segment", data.Customers,
            c => [c.Id, c.Name, c.Nation, c.Phone, c.Balance, c.Segment]);
        Add("parts", "parts__id, name, brand, kind, size, pack", data.Parts,
            p => [p.Id, p.Name, p.Brand, p.Kind, p.Size, p.Pack]);
        Add("offers", "part, supplier, available, cost", data.Offers, f => [f.Part, f.Supplier, f.Available, f.Cost]);
        Add("orders", "orders__id, customer, placed, status, priority, total, note", data.Orders,
            o => [o.Id, o.Customer, o.Placed, o.Status, o.Priority, o.Total, o.Note]);
        Add(
            "orders_lines",
            "orders__id, part, supplier, quantity, price, discount, tax, flag, state, "
                + "shipped, promised, received, carrier, handover",
            data.Orders.SelectMany(order => order.Lines, (o, l) => new object[]
            {
                o.Id, l.Part, l.Supplier, l.Quantity, l.Price, l.Discount, l.Tax, l.Flag, l.State,
                l.Shipped, l.Promised, l.Received, l.Carrier, l.Handover,
            }),
            row => row);
    }

    /// <summary>SQLite has no dates, so they are text there.</summary>
    public static object Plain(object value) =>
        value is DateTime date ? date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture) : value;

    public SqliteCommand CreateCommand(string sql) => new(sql.Replace("DATE '", "'"), _sqlite);

    public void Dispose() => _sqlite.Dispose();

    private void Add<T>(string table, string columns, IEnumerable<T> records, Func<T, object[]> row)
    {
        using var create = CreateCommand($"CREATE TABLE {table} ({columns})");
        create.ExecuteNonQuery();

        string[] names = [.. columns.Split(", ").Select(column => $"@{column}")];
        using var insert = CreateCommand($"INSERT INTO {table} VALUES ({string.Join(", ", names)})");
        foreach (var record in records)
        {
            insert.Parameters.Clear();
            insert.Parameters.AddRange(names.Zip(row(record), (name, value) => new SqliteParameter(name, Plain(value))));
            insert.ExecuteNonQuery();
        }
    }
}
