using System.Data.Common;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;

namespace DocSql.Benchmarks.Speed;

/// <summary>Reading rows, beside the driver's mapping to a class.</summary>
internal static class RowPairs
{
    public const string Scan = "SELECT orders__id, cents, customer, weight, placed FROM orders";

    private static readonly BsonDocument PointFields = BsonDocument.Parse("{ _id: 0, status: 1, cents: 1 }");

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

    public static Pair Point(Stage stage) => BesideFind(
        stage, value => Digests.Of(stage.Small.Sql, "SELECT status, cents FROM orders WHERE reference = @value", value));

    /// <summary>The peer, beside itself with the test that keeps <c>["R7"]</c> from passing for <c>"R7"</c>.</summary>
    public static Pair CheckedPoint(Stage stage) => BesideFind(
        stage, value => Find(stage.Small, new BsonDocument { ["$eq"] = value, ["$not"] = new BsonDocument("$type", "array") }));

    /// <summary>Reads the million rows, and counts the calls of <c>Read</c> that allocate, together with their getters.</summary>
    public static void ReportAllocations(Stage stage)
    {
        var (calls, before) = (0, GC.GetAllocatedBytesForCurrentThread());
        var rows = Digests.Sum(stage.Large.Sql, Scan, row =>
        {
            Digest(row);
            var now = GC.GetAllocatedBytesForCurrentThread();
            (calls, before) = (calls + (now == before ? 0 : 1), now);
            return 1;
        });
        Figures.Print($"Of {rows} rows, {calls} allocate anything.");
    }

    // Each side asks for another order each time, so that nothing can be kept by its value.
    private static Pair BesideFind(Stage stage, Func<string, long> ours)
    {
        var (peerRuns, ourRuns) = (0, 0);
        static string Reference(int run) => $"R{run % 20_000:D6}";
        return new(() => Find(stage.Small, Reference(peerRuns++)), () => ours(Reference(ourRuns++))) { IsShort = true };
    }

    private static long Find(Shop shop, BsonValue reference) => shop.Orders.Find(new BsonDocument("reference", reference))
        .Project<Order>(PointFields).ToEnumerable().Sum(order => Digests.Of(order.Status!, order.Cents));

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
