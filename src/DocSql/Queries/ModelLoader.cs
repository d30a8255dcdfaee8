using System.Runtime.CompilerServices;
using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Discovery;
using DocSql.Discovery.Stored;
using DocSql.Modeling;
using DocSql.Sources;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>Finds the tables of a source, and binds the model to them. It is shared between threads.</summary>
internal sealed class ModelLoader(Settings settings, DocumentSource source) : IDisposable
{
    private readonly DiscoveredSchema _schema = new(source, settings.ScanMethod, settings.ScanLimit);
    private readonly MappingFileStore? _mappingFile = string.IsNullOrEmpty(settings.Schema) ? null : new(settings.Schema);
    private readonly ModelFile? _modelFile = string.IsNullOrEmpty(settings.Model) ? null : new(settings.Model);
    private volatile BoundModel? _model;
    private volatile StrongBox<Mapping?>? _stored;

    public static Script NoModel { get; } = new([], [], []);

    public bool HasModel => _modelFile is not null;

    /// <summary>Null when the tables come from a mapping file or a stored schema.</summary>
    public DiscoveredSchema? Discovered =>
        _mappingFile is null && settings.FixedMapping is null && _stored?.Value is null ? _schema : null;

    private bool MayHaveStoredSchema => _stored is null && !string.IsNullOrEmpty(settings.SchemaName);

    /// <summary>Null when the tables are to be discovered.</summary>
    public async ValueTask<Mapping?> FixedMappingAsync(bool async, CancellationToken cancellation)
    {
        if (settings.FixedMapping is not null)
            return settings.FixedMapping;
        if (_mappingFile is not null)
            return await _mappingFile.GetAsync(async, cancellation).ConfigureAwait(false);
        if (settings.SchemaName is not { Length: > 0 } name)
            return null;
        if (_stored is { } known)
            return known.Value;

        var database = new StoredSchemas(source, async, cancellation);
        var found = (await database.FindAsync(name).ConfigureAwait(false))?.Mapping
            ?? await JdbcSchemas.FindAsync(database, name).ConfigureAwait(false);
        return (_stored = found is not null || settings.SchemaIsOptional
            ? new(found?.ToMapping())
            : throw StoredSchemas.Missing(name)).Value;
    }

    public async ValueTask<Script> ScriptAsync(bool async, CancellationToken cancellation) =>
        _modelFile is null ? NoModel : await _modelFile.GetAsync(async, cancellation).ConfigureAwait(false);

    /// <summary>Tries again with a new sample when a name is unknown: it may be newer than what was discovered.</summary>
    /// <param name="attempt">Is told whether to doubt what is known.</param>
    public async ValueTask<T> WithSecondLookAsync<T>(Func<bool, ValueTask<T>> attempt)
    {
        try
        {
            return await attempt(false).ConfigureAwait(false);
        }
        catch (DocSqlException error) when (error.IsOfUnknownName && Discovered is not null)
        {
            return await attempt(true).ConfigureAwait(false);
        }
    }

    /// <summary>The tables with those names and the model's own, or all tables.</summary>
    public async ValueTask<Mapping> MappingAsync(
        Script script, Seq<string>? names, bool isDoubted, bool async, CancellationToken cancellation)
    {
        // The names of its views too, so that one which a table has is found when the model loads.
        var own = script.Tables.Concat(script.Statements.OfType<CreateView>().Select(create => create.View.Name));
        var all = names is { } some ? [.. some, .. own.Select(name => name.Text)] : default(Seq<string>?);
        return await FixedMappingAsync(async, cancellation).ConfigureAwait(false) is { } given ? given
            : all is [] && _model is { } any && ReferenceEquals(any.Script, script) ? any.Mapping
            : all is [] ? Mapping.Empty
            : await _schema.GetAsync(all, isDoubted, async, cancellation).ConfigureAwait(false);
    }

    /// <summary>The latest model, if no file and no sample could change it for the tables with those names.</summary>
    public Model? Settled(Seq<string> names) =>
        !HasModel && !MayHaveStoredSchema && _model is { } known && Discovered?.Settled(names) == known.Mapping
            ? known.Model
            : null;

    /// <summary>The same instance for as long as both stay the same, so that plans stay cached.</summary>
    public async ValueTask<Model> BindAsync(Script script, Mapping mapping, bool async, CancellationToken cancellation)
    {
        if (_model is { } known && known.Mapping == mapping && ReferenceEquals(known.Script, script))
            return known.Model;

        // Listed anew, since a view that was made after the last listing may show a sensitive field.
        var collections = script == NoModel ? [] : await source.ListAsync(async, cancellation).ConfigureAwait(false);
        var context = new BindingContext(mapping, Declarations.None, settings.StrictJoins, settings.EmptySum == EmptySum.Zero);
        return (_model = new(script, mapping, Model.Bind(script, context, collections))).Model;
    }

    public void Refresh()
    {
        _stored = null;
        _mappingFile?.Refresh();
        _modelFile?.Refresh();
        _schema.Refresh();
    }

    public void Dispose() => _schema.Dispose();

    private sealed record BoundModel(Script Script, Mapping Mapping, Model Model);
}
