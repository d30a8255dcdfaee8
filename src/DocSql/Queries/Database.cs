using System.Diagnostics;
using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Discovery;
using DocSql.Execution;
using DocSql.Modeling;
using DocSql.Queries.Anonymizing;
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
    private readonly Lock _gate = new();
    private volatile BoundModel? _model;
    private volatile AnonymizedAccess? _anonymized;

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

    /// <summary>Made at its first use, which fails without a salt.</summary>
    public AnonymizedAccess Anonymized
    {
        get
        {
            lock (_gate)
                return _anonymized ??= new(Settings, Source);
        }
    }

    /// <summary>Checks that the mapping file, the source and the model can be used, and gives the source's version.</summary>
    public async ValueTask<string> ConnectAsync(bool async, CancellationToken cancellation)
    {
        if (_mappingFile is not null)
            await _mappingFile.GetAsync(async, cancellation).ConfigureAwait(false);

        var version = await Source.ConnectAsync(async, cancellation).ConfigureAwait(false);
        if (_modelFile is not null || Settings.Access == AccessLevel.Anonymized)
            await WithModelAsync([], model => model, async, cancellation).ConfigureAwait(false);
        return version;
    }

    public void RefreshSchema()
    {
        _mappingFile?.Refresh();
        _modelFile?.Refresh();
        _schema.Refresh();
        _anonymized?.Refresh();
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
            if (access == AccessLevel.Anonymized && !model.Context.Mapping.Tables.All(table => table.IsDeclared))
                throw new UnreachableException("A table has passed the census.");

            var prepared = statement.Prepare(model, arguments, keysAreUnique: Source is ServerSource);
            if (access != AccessLevel.Full)
                AccessCheck.RequireNothingSensitive(prepared.Batch);

            var runner = new QueryRunner(Settings, run);
            return new(prepared, arguments, runner)
            {
                SkipsSensitive = access != AccessLevel.Full,
                Anonymizing = access == AccessLevel.Anonymized ? new(Anonymized, model.Privacy, runner, run) : null,
            };
        }
    }

    /// <summary>Turns a command of the type StoredProcedure into the CALL that it stands for.</summary>
    public ValueTask<(string Sql, Seq<Argument> Arguments)> CallAsync(
        string procedure, Seq<Argument> given, Run run, bool async) =>
        run.Watch.WaitAsync(stop =>
            WithModelAsync([], model => ProcedureCall.Of(procedure, given, model.Context.Declarations), async, stop));

    public void Dispose()
    {
        _anonymized?.Dispose();
        _schema.Dispose();
        Source.Dispose();
    }

    /// <summary>Uses the model, over the tables with those names and its own, or over all tables.</summary>
    public async ValueTask<T> WithModelAsync<T>(Seq<string>? names, Func<Model, T> use, bool async, CancellationToken cancellation)
    {
        var script = _modelFile is null ? NoModel : await _modelFile.GetAsync(async, cancellation).ConfigureAwait(false);
        if ((Settings.Access ?? (Model.NamesUsers(script) ? AccessLevel.Anonymized : null)) != AccessLevel.Anonymized)
            return await WithTablesAsync(script, names, use, isQuiet: false, async, cancellation).ConfigureAwait(false);

        if (script == NoModel)
        {
            throw new DocSqlException(
                SqlStates.NotPermitted, "Access=Anonymized needs a Model that gives each collection a @user_id or says @public.");
        }

        // Only what the model declares is read, and no statement can have it sampled again.
        var access = Anonymized;
        var whole = await WithTablesAsync(script, [], model => model, isQuiet: true, async, cancellation).ConfigureAwait(false);
        return use(await access.VisibleAsync(whole, async, cancellation).ConfigureAwait(false));
    }

    private async ValueTask<T> WithTablesAsync<T>(
        Script script, Seq<string>? names, Func<Model, T> use, bool isQuiet, bool async, CancellationToken cancellation)
    {
        // The names of its views too, so that one which a table has is found when the model loads.
        var own = script.Tables.Concat(script.Statements.OfType<CreateView>().Select(create => create.View.Name));
        var all = names is { } some ? [.. some, .. own.Select(name => name.Text)] : default(Seq<string>?);
        try
        {
            return use(await BindAsync(isDoubted: names is null).ConfigureAwait(false));
        }
        catch (DocSqlException error)
            when (error.SqlState is SqlStates.UnknownTable or SqlStates.UnknownColumn && _mappingFile is null)
        {
            // The collection or the field may be newer than what was discovered.
            return use(await BindAsync(isDoubted: true).ConfigureAwait(false));
        }

        async ValueTask<Model> BindAsync(bool isDoubted)
        {
            ValueTask<Mapping> DiscoverAsync() => _schema.GetAsync(all, isDoubted, async, cancellation);

            var mapping = _mappingFile is not null ? await _mappingFile.GetAsync(async, cancellation).ConfigureAwait(false)
                : all is [] && _model is { } any && ReferenceEquals(any.Script, script) ? any.Mapping
                : all is [] ? Mapping.Empty
                : await (isQuiet ? PersonalReader.QuietlyAsync(DiscoverAsync) : DiscoverAsync()).ConfigureAwait(false);
            return await ModelAsync(script, mapping, async, cancellation).ConfigureAwait(false);
        }
    }

    private async ValueTask<Model> ModelAsync(Script script, Mapping mapping, bool async, CancellationToken cancellation)
    {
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
