using System.Text.Json;
using System.Text.Json.Serialization;
using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Privacy.Analysis;

/// <summary>The facts of one column as they are kept. Values are the text that CAST gives.</summary>
/// <param name="Column">The name of the probe.</param>
/// <param name="Fingerprint">Of the salt, the database, the user id and the types. Facts that have another are not used.</param>
/// <param name="Analyzed">When.</param>
/// <param name="Isolating">See <see cref="ColumnFacts"/>.</param>
/// <param name="Frequent">See <see cref="ColumnFacts"/>.</param>
/// <param name="Bounds">The two, or none.</param>
internal sealed record KeptFacts(
    string Column, string Fingerprint, DateTimeOffset Analyzed, bool Isolating, string[] Frequent, string[] Bounds)
{
    public static KeptFacts Of(Probe probe, string fingerprint, ColumnFacts facts)
    {
        string Text(Value value) => ValueText.Format(value, probe.Type);
        return new(
            probe.Name,
            fingerprint,
            DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds()),
            facts.IsIsolating,
            [.. facts.Frequent.Select(Text)],
            facts.Bounds is var (low, high) ? [Text(low), Text(high)] : []);
    }

    /// <summary>A value that is not of the type is left out, which is the cautious reading.</summary>
    public ColumnFacts As(BaseType type)
    {
        Value Read(string? text) => text is null ? Value.Null
            : type == BaseType.Binary ? Bytes(text)
            : Casts.Find(BaseType.Text, type, orNull: true)!.Evaluate!([Value.Of(text)]);

        return new(
            Isolating,
            [.. Frequent.Select(Read).Where(value => !value.IsNull)],
            Array.ConvertAll(Bounds, Read) is [{ IsNull: false } low, { IsNull: false } high] ? (low, high) : null);
    }

    private static Value Bytes(string text) =>
        text is ['\\', 'x', .. var hex] && hex.Length % 2 == 0 && hex.All(char.IsAsciiHexDigit)
            ? Value.Of(Convert.FromHexString(hex))
            : Value.Null;
}

/// <summary>Where the analysis is kept between runs. It holds stored values, so only its owner may read a new one.</summary>
internal sealed partial class AnalysisFile(string path)
{
    private const int Version = 1;

    private readonly TextFile _file = new(path, "analysis file", "Make it with docsql analyze.");

    public (long Length, DateTime Written)? Stamp() => _file.Stamp();

    public Seq<KeptFacts> Read()
    {
        if (Stamp() is not { Length: > 0 })
            return [];

        try
        {
            using var json = JsonDocument.Parse(_file.ReadAsync(async: false, CancellationToken.None).Completed());
            if (json.Deserialize(Format.Default.Heading) is not { Version: Version })
                throw Broken($"is not of version {Version}, the only one that this release of DocSql reads");
            return json.Deserialize(Format.Default.Content)!.Columns is var columns && !columns.Contains(null)
                ? [.. columns.OfType<KeptFacts>()]
                : throw Broken("has a column that is null");
        }
        catch (JsonException error)
        {
            throw Broken($"is not an analysis file{(error.LineNumber is > 0 and var line ? $" (line {line + 1:D})" : "")}");
        }
    }

    public void Save(IEnumerable<KeptFacts> columns)
    {
        Content content = new(Version, [.. columns.OrderBy(facts => facts.Column, StringComparer.Ordinal)]);
        _file.Save(JsonSerializer.Serialize(content, Format.Default.Content) + "\n", isPrivate: true);
    }

    private DocSqlException Broken(string problem) =>
        new(SqlStates.BrokenFile,
            $"'{_file.Path}' {problem}. Name another file, or delete it to have the columns analyzed again.");

    private sealed record Heading(int Version);

    private sealed record Content(int Version, KeptFacts?[] Columns);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
        WriteIndented = true,
        NewLine = "\n",
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true)]
    [JsonSerializable(typeof(Heading))]
    [JsonSerializable(typeof(Content))]
    private sealed partial class Format : JsonSerializerContext;
}
