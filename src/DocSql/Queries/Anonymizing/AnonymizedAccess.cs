using DocSql.Algebra;
using DocSql.Bson;
using DocSql.Discovery;
using DocSql.Execution;
using DocSql.Functions;
using DocSql.Modeling;
using DocSql.Privacy.Analysis;
using DocSql.Privacy.Noise;
using DocSql.Privacy.Visibility;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Queries.Anonymizing;

/// <summary>What all connections with Access=Anonymized to one database share. It is shared between threads.</summary>
internal sealed class AnonymizedAccess : IDisposable
{
    private readonly Settings _settings;
    private readonly DocumentSource _source;
    private readonly Backlog _backlog;
    private volatile Tuple<Model, Model>? _visible;

    public AnonymizedAccess(Settings settings, DocumentSource source)
    {
        (_settings, _source) = (settings, source);
        Salt = SaltSource.Read(settings.Salt, settings.SaltFile);
        Analysis = new(Salt, source.Database, string.IsNullOrEmpty(settings.AnalysisFile) ? null : new(settings.AnalysisFile));
        _backlog = new((probe, stop) => AnalyzeAsync(probe, NewRun(stop), async: true));
    }

    public Salt Salt { get; }

    public ColumnAnalysis Analysis { get; }

    /// <summary>Never pending: the census is taken before the first answer.</summary>
    public async ValueTask<Model> VisibleAsync(Model model, bool async, CancellationToken cancellation)
    {
        Analysis.Load();
        if (_visible is var (whole, known) && ReferenceEquals(whole, model))
            return known;

        var visible = await new VisibleTables(Salt, SampleAsync).OfAsync(model).ConfigureAwait(false);
        _visible = new(model, visible);
        if (!_settings.WaitForAnalysis)
            _backlog.Add(Probe.All(visible.Context.Mapping).Where(Analysis.IsDue));
        return visible;

        async ValueTask SampleAsync(string name, Action<RawValue> see) => await PersonalReader.QuietlyAsync(async () =>
        {
            var collections = await _source.ListAsync(async, cancellation).ConfigureAwait(false);
            return await new Sampler(_source, _settings.ScanMethod, _settings.ScanLimit)
                .SampleAsync(collections.FirstOrDefault(each => each.Name == name) ?? new(name), see, async, cancellation)
                .ConfigureAwait(false);
        }).ConfigureAwait(false);
    }

    /// <summary>Has the columns that are due analyzed: now if the connection waits for that, else in the background.</summary>
    public async ValueTask RequestAsync(IEnumerable<Probe> probes, Run run, bool async)
    {
        if (!_settings.WaitForAnalysis)
        {
            _backlog.Add(probes.Where(Analysis.IsDue));
            return;
        }

        foreach (var probe in probes.Where(Analysis.IsDue))
            await AnalyzeAsync(probe, run, async).ConfigureAwait(false);
    }

    public ValueTask<ColumnFacts> AnalyzeAsync(Probe probe, Run run, bool async) =>
        Analysis.AnalyzeAsync(probe, new PersonalReader(new(_settings, run), run, async).ReadAsync);

    /// <summary>An execution that belongs to no command.</summary>
    public Run NewRun(CancellationToken stop)
    {
        var run = new Run(_source, new(timeoutSeconds: 0, stop), _ => { }) { MemoryLimit = _settings.MemoryLimit, MismatchIsError = false };
        run.Watch.Start(CancellationToken.None);
        return run;
    }

    public void Refresh() => _visible = null;

    public void Dispose() => _backlog.Dispose();
}
