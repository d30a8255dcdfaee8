using System.Text;

namespace DocSql.Sources.Files;

/// <summary>
/// The part of a file that is in memory: decompressed and, if it is text, in UTF-8.
/// It grows only when one document does not fit.
/// </summary>
internal sealed class FileWindow(string path, ExportName name) : IDisposable
{
    public const int InitialSize = 256 * 1024;
    private const int FileBufferSize = 64 * 1024;
    private const int Utf16MarkSize = 2;

    private Stream? _stream;
    private bool _mayBeUtf16 = !name.IsBson;
    private int _end;

    public string Path => path;

    public byte[] Buffer { get; private set; } = [];

    /// <summary>Where <see cref="Unread"/> starts in <see cref="Buffer"/>.</summary>
    public int Start { get; private set; }

    public ReadOnlySpan<byte> Unread => Buffer.AsSpan(Start, _end - Start);

    /// <summary>Whether nothing follows <see cref="Unread"/>.</summary>
    public bool ReachesEnd { get; private set; }

    public void Advance(int count) => Start += count;

    /// <summary>Drops what has been read, and reads until the window is full or the file ends.</summary>
    public async ValueTask SlideAsync(bool async, CancellationToken cancellation)
    {
        _stream ??= Open(async);
        MakeRoom();
        try
        {
            if (_mayBeUtf16)
            {
                await FillAsync(Utf16MarkSize, async, cancellation).ConfigureAwait(false);
                DetectUtf16();
            }

            await FillAsync(Buffer.Length, async, cancellation).ConfigureAwait(false);
        }
        catch (InvalidDataException)
        {
            throw FileFaultException.Cut("the gzip data is cut short, damaged or not gzip at all").At(_end);
        }
        catch (DecoderFallbackException)
        {
            throw FileFaultException.Cut("the UTF-16 text is cut short or damaged, here or soon after").At(_end);
        }
    }

    public void Dispose()
    {
        _stream?.Dispose();
        Buffer = [];
        Start = 0;
        _end = 0;
        ReachesEnd = true;
    }

    private Stream Open(bool async)
    {
        var options = FileOptions.SequentialScan | (async ? FileOptions.Asynchronous : FileOptions.None);
        var sharing = FileShare.Read | FileShare.Delete;
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, sharing, FileBufferSize, options);
        return name.IsGzip ? new WholeGzipStream(file) : file;
    }

    private void MakeRoom()
    {
        var unread = Unread;
        if (unread.Length >= FileLimits.MaxTextSize)
            throw FileFaultException.TooLarge();

        // Doubling keeps the cost linear, though a large document is parsed from its start after each slide.
        if (unread.Length == Buffer.Length)
            Buffer = GC.AllocateUninitializedArray<byte>(Math.Max(InitialSize, 2 * Buffer.Length));

        unread.CopyTo(Buffer);
        Start = 0;
        _end = unread.Length;
    }

    private async ValueTask FillAsync(int end, bool async, CancellationToken cancellation)
    {
        while (_end < end && !ReachesEnd)
        {
            cancellation.ThrowIfCancellationRequested();
            var count = await _stream!.ReadAsync(Buffer.AsMemory(_end..end), async, cancellation).ConfigureAwait(false);
            _end += count;
            ReachesEnd = count == 0;
        }
    }

    private void DetectUtf16()
    {
        _mayBeUtf16 = false;
        if (Unread is not ([0xFF, 0xFE] or [0xFE, 0xFF]))
            return;

        var utf16 = new UnicodeEncoding(bigEndian: Unread[0] == 0xFE, byteOrderMark: false, throwOnInvalidBytes: true);
        _stream = Encoding.CreateTranscodingStream(_stream!, utf16, Encoding.UTF8);
        _end = 0;
    }
}
