using DocSql.Bson;

namespace DocSql.Sources.Files;

/// <summary>Finds the documents of a JSON file: any number in a row, however they are broken into lines, or one array.</summary>
internal sealed class JsonFileCursor(FileWindow window, FieldChoice? fields) : FileCursor(window, fields)
{
    private readonly JsonTranscoder _transcoder = new(fields);
    private readonly JsonReadAhead _ahead = new(fields);
    private Place _place = Place.Start;
    private long _discardedLines;

    private enum Place
    {
        Start,
        AfterDocument,
        BeforeElement,
        AfterElement,
        AfterArray,
    }

    private static ReadOnlySpan<byte> ByteOrderMark => "\uFEFF"u8;

    protected override bool TryRead(out RawValue document)
    {
        document = default;
        if (!TrySkipToDocument())
            return false;

        if (!_ahead.TryTake(Window, out document, out var length)
            && !_transcoder.TryTranscode(Window.Unread, out document, out length))
        {
            return HasMorePages ? false : throw FileFaultException.Cut("the file ends inside the document that starts here");
        }

        Window.Advance(length);
        _place = _place == Place.BeforeElement ? Place.AfterElement : Place.AfterDocument;
        return true;
    }

    protected override void Discarding(ReadOnlySpan<byte> bytes)
    {
        _discardedLines += bytes.Count((byte)'\n');
        _ahead.Forget();
    }

    protected override string Locate(int index) =>
        $"line {1 + _discardedLines + Window.Buffer.AsSpan(0, index).Count((byte)'\n')}";

    private bool TrySkipToDocument()
    {
        while (Window.Unread is [var next, ..] unread)
        {
            switch ((char)next, _place)
            {
                case ('{', not (Place.AfterElement or Place.AfterArray)):
                    return true;
                case (' ' or '\t' or '\r' or '\n', _):
                    break;
                case ('[', Place.Start) or (',', Place.AfterElement):
                    _place = Place.BeforeElement;
                    break;
                case (']', Place.BeforeElement or Place.AfterElement):
                    _place = Place.AfterArray;
                    break;

                // Not only at the start: files that were joined end to end keep their marks.
                case var _ when unread.StartsWith(ByteOrderMark):
                    Window.Advance(ByteOrderMark.Length);
                    continue;
                case var _ when ByteOrderMark.StartsWith(unread) && HasMorePages:
                    return false;
                default:
                    throw Unexpected(unread);
            }

            Window.Advance(1);
        }

        if (!HasMorePages && _place is (Place.BeforeElement or Place.AfterElement))
            throw FileFaultException.Cut("the file ends before its array does");

        return false;
    }

    private FileFaultException Unexpected(ReadOnlySpan<byte> text) => (_place, text[0]) switch
    {
        (Place.Start, _) when text is [0x1F, 0x8B, ..] => FileFaultException.Broken("the file is gzipped", "Add .gz to its name"),
        (Place.Start, 0) => FileFaultException.NotUtf8(),
        (Place.AfterElement, _) => FileFaultException.Broken("a comma or ] should follow a document in the array"),
        (Place.AfterArray, _) => FileFaultException.Broken("more follows the array", "Put all the documents in one array"),
        (Place.AfterDocument, (byte)',') => FileFaultException.Broken(
            "a comma follows a document that is in no array", "Remove such commas, or put [ and ] around the documents"),
        _ => FileFaultException.Broken("a document, which starts with {, should come here"),
    };
}
