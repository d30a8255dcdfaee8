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

        return (_loaded = new(stamp, SqlParser.Read(await _file.ReadAsync(async, cancellation).ConfigureAwait(false), _file.Path))).Script;
    }

    public void Refresh() => _loaded = null;

    private sealed record Loaded((long, DateTime)? Stamp, Script Script);
}
