using MongoDB.Driver;

namespace DocSql.Benchmarks.Speed;

/// <summary>From a query to the text of its pipeline, beside the driver's LINQ provider. Nothing is sent to the server.</summary>
internal static class CompilePairs
{
    private const string Sql =
        "SELECT status, SUM(cents) AS total FROM orders WHERE cents > 500 GROUP BY status ORDER BY total DESC LIMIT 3";

    public static Pair Of(Stage stage, bool isCached)
    {
        var (shop, runs) = (stage.Small, 0);
        var orders = shop.Orders.Database.GetCollection<RowPairs.Order>("orders");
        var connection = stage.Keep(shop.Sql.OpenConnection());

        long Linq() => Groups(orders.AsQueryable().Where(order => order.Cents > 500).GroupBy(order => order.Status)
            .Select(group => new { group.Key, Total = group.Sum(order => order.Cents) })
            .OrderByDescending(row => row.Total).Take(3).ToString()!);

        long Explain() => Digests.Sum(shop.Sql, $"EXPLAIN {Sql} -- {runs++:D}", row => Groups(row.GetString(0)));

        // Finding the plan is all that a later run adds to sending its pipeline.
        long Find()
        {
            using var command = new DocSqlCommand(Sql, connection);
            command.Prepare();
            return 1;
        }

        return new(Linq, isCached ? Find : Explain) { IsShort = true };
    }

    private static long Groups(string pipeline) => pipeline.AsSpan().Count("$group");
}
