using DocSql.Catalog;
using DocSql.Syntax;

namespace DocSql.Modeling;

/// <summary>A model on disk. It is read again when it changes, so that a new protection applies at once.</summary>
internal sealed class ModelFile(string path)
{
    private readonly TextFile _file = new(path, "model", "Check the path in Model.");
    private volatile Loaded? _loaded;

    public async ValueTask<Script> GetAsync(bool async, CancellationToken cancellation)
    {
        // Stamped before it is read, so that a change in between is seen the next time.
        var stamp = _file.Stamp();
        if (_loaded is { } known && known.Stamp == stamp)
            return known.Script;

        var script = SqlParser.Read(await _file.ReadAsync(async, cancellation).ConfigureAwait(false), _file.Path);

        // A file that is being saved is empty for a moment, and must not unprotect everything meanwhile.
        return script.Statements is []
            ? throw new DocSqlException(
                SqlStates.BadDefinition, $"The model '{_file.Path}' has no statement. Write one, or connect without Model.")
            : (_loaded = new(stamp, script)).Script;
    }

    public void Refresh() => _loaded = null;

    private sealed record Loaded((long, DateTime)? Stamp, Script Script);
}
