using DocSql.Algebra;
using DocSql.Bson;
using DocSql.Catalog;
using DocSql.Discovery;
using DocSql.Execution;
using DocSql.Modeling;
using DocSql.Privacy;
using DocSql.Privacy.Analysis;
using DocSql.Privacy.Noise;
using DocSql.Privacy.Visibility;
using DocSql.Sources;
using DocSql.Syntax;

namespace DocSql.Queries.Anonymizing;

/// <summary>What all connections with Access=Anonymized to one database share. It is shared between threads.</summary>
internal sealed class AnonymizedAccess : IDisposable
{
    private readonly Settings _settings;
    private readonly DocumentSource _source;
    private readonly ModelLoader _loader;
    private readonly Backlog _backlog;
    private volatile Visible? _visible;

    public AnonymizedAccess(Settings settings, DocumentSource source, ModelLoader loader)
    {
        (_settings, _source, _loader) = (settings, source, loader);
        Salt = SaltSource.Read(settings.Salt, settings.SaltFile);
        Analysis = new(Salt, source.Database, string.IsNullOrEmpty(settings.AnalysisFile) ? null : new(settings.AnalysisFile));
        _backlog = new((probe, stop) => AnalyzeAsync(probe, NewRun(stop), async: true));
    }

    public Salt Salt { get; }

    public ColumnAnalysis Analysis { get; }

    /// <summary>Only what the model declares is read, and no statement can have it sampled again.</summary>
    public ValueTask<Model> ModelAsync(Script script, bool async, CancellationToken cancellation) =>
        _loader.WithSecondLookAsync(async isDoubted =>
        {
            Analysis.Load();
            ValueTask<Mapping> MappingAsync() => _loader.MappingAsync(script, [], isDoubted, async, cancellation);
            var mapping = _loader.Discovered is null
                ? await MappingAsync().ConfigureAwait(false)
                : await PersonalReader.QuietlyAsync(MappingAsync).ConfigureAwait(false);
            if (_visible is { } known && known.Mapping == mapping && ReferenceEquals(known.Script, script))
                return known.Model;

            var model = await VisibleAsync(script, mapping, async, cancellation).ConfigureAwait(false);
            _visible = new(script, mapping, model);
            if (!_settings.WaitForAnalysis)
                _backlog.Add(Probe.All(model.Context.Mapping).Where(Analysis.IsDue));
            return model;
        });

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
        var run = new Run(_source, new(timeoutSeconds: 0, stop), notify: _ => { })
        {
            MemoryLimit = _settings.MemoryLimit,
            MismatchIsError = false,
        };
        run.Watch.Start(CancellationToken.None);
        return run;
    }

    public void Refresh() => _visible = null;

    public void Dispose() => _backlog.Dispose();

    // Never pending: the census is taken before the first answer.
    private async ValueTask<Model> VisibleAsync(Script script, Mapping mapping, bool async, CancellationToken cancellation)
    {
        var ids = await _loader.BindAsync(Model.UserIdsOf(script), mapping, async, cancellation).ConfigureAwait(false);
        var places = ids.Context.Mapping.Tables.SelectMany(table => table.Columns.Select(column => new Place(table, column)));
        Dictionary<string, Census> censuses = [];
        foreach (var id in places.Where(place => place.Column.IsUserId).DistinctBy(place => place.Table.Collection))
        {
            censuses[id.Table.Collection] = await Census
                .TakeAsync(id, Salt, see => SampleAsync(id.Table.Collection, see, async, cancellation)).ConfigureAwait(false);
        }

        // One person's number, where all others have an object, would turn a table into a column.
        var usual = _loader.Discovered?.Narrowed((name, path) => censuses.GetValueOrDefault(name)?.CommonTypes(path) ?? default);
        try
        {
            return VisibleTables.Of(
                await _loader.BindAsync(script, usual ?? mapping, async, cancellation).ConfigureAwait(false), censuses);
        }
        catch (DocSqlException error) when (error.IsOfUnknownName && usual is not null)
        {
            // The model names such a column.
            return VisibleTables.Of(
                await _loader.BindAsync(script, mapping, async, cancellation).ConfigureAwait(false), censuses);
        }
    }

    private async ValueTask SampleAsync(string name, Action<RawValue> see, bool async, CancellationToken cancellation) =>
        await PersonalReader.QuietlyAsync(async () =>
        {
            var collections = await _source.ListAsync(async, cancellation).ConfigureAwait(false);
            return await new Sampler(_source, _settings.ScanMethod, _settings.ScanLimit)
                .SampleAsync(collections.FirstOrDefault(each => each.Name == name) ?? new(name), see, async, cancellation)
                .ConfigureAwait(false);
        }).ConfigureAwait(false);

    private sealed record Visible(Script Script, Mapping Mapping, Model Model);
}
