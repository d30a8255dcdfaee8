using DocSql.Mql;
using DocSql.Sources.Server;
using DocSql.Tests.Sql.Runner;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace DocSql.Tests.Pipelines;

public sealed class EngineTests
{
    private const string Cluster = "shop.cluster-example.eu-west-1.docdb.amazonaws.com:27017";

    [Theory]
    [InlineData("db:27017", "4.4.29", "{}", null, "mongodb-4.4")]
    [InlineData("db:27017", "5.0.3", "{}", null, "mongodb-5.0")]
    [InlineData("db:27017", "6.3.1", "{}", null, "mongodb-6.0")]
    [InlineData("db:27017", "7.0.0-rc1", "{}", null, "mongodb-7.0")]
    [InlineData("db:27017", "8.2.0", "{ internal: 1 }", null, "mongodb-8.0")]
    [InlineData("db:27017", "10.0.0", "{}", null, "mongodb-8.0")]
    [InlineData("db:27017", "", "{}", null, "mongodb-4.4")]
    [InlineData("db:10260", "7.0.0", "{ internal: { documentdb_versions: ['1.0'] } }", null, "documentdb-oss")]
    [InlineData(Cluster, "5.0.0", "{}", null, "amazon-documentdb-5.0")]
    [InlineData(Cluster, "8.0.0", "{}", "{ engineVersion: '4.0.8864' }", "amazon-documentdb-8.0")]
    [InlineData("tunnel:27017", "5.0.0", "{}", "{ engineVersion: '3.0.21138' }", "amazon-documentdb-5.0")]
    [InlineData("tunnel:27017", "8.0.0", $"{{ hosts: ['{Cluster}'] }}", null, "amazon-documentdb-8.0")]
    [InlineData("shop-1.eu-west-1.DOCDB-ELASTIC.amazonaws.com:27017", "5.0.0", "{}", "{}", "amazon-documentdb-elastic")]
    public void An_engine_is_known_by_its_answers(string hosts, string version, string hello, string? amazon, string profile) =>
        Assert.Equal(
            profile,
            EngineDetection.Choose(
                hosts, version, BsonDocument.Parse(hello), amazon is null ? null : BsonDocument.Parse(amazon)).Name);

    [Fact]
    public void Every_profile_is_tested() =>
        Assert.Equal(EngineProfile.All.Select(profile => profile.Name).Order(), EngineFacts.Names.Order());

    [Theory]
    [InlineData("mongodb-4.4", "[{ $setWindowFields: {} }]", "$setWindowFields")]
    [InlineData("mongodb-8.0", "[{ $project: { a: { $unheardOf: { $literal: { $other: 1 } } } } }]", "$unheardOf")]
    [InlineData("amazon-documentdb-8.0", "[{ $lookup: { pipeline: [{ $project: { a: { $round: 1 } } }] } }]", "$round")]
    [InlineData("amazon-documentdb-8.0", "[{ $lookup: { let: {}, pipeline: [] } }]", "let:$lookup")]
    [InlineData("amazon-documentdb-5.0", "[{ $sort: { a: 1 } }, { $project: { a: 1 } }]", "$sort last")]
    [InlineData("amazon-documentdb-elastic", "[{ $group: { _id: 1, a: { $first: { $last: '$a' } } } }]", "array:$last")]
    public void The_audit_of_pipelines_can_fail(string engine, string pipeline, string fault) =>
        Assert.EndsWith(fault, Assert.Single(EngineFacts.Faults(engine, BsonSerializer.Deserialize<BsonArray>(pipeline))));
}
