using DocSql.Bson;

namespace DocSql.Sources.Files;

/// <summary>
/// The documents of one file. A page is a window of bytes, and each document is checked as it is asked for,
/// so <see cref="TryNext"/> can fail too. After a failure every call fails again: the rest is never taken for the end.
/// </summary>
internal abstract class FileCursor(FileWindow window, FieldChoice? fields) : DocumentCursor
{
    private readonly PositionalIds? _ids = fields?.Contains("_id"u8) == false ? null : new();
    private DocSqlException? _failure;
    private bool _isClosed;

    public sealed override bool HasMorePages => !window.ReachesEnd;

    protected FileWindow Window => window;

    /// <summary>Null for all.</summary>
    protected FieldChoice? Fields => fields;

    /// <summary>The position of the document being read, from 1.</summary>
    protected long DocumentNumber { get; private set; } = 1;

    public sealed override bool TryNext(out RawValue document)
    {
        if (_failure is not null)
            throw _failure;

        try
        {
            document = default;
            if (_isClosed || !TryRead(out document))
                return false;

            document = _ids?.Ensure(document, DocumentNumber) ?? document;
            DocumentNumber++;
            return true;
        }
        catch (FileFaultException fault)
        {
            throw _failure = Explain(fault);
        }
    }

    public sealed override async ValueTask FetchAsync(bool async, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (_failure is not null)
            throw _failure;

        if (!HasMorePages)
            return;

        try
        {
            Discarding(window.Buffer.AsSpan(0, window.Start));
            await window.SlideAsync(async, cancellation).ConfigureAwait(false);
        }
        catch (FileFaultException fault)
        {
            throw _failure = Explain(fault);
        }
        catch (Exception error) when (FileErrors.IsAccessFailure(error))
        {
            throw _failure = FileErrors.Unreadable(window.Path, error);
        }
    }

    public sealed override ValueTask CloseAsync(bool async)
    {
        // Nothing was written, so there is no flush to wait for.
        _isClosed = true;
        window.Dispose();
        return ValueTask.CompletedTask;
    }

    /// <summary>Takes a document from the window. False when it holds no whole one and the file is not at fault.</summary>
    protected abstract bool TryRead(out RawValue document);

    /// <summary>Sees the bytes that are about to leave the window, to keep count of the place in the file.</summary>
    protected abstract void Discarding(ReadOnlySpan<byte> bytes);

    /// <summary>Names, for a person, the place in the file of an index into the window's buffer.</summary>
    protected abstract string Locate(int index);

    private DocSqlException Explain(FileFaultException fault) =>
        new(fault.SqlState, $"'{window.Path}', {Locate(window.Start + fault.Offset)}: {fault.Message}");
}
