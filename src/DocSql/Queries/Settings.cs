namespace DocSql.Queries;

/// <summary>A connection string, read. Not a record, so that printing it cannot show the address with its password.</summary>
internal sealed class Settings
{
    public required string DataSource { get; init; }

    public required string? Schema { get; init; }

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
}
