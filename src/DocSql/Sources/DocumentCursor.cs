using DocSql.Bson;

namespace DocSql.Sources;

/// <summary>
/// Documents from a server or a file, a page at a time. Only <see cref="FetchAsync"/> and <see cref="CloseAsync"/> wait.
/// Given <c>async: false</c> they block and return a completed task, so sync and async callers share one body.
/// </summary>
internal abstract class DocumentCursor
{
    /// <summary>Whether <see cref="FetchAsync"/> may bring more documents. True before the first page.</summary>
    public abstract bool HasMorePages { get; }

    /// <summary>The next document of the current page. Its bytes stay valid until the next call of either method.</summary>
    public abstract bool TryNext(out RawValue document);

    /// <summary>Replaces the current page, which <see cref="TryNext"/> has used up. The new one may be empty.</summary>
    public abstract ValueTask FetchAsync(bool async, CancellationToken cancellation);

    /// <summary>Frees the file or the server's cursor. Safe to call twice, and before any fetch.</summary>
    public abstract ValueTask CloseAsync(bool async);
}
