using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Discovery;
using DocSql.Execution;
using DocSql.Sources;
using DocSql.Sources.Files;
using DocSql.Sources.Server;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>A source, its tables and the plans that have been made for it. It is shared between threads.</summary>
internal sealed class Database : IDisposable
{
    private readonly DiscoveredSchema _schema;
    private readonly MappingFileStore? _mappingFile;
    private readonly StatementCache _statements = new();

    public Database(Settings settings)
    {
        Settings = settings;
        Source = ServerSource.IsAddress(settings.DataSource) ? new ServerSource(settings.DataSource)
            : settings.DataSource.Contains("://", StringComparison.Ordinal) || string.IsNullOrWhiteSpace(settings.DataSource)
                ? throw new DocSqlException(
                    SqlStates.UnableToConnect, "Data Source must be a mongodb:// or mongodb+srv:// address, or a folder or file of exports.")
            : new FileSource(settings.DataSource);
        _schema = new(Source, settings.ScanMethod, settings.ScanLimit);
        _mappingFile = string.IsNullOrEmpty(settings.Schema) ? null : new(settings.Schema);
    }

    public Settings Settings { get; }

    public DocumentSource Source { get; }

    /// <summary>Checks that the mapping file and the source can be used, and gives the source's version.</summary>
    public async ValueTask<string> ConnectAsync(bool async, CancellationToken cancellation)
    {
        if (_mappingFile is not null)
            await _mappingFile.GetAsync(async, cancellation).ConfigureAwait(false);
        return await Source.ConnectAsync(async, cancellation).ConfigureAwait(false);
    }

    public void RefreshSchema()
    {
        _mappingFile?.Refresh();
        _schema.Refresh();
    }

    /// <summary>The tables with those names, or all of them.</summary>
    public ValueTask<Mapping> MappingAsync(Seq<string>? names, bool isDoubted, bool async, CancellationToken cancellation) =>
        _mappingFile?.GetAsync(async, cancellation) ?? _schema.GetAsync(names, isDoubted, async, cancellation);

    public async ValueTask<Result> ExecuteAsync(string sql, Seq<Argument> given, Run run, bool async)
    {
        var statement = _statements.Parse(sql);
        var arguments = Argument.Match(statement.Script, given);
        var names = statement.Script.Statement is ShowTables ? default(Seq<string>?) : statement.Script.Tables.Map(name => name.Text);

        ValueTask<Mapping> Tables(bool isDoubted) => names is []
            ? new(Mapping.Empty)
            : run.Watch.WaitAsync(stop => MappingAsync(names, isDoubted, async, stop));

        Result Start(Mapping mapping)
        {
            var types = arguments.ToDictionary(entry => entry.Key, entry => entry.Value.Type);
            var context = new BindingContext(mapping, types, Settings.StrictJoins, Settings.EmptySum == EmptySum.Zero);
            return new StatementRunner(Settings, run, arguments).Start(statement, context);
        }

        var mapping = await Tables(isDoubted: names is null).ConfigureAwait(false);
        try
        {
            return Start(mapping);
        }
        catch (DocSqlException error) when (error.SqlState is SqlStates.UnknownTable or SqlStates.UnknownColumn)
        {
            // The collection or the field may be newer than what was discovered.
            return Start(await Tables(isDoubted: true).ConfigureAwait(false));
        }
    }

    public void Dispose()
    {
        _schema.Dispose();
        Source.Dispose();
    }
}
