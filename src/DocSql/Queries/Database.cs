using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Discovery;
using DocSql.Execution;
using DocSql.Modeling;
using DocSql.Sources;
using DocSql.Sources.Files;
using DocSql.Sources.Server;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>A source, its tables, its model and the plans that have been made for it. It is shared between threads.</summary>
internal sealed class Database : IDisposable
{
    private static readonly Script NoModel = new([], [], []);

    private readonly DiscoveredSchema _schema;
    private readonly MappingFileStore? _mappingFile;
    private readonly ModelFile? _modelFile;
    private readonly StatementCache _statements = new();
    private volatile BoundModel? _model;

    public Database(Settings settings)
    {
        Settings = settings;
        Source = ServerSource.IsAddress(settings.DataSource) ? new ServerSource(settings.DataSource, settings.Engine)
            : settings.DataSource.Contains("://", StringComparison.Ordinal) || string.IsNullOrWhiteSpace(settings.DataSource)
                ? throw new DocSqlException(
                    SqlStates.UnableToConnect,
                    "Data Source must be a mongodb:// or mongodb+srv:// address, or a folder or file of exports.")
            : new FileSource(settings.DataSource);
        _schema = new(Source, settings.ScanMethod, settings.ScanLimit);
        _mappingFile = string.IsNullOrEmpty(settings.Schema) ? null : new(settings.Schema);
        _modelFile = string.IsNullOrEmpty(settings.Model) ? null : new(settings.Model);
    }

    public Settings Settings { get; }

    public DocumentSource Source { get; }

    /// <summary>Checks that the mapping file, the source and the model can be used, and gives the source's version.</summary>
    public async ValueTask<string> ConnectAsync(bool async, CancellationToken cancellation)
    {
        if (_mappingFile is not null)
            await _mappingFile.GetAsync(async, cancellation).ConfigureAwait(false);

        var version = await Source.ConnectAsync(async, cancellation).ConfigureAwait(false);
        if (_modelFile is not null)
            await WithModelAsync([], model => model, async, cancellation).ConfigureAwait(false);
        return version;
    }

    public void RefreshSchema()
    {
        _mappingFile?.Refresh();
        _modelFile?.Refresh();
        _schema.Refresh();
        (Source as ServerSource)?.ForgetSizes();
    }

    /// <summary>Binds a batch and checks that the connection may see its results.</summary>
    public async ValueTask<BatchRun> PrepareAsync(string sql, Seq<Argument> given, Run run, bool async)
    {
        var statement = _statements.Parse(sql);
        var arguments = Argument.Match(statement.Script, given);
        var names = statement.Script.ListsTables ? default(Seq<string>?) : statement.Script.Tables.Map(name => name.Text);
        return await run.Watch.WaitAsync(stop => WithModelAsync(names, Prepare, async, stop)).ConfigureAwait(false);

        BatchRun Prepare(Model model)
        {
            var access = Settings.Access ?? model.Access;
            AccessCheck.RequireServed(access);
            var prepared = statement.Prepare(model, arguments, keysAreUnique: Source is ServerSource);
            if (access != AccessLevel.Full)
                AccessCheck.RequireNothingSensitive(prepared.Batch);
            return new(prepared, arguments, new(Settings, run)) { SkipsSensitive = access != AccessLevel.Full };
        }
    }

    /// <summary>Turns a command of the type StoredProcedure into the CALL that it stands for.</summary>
    public ValueTask<(string Sql, Seq<Argument> Arguments)> CallAsync(
        string procedure, Seq<Argument> given, Run run, bool async) =>
        run.Watch.WaitAsync(stop =>
            WithModelAsync([], model => ProcedureCall.Of(procedure, given, model.Context.Declarations), async, stop));

    public void Dispose()
    {
        _schema.Dispose();
        Source.Dispose();
    }

    /// <summary>Uses the model, over the tables with those names and its own, or over all tables.</summary>
    private async ValueTask<T> WithModelAsync<T>(
        Seq<string>? names, Func<Model, T> use, bool async, CancellationToken cancellation)
    {
        var script = _modelFile is null ? NoModel : await _modelFile.GetAsync(async, cancellation).ConfigureAwait(false);

        // The names of its views too, so that one which a table has is found when the model loads.
        var own = script.Tables.Concat(script.Statements.OfType<CreateView>().Select(create => create.View.Name));
        var all = names is { } some ? [.. some, .. own.Select(name => name.Text)] : default(Seq<string>?);
        try
        {
            return use(await ModelAsync(script, all, isDoubted: names is null, async, cancellation).ConfigureAwait(false));
        }
        catch (DocSqlException error)
            when (error.SqlState is SqlStates.UnknownTable or SqlStates.UnknownColumn && _mappingFile is null)
        {
            // The collection or the field may be newer than what was discovered.
            return use(await ModelAsync(script, all, isDoubted: true, async, cancellation).ConfigureAwait(false));
        }
    }

    private async ValueTask<Model> ModelAsync(
        Script script, Seq<string>? names, bool isDoubted, bool async, CancellationToken cancellation)
    {
        var mapping = _mappingFile is not null ? await _mappingFile.GetAsync(async, cancellation).ConfigureAwait(false)
            : names is [] && _model is { } any && ReferenceEquals(any.Script, script) ? any.Mapping
            : names is [] ? Mapping.Empty
            : await _schema.GetAsync(names, isDoubted, async, cancellation).ConfigureAwait(false);
        if (_model is { } known && known.Mapping == mapping && ReferenceEquals(known.Script, script))
            return known.Model;

        // Listed anew, since a view that was made after the last listing may show a sensitive field.
        var collections = script == NoModel ? [] : await Source.ListAsync(async, cancellation).ConfigureAwait(false);
        var context = new BindingContext(mapping, Declarations.None, Settings.StrictJoins, Settings.EmptySum == EmptySum.Zero)
        {
            IsBridge = Settings.IsBridge,
        };

        return (_model = new(script, mapping, Model.Bind(script, context, collections))).Model;
    }

    private sealed record BoundModel(Script Script, Mapping Mapping, Model Model);
}
