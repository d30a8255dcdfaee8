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

    public static long Of(IMongoCollection<BsonDocument> collection, BsonDocument[] stages) =>
        collection.Aggregate<Row>(stages).ToEnumerable().Sum(row => Of(row.Text, row.Number));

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
