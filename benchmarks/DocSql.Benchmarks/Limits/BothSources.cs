using DocSql.Benchmarks.Speed;
using MongoDB.Bson;

namespace DocSql.Benchmarks.Limits;

internal static class BothSources
{
    /// <summary>The same orders on the server and in a file.</summary>
    public static (string Name, DocSqlDataSource Source)[] Of(Stage stage, int orders)
    {
        var path = stage.PathOf("orders.bson");
        File.WriteAllBytes(path, [.. Shop.Generate(orders).SelectMany(order => order.ToBson())]);
        return [("server", stage.Keep(new Shop(orders)).Sql), ("files", stage.Keep(new DocSqlDataSource(path)))];
    }
}
