using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace DocSql.Queries;

/// <summary>A connection string, read.</summary>
internal sealed record Settings
{
    public required string DataSource { get; init; }

    public required string? Schema { get; init; }

    public required string? SchemaName { get; init; }

    /// <summary>Whether the tables are discovered if no schema of that name is stored, as the JDBC driver has it.</summary>
    public bool SchemaIsOptional { get; init; }

    public required int? FetchSize { get; init; }

    public required bool AllowDiskUse { get; init; }

    public Action<MongoDB.Driver.MongoClientSettings>? ConfigureClient { get; init; }

    public ILogger Logger { get; init; } = NullLogger.Instance;

    /// <summary>Takes the place of any other source of tables. No connection string can say so.</summary>
    public Catalog.Mapping? FixedMapping { get; init; }

    public required string? Model { get; init; }

    /// <summary>Null for the strictest that the model calls for.</summary>
    public required AccessLevel? Access { get; init; }

    /// <summary>Null to have it detected.</summary>
    public required Mql.EngineProfile? Engine { get; init; }

    public required ScanMethod ScanMethod { get; init; }

    public required int ScanLimit { get; init; }

    public required bool StrictJoins { get; init; }

    public required EmptySum EmptySum { get; init; }

    public required TypeMismatch TypeMismatch { get; init; }

    public required ClientEvaluation ClientEvaluation { get; init; }

    public required long MemoryLimit { get; init; }

    public required string? Salt { get; init; }

    public required string? SaltFile { get; init; }

    public required string? AnalysisFile { get; init; }

    public required bool WaitForAnalysis { get; init; }

    /// <summary>Null unless its statements come through the bridge. No connection string can say so.</summary>
    public Binding.Dialect? Dialect { get; init; }

    /// <summary>Without the address, which may hold a password, and without the salt.</summary>
    public override string ToString() => nameof(Settings);
}
