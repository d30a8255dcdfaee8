using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace DocSql.Tests.Engine;

public sealed class QueryPlanTests
{
    [Theory]
    [InlineData("{ indexed: 7 }", "indexed_1", 1)]
    [InlineData("{ indexed: { $gte: 197 } }", "indexed_1", 3)]
    [InlineData("{ _id: 7 }", "_id_", 1)]
    [InlineData("{ plain: 7 }", null, 200)]
    [InlineData("{ }", null, 200)]
    public async Task Tells_an_index_scan_from_a_collection_scan(string filter, string? index, long examined)
    {
        await using var db = await SeedAsync();

        var plan = await db.ExplainAsync("t", Pipeline($"[{{ $match: {filter} }}]"));

        Assert.Equal(index is null ? [] : [index], plan.IndexesUsed);
        Assert.Equal((index is null, examined), (plan.ScansCollection, plan.DocumentsExamined));
    }

    [Theory]
    [InlineData("_id", false)]
    [InlineData("plain", true)]
    public async Task Sees_how_a_joined_collection_is_read(string foreignField, bool scans)
    {
        await using var db = await SeedAsync();

        var plan = await db.ExplainAsync("t", Pipeline($$"""
            [{ $match: { indexed: 7 } },
             { $lookup: { from: "t", localField: "plain", foreignField: "{{foreignField}}", as: "j" } }]
            """));

        Assert.Equal((scans, scans ? 201 : 2), (plan.ScansCollection, plan.DocumentsExamined));
    }

    // Shortened and written by hand, so that MongoDB's format is exercised on every engine.
    [Theory]
    [InlineData("""
        { queryPlanner: { winningPlan: { stage: "FETCH", inputStage: { stage: "IXSCAN", indexName: "a_1" } },
                          rejectedPlans: [{ stage: "IXSCAN", indexName: "b_1" }] },
          executionStats: { totalDocsExamined: 3 } }
        """, "a_1", false, 3)]
    [InlineData("""
        { stages: [{ $cursor: { queryPlanner: { winningPlan: { stage: "IDHACK" } }, executionStats: { totalDocsExamined: 1 } } },
                   { $lookup: { from: "u" }, totalDocsExamined: 50, collectionScans: 1, indexesUsed: [] }] }
        """, "_id_", true, 51)]
    [InlineData("""
        { executionStats: { totalDocsExamined: 9,
                            executionStages: { shards: [{ totalDocsExamined: 9, executionStages: { stage: "COLLSCAN" } }] } } }
        """, "", true, 9)]
    public void Reads_the_format_of_MongoDB(string answer, string indexes, bool scans, long examined)
    {
        var plan = new QueryPlan(BsonDocument.Parse(answer));

        Assert.Equal(indexes, string.Join(',', plan.IndexesUsed));
        Assert.Equal((scans, examined), (plan.ScansCollection, plan.DocumentsExamined));
    }

    private static BsonArray Pipeline(string json) => BsonSerializer.Deserialize<BsonArray>(json);

    private static async Task<TestDatabase> SeedAsync()
    {
        var db = await TestDatabase.CreateAsync();
        var documents = Enumerable.Range(0, 200).Select(i => new BsonDocument { ["_id"] = i, ["indexed"] = i, ["plain"] = i });
        await db.InsertAsync("t", documents);
        await db.CreateIndexAsync("t", "{ indexed: 1 }");
        return db;
    }
}
