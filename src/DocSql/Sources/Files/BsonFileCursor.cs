using System.Buffers.Binary;
using DocSql.Bson;

namespace DocSql.Sources.Files;

/// <summary>Reads what mongodump writes: BSON documents, one after another. They are served in place.</summary>
internal sealed class BsonFileCursor(FileWindow window, FieldChoice? fields) : FileCursor(window, fields)
{
    private BsonCheckAhead? _ahead;
    private long _discardedBytes;

    protected override bool TryRead(out RawValue document)
    {
        document = default;
        var unread = Window.Unread;

        // No server stores so large a document, so these bytes are something else, such as text.
        if (BinaryPrimitives.TryReadInt32LittleEndian(unread, out var size) && size > FileLimits.MaxDocumentSize)
            throw FileFaultException.NotDump("a length is larger than any document's");

        if (unread.Length < Math.Max(size, sizeof(int)))
            return unread.IsEmpty || HasMorePages ? false : throw FileFaultException.Cut("the file ends inside this document");

        if (!(_ahead ??= new(Window, Fields)).HasPassed(Window.Start))
            BsonValidator.Validate(unread, Fields);
        document = RawValue.Document(Window.Buffer, Window.Start);
        Window.Advance(size);
        return true;
    }

    protected override void Discarding(ReadOnlySpan<byte> bytes)
    {
        _discardedBytes += bytes.Length;
        _ahead?.Stop();
        _ahead = null;
    }

    protected override string Locate(int index) => $"document {DocumentNumber}, byte offset {_discardedBytes + index}";
}
