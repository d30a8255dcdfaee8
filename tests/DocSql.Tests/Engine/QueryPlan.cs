using MongoDB.Bson;

namespace DocSql.Tests.Engine;

/// <summary>How the server read the data for one query, from MongoDB's explain output or the relay's.</summary>
public sealed class QueryPlan
{
    private const string IdIndex = "_id_";

    private readonly BsonDocument _answer;
    private readonly SortedSet<string> _indexes = new(StringComparer.Ordinal);

    public QueryPlan(BsonDocument answer)
    {
        _answer = answer;
        if (answer.TryGetValue("postgresPlan", out var plan))
            ReadPostgres(plan["Plan"].AsBsonDocument);
        else if (answer.Contains("executionStats") || answer.Contains("stages") || answer.Contains("shards"))
            ReadMongo(answer, counted: false);
        else
            throw new NotSupportedException($"Unknown explain output: {answer}");
    }

    /// <summary>The names of the indexes searched, sorted.</summary>
    public IReadOnlyList<string> IndexesUsed => [.. _indexes];

    /// <summary>Whether any collection, a joined one included, is read without an index to narrow it.</summary>
    public bool ScansCollection { get; private set; }

    public long DocumentsExamined { get; private set; }

    /// <summary>The server's whole answer, for a failure message.</summary>
    public override string ToString() => _answer.ToJson(new() { Indent = true });

    private void ReadPostgres(BsonDocument node)
    {
        // Every query names its shard key, the first column of the _id index. Searching on that alone reads everything.
        if (Text(node, "Index Name") is { Length: > 0 } index)
        {
            if (index == IdIndex && !Text(node, "Index Cond").Contains("object_id", StringComparison.Ordinal))
                ScansCollection = true;
            else
                _indexes.Add(index);
        }

        if (node.Contains("Relation Name"))
        {
            ScansCollection |= Text(node, "Node Type") == "Seq Scan";

            // PostgreSQL gives averages over the loops.
            var removed = Number(node, "Rows Removed by Filter") + Number(node, "Rows Removed by Index Recheck");
            DocumentsExamined += (long)Math.Round((Number(node, "Actual Rows") + removed) * Number(node, "Actual Loops"));
        }

        foreach (var child in node.GetValue("Plans", new BsonArray()).AsBsonArray)
            ReadPostgres(child.AsBsonDocument);
    }

    // The layout varies with the version, the query engine and sharding, but the field names do not.
    private void ReadMongo(BsonDocument node, bool counted)
    {
        var stage = Text(node, "stage");
        ScansCollection |= stage == "COLLSCAN"
            || Text(node, "strategy") is "NestedLoopJoin" or "HashJoin"
            || Number(node, "collectionScans") > 0;

        if ((stage == "IDHACK" ? IdIndex : Text(node, "indexName")) is { Length: > 0 } index)
            _indexes.Add(index);
        if (node.GetValue("indexesUsed", null) is BsonArray joined)
            _indexes.UnionWith(joined.Select(name => name.AsString));

        // A total includes the totals below it.
        // MongoDB counts a document at each stage that fetches it, and not at all when an index holds what is read.
        var (documents, keys) = ((long)Number(node, "totalDocsExamined"), (long)Number(node, "totalKeysExamined"));
        if (!counted && node.Contains("totalDocsExamined"))
        {
            DocumentsExamined += documents == 0 && keys > 0 ? (long)Number(node, "nReturned")
                : Stages(node, "FETCH") > 1 && Stages(node, "COLLSCAN") == 0 ? Math.Min(documents, keys)
                : documents;
        }

        counted |= node.Contains("totalDocsExamined");

        var ran = node.Where(field => field.Name is not ("rejectedPlans" or "allPlansExecution" or "command" or "parsedQuery"));
        foreach (var field in ran)
        {
            foreach (var child in (field.Value as BsonArray ?? [field.Value]).OfType<BsonDocument>())
                ReadMongo(child, counted);
        }
    }

    private static int Stages(BsonDocument node, string stage) => node.ToJson().AsSpan().Count($"\"stage\" : \"{stage}\"");

    private static string Text(BsonDocument node, string name) => node.GetValue(name, null) is BsonString text ? text.Value : "";

    private static double Number(BsonDocument node, string name) =>
        node.GetValue(name, null) is { IsNumeric: true } number ? number.ToDouble() : 0;
}
