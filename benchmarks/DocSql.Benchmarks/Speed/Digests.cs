using System.Data.Common;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;

namespace DocSql.Benchmarks.Speed;

/// <summary>Reads rows of a text and a number, and sums them up so that their order does not count.</summary>
internal static class Digests
{
    public static BsonDocument[] Stages(string json) => BsonSerializer.Deserialize<BsonDocument[]>($"[{json}]");

    public static long Of(string text, long number) => (uint)HashCode.Combine(text, number);

    /// <summary>
    /// Whichever way of allowDiskUse is faster. A debug build of MongoDB spills groups to disk on purpose: its newer engine
    /// when that is allowed, and its classic one when it is not.
    /// </summary>
    public static AggregateOptions BestOptions(IMongoCollection<BsonDocument> collection, BsonDocument[] stages) =>
        Enumerable.Range(0, 6).Select(run => new AggregateOptions { AllowDiskUse = run % 2 == 0 }).MinBy(options =>
        {
            var clock = System.Diagnostics.Stopwatch.StartNew();
            collection.Aggregate<BsonDocument>(stages, options).ToList();
            return clock.Elapsed;
        })!;

    public static long Of(IMongoCollection<BsonDocument> collection, BsonDocument[] stages, AggregateOptions options) =>
        collection.Aggregate<Row>(stages, options).ToEnumerable().Sum(row => Of(row.Text, row.Number));

    public static long Of(DbDataSource source, string sql, object? value = null) =>
        Sum(source, sql, reader => Of(reader.GetString(0), reader.GetInt64(1)), value);

    public static long Sum(DbDataSource source, string sql, Func<DbDataReader, long> ofRow, object? value = null)
    {
        using var command = source.CreateCommand(sql);
        if (value is not null)
            command.Parameters.Add(new DocSqlParameter("value", value));
        return Sum(command, ofRow);
    }

    public static long Sum(DbCommand command, Func<DbDataReader, long> ofRow)
    {
        command.CommandTimeout = 0;
        using var reader = command.ExecuteReader();
        var sum = 0L;
        while (reader.Read())
            sum += ofRow(reader);
        return sum;
    }

    public sealed record Row([property: BsonId] string Text, [property: BsonElement("n")] long Number);
}
