using System.Data.Common;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;

namespace DocSql.Benchmarks.Speed;

/// <summary>Reading rows, beside the driver's mapping to a class.</summary>
internal static class RowPairs
{
    public const string Scan = "SELECT orders__id, cents, customer, weight, placed FROM orders";

    public static long Digest(DbDataReader row) =>
        row.GetInt32(0) + (long)row.GetInt32(1) + row.GetInt32(2) + (long)row.GetDouble(3) + row.GetDateTime(4).Minute;

    public static Pair Million(Stage stage)
    {
        var shop = stage.Large;
        var find = shop.Orders.Find(new BsonDocument()).Project<Order>("{ cents: 1, customer: 1, weight: 1, placed: 1 }");
        return new(
            () => find.ToEnumerable().Sum(row => row.Id + (long)row.Cents + row.Customer + (long)row.Weight + row.Placed.Minute),
            () => Digests.Sum(shop.Sql, Scan, Digest))
        {
            Rows = Stage.Million,
        };
    }

    // Each side asks for another order each time, so that nothing can be kept by its value.
    public static Pair Point(Stage stage)
    {
        var (shop, peerRuns, ourRuns) = (stage.Small, 0, 0);
        var shown = new BsonDocument { ["_id"] = "$status", ["n"] = "$cents" };
        static string Reference(int run) => $"R{run % 20_000:D6}";
        return new(
            () => shop.Orders.Find(new BsonDocument("reference", Reference(peerRuns++))).Project<Digests.Row>(shown)
                .ToEnumerable().Sum(row => Digests.Of(row.Text, row.Number)),
            () => Digests.Of(shop.Sql, "SELECT status, cents FROM orders WHERE reference = @value", Reference(ourRuns++)))
        {
            IsShort = true,
        };
    }

    public sealed class Order
    {
        public int Id { get; set; }

        [BsonElement("status")]
        public string? Status { get; set; }

        [BsonElement("cents")]
        public int Cents { get; set; }

        [BsonElement("customer")]
        public int Customer { get; set; }

        [BsonElement("weight")]
        public double Weight { get; set; }

        [BsonElement("placed")]
        public DateTime Placed { get; set; }
    }
}
