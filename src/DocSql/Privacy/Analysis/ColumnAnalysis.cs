using DocSql.Algebra;
using DocSql.Privacy.Noise;
using DocSql.Types;

namespace DocSql.Privacy.Analysis;

/// <summary>The facts that are known of a database's columns. It is shared between threads.</summary>
/// <param name="salt">The secret.</param>
/// <param name="database">Its name.</param>
/// <param name="file">Null to keep the facts in memory only.</param>
internal sealed class ColumnAnalysis(Salt salt, string database, AnalysisFile? file)
{
    private static readonly TimeSpan MaxAge = TimeSpan.FromDays(30);

    private readonly Lock _gate = new();
    private volatile ImmutableDictionary<string, KeptFacts> _kept = [];
    private (long, DateTime)? _stamp;

    /// <summary>Null while they are pending. Old facts serve until there are new ones.</summary>
    public ColumnFacts? Of(Probe probe) => Kept(probe)?.As(probe.Type);

    public bool IsDue(Probe probe) => Kept(probe) is not { } kept || (DateTimeOffset.UtcNow - kept.Analyzed).Duration() > MaxAge;

    public async ValueTask<ColumnFacts> AnalyzeAsync(Probe probe, PlanReader read)
    {
        var facts = await new Analyzer(salt, read).AnalyzeAsync(probe).ConfigureAwait(false);
        lock (_gate)
        {
            Load();
            _kept = _kept.SetItem(probe.Name, KeptFacts.Of(probe, Fingerprint(probe), facts));
            file?.Save(_kept.Values);
        }

        return facts;
    }

    /// <summary>Takes in what another process has written to the file.</summary>
    public void Load()
    {
        lock (_gate)
        {
            if (file?.Stamp() is not { } stamp || stamp == _stamp)
                return;

            var later = file.Read().Where(facts => !(_kept.GetValueOrDefault(facts.Column)?.Analyzed > facts.Analyzed));
            (_kept, _stamp) = (_kept.SetItems(later.Select(facts => KeyValuePair.Create(facts.Column, facts))), stamp);
        }
    }

    private KeptFacts? Kept(Probe probe) =>
        _kept.GetValueOrDefault(probe.Name) is { } kept && kept.Fingerprint == Fingerprint(probe) ? kept : null;

    private string Fingerprint(Probe probe) => Convert.ToHexStringLower(
        salt.Hash("analysis", database, probe.Name, probe.Type.SqlName, $"{probe.People.UserId!.Path}"), 0, 8);
}
