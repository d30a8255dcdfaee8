using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace DocSql.Tests.Sql.Runner;

/// <summary>Checks the plans that the engine profiles give one statement, and tells which of them are worth running.</summary>
internal sealed class PlanAudit
{
    private const string EngineLine = "Engine: ";

    private readonly HashSet<string> _seen = [];

    public List<string> Faults { get; } = [];

    /// <summary>False only when an earlier profile gave the very same steps and pipelines.</summary>
    /// <param name="explained">What came of EXPLAIN and the statement.</param>
    public bool IsNew(Outcome explained)
    {
        if (explained is not { Error: null, Results: [{ Lines: [.. var lines, var last] }] }
            || !last.StartsWith(EngineLine, StringComparison.Ordinal))
        {
            return true;
        }

        var engine = last[EngineLine.Length..];
        foreach (var pipeline in lines.Select(line => line.Trim()).Where(line => line.StartsWith("[{", StringComparison.Ordinal)))
        {
            var faults = EngineFacts.Faults(engine, BsonSerializer.Deserialize<BsonArray>(pipeline));
            Faults.AddRange(faults.Select(fault => $"{fault}: {pipeline}"));
        }

        return _seen.Add(string.Join('\n', lines).Replace(engine, ""));
    }
}
