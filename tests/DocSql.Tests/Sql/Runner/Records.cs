using MongoDB.Bson;

namespace DocSql.Tests.Sql.Runner;

/// <summary>One paragraph of a case file. docs/testing.md describes the format.</summary>
internal abstract record CaseRecord
{
    public int Line { get; init; }
}

internal sealed record LoadRecord(string Collection, IReadOnlyList<BsonDocument> Documents) : CaseRecord;

internal sealed record OptionsRecord(string Settings) : CaseRecord;

internal sealed record ModelRecord(string Text) : CaseRecord;

internal abstract record StatementRecord(string Sql, IReadOnlyList<BsonElement> Parameters) : CaseRecord;

internal sealed record ErrorRecord(string Sql, IReadOnlyList<BsonElement> Parameters, string SqlState, string Fragment)
    : StatementRecord(Sql, Parameters);

internal sealed record QueryRecord(string Sql, IReadOnlyList<BsonElement> Parameters, IReadOnlyList<ResultText> Results)
    : StatementRecord(Sql, Parameters)
{
    public bool MayUseClient { get; init; }

    public bool IsOrdered { get; init; }

    /// <summary>A fragment of each notice.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];
}
