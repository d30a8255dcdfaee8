using System.Diagnostics;
using DocSql.Catalog;
using DocSql.Execution;
using DocSql.Modeling;
using DocSql.Queries.Anonymizing;
using DocSql.Queries.Describing;
using DocSql.Sources;
using DocSql.Sources.Files;
using DocSql.Sources.Server;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>A source, its tables, its model and the plans that have been made for it. It is shared between threads.</summary>
internal sealed class Database : IDisposable
{
    private readonly ModelLoader _loader;
    private readonly StatementCache _statements;
    private readonly Lock _gate = new();
    private volatile AnonymizedAccess? _anonymized;

    public Database(Settings settings)
    {
        Settings = settings;
        Source = ServerSource.IsAddress(settings.DataSource)
            ? new ServerSource(settings.DataSource, settings.Engine)
            {
                Configure = settings.ConfigureClient,
                FetchSize = settings.FetchSize ?? ServerSource.UsualFetchSize,
                AllowsDiskUse = settings.AllowDiskUse,
            }
            : settings.DataSource.Contains("://", StringComparison.Ordinal) || string.IsNullOrWhiteSpace(settings.DataSource)
                ? throw new DocSqlException(
                    SqlStates.UnableToConnect,
                    "Data Source must be a mongodb:// or mongodb+srv:// address, or a folder or file of exports.")
            : new FileSource(settings.DataSource);
        (_loader, _statements) = (new(settings, Source), new(settings.Dialect));
    }

    public Settings Settings { get; }

    public DocumentSource Source { get; }

    /// <summary>Made at its first use, which fails without a salt.</summary>
    public AnonymizedAccess Anonymized
    {
        get
        {
            lock (_gate)
                return _anonymized ??= new(Settings, Source, _loader);
        }
    }

    /// <summary>Checks that the mapping file, the source and the model can be used, and gives the source's version.</summary>
    public async ValueTask<string> ConnectAsync(bool async, CancellationToken cancellation)
    {
        if (Settings.Schema is not (null or ""))
            await _loader.FixedMappingAsync(async, cancellation).ConfigureAwait(false);

        var version = await Source.ConnectAsync(async, cancellation).ConfigureAwait(false);
        if (Settings.SchemaName is not (null or ""))
            await _loader.FixedMappingAsync(async, cancellation).ConfigureAwait(false);
        if (_loader.HasModel || Settings.Access == AccessLevel.Anonymized)
            await WithModelAsync([], model => model, async, cancellation).ConfigureAwait(false);
        return version;
    }

    public void RefreshSchema()
    {
        _loader.Refresh();
        _anonymized?.Refresh();
        (Source as ServerSource)?.ForgetSizes();
    }

    /// <inheritdoc cref="ModelLoader.FixedMappingAsync"/>
    public ValueTask<Mapping?> FixedMappingAsync(bool async, CancellationToken cancellation) =>
        _loader.FixedMappingAsync(async, cancellation);

    /// <summary>With the names of the procedures. Only what the access allows is in it.</summary>
    public ValueTask<(Relations Relations, Seq<string> Procedures)> DescribeAsync(bool async, CancellationToken cancellation) =>
        WithModelAsync<(Relations, Seq<string>)>(
            names: null,
            model => (
                new RelationBuilder(model.Context, Settings.Access ?? model.Access, name => name).Build(),
                [.. model.Context.Declarations.Procedures.Keys.Order(StringComparer.Ordinal)]),
            async,
            cancellation);

    public Script Parse(string sql) => _statements.Parse(sql).Script;

    /// <summary>Binds a batch and checks that the connection may see its results.</summary>
    public async ValueTask<BatchRun> PrepareAsync(string sql, Seq<Argument> given, Run run, bool async)
    {
        var statement = _statements.Parse(sql, run.Watch.Step);
        var arguments = Argument.Match(statement.Script, given);

        // Such a statement knows all its names. Nor is there a census to take, since that needs a model file.
        if (statement.Tables is { } names && _loader.Settled(names) is { } settled && statement.WasBoundTo(settled))
            return Prepare(settled);

        return await run.Watch
            .WaitAsync(stop => WithModelAsync(statement.Tables, Prepare, async, stop, statement.Script.ListsTables))
            .ConfigureAwait(false);

        BatchRun Prepare(Model model)
        {
            var access = Settings.Access ?? model.Access;
            if (access == AccessLevel.Anonymized && !model.Context.Mapping.Tables.All(table => table.IsDeclared))
                throw new UnreachableException("A table has passed the census.");

            var prepared = statement.Prepare(model, arguments, keysAreUnique: Source is ServerSource);
            if (access != AccessLevel.Full)
                AccessCheck.RequireNothingSensitive(prepared.Batch);

            var runner = new QueryRunner(Settings, run);
            var privacy = Settings.Dialect is null ? model.Privacy : model.Privacy.ForBiTools;
            return new(prepared, arguments, runner)
            {
                Tables = statement.Script.Tables,
                SkipsSensitive = access != AccessLevel.Full,
                Anonymizing = access == AccessLevel.Anonymized ? new(Anonymized, privacy, runner, run) : null,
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
        _loader.Dispose();
        Source.Dispose();
    }

    /// <summary>Uses the model, over the tables with those names and its own, or over all tables.</summary>
    public async ValueTask<T> WithModelAsync<T>(
        Seq<string>? names, Func<Model, T> use, bool async, CancellationToken cancellation, bool resample = false)
    {
        var script = await _loader.ScriptAsync(async, cancellation).ConfigureAwait(false);
        if (Settings.Access == AccessLevel.Anonymized || (Settings.Access is null && Model.NamesUsers(script)))
        {
            return _loader.HasModel
                ? use(await Anonymized.ModelAsync(script, async, cancellation).ConfigureAwait(false))
                : throw new DocSqlException(
                    SqlStates.NotPermitted, "Access=Anonymized needs a Model that gives collections a @user_id or says @public.");
        }

        return await _loader.WithSecondLookAsync(async isDoubted =>
        {
            var mapping =
                await _loader.MappingAsync(script, names, resample || isDoubted, async, cancellation).ConfigureAwait(false);
            return use(await _loader.BindAsync(script, mapping, async, cancellation).ConfigureAwait(false));
        }).ConfigureAwait(false);
    }
}
