namespace DocSql.Sources.Files;

/// <summary>A stream that is only read, from start to end, with one body for sync and async.</summary>
internal abstract class ForwardStream(Stream source) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count)
    {
        var read = ReadCoreAsync(buffer.AsMemory(offset, count), async: false, CancellationToken.None);
        return read.IsCompleted ? read.Result : throw new InvalidOperationException("A blocking read did not complete.");
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        ReadCoreAsync(buffer, async: true, cancellationToken);

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected abstract ValueTask<int> ReadCoreAsync(Memory<byte> buffer, bool async, CancellationToken cancellation);

    protected ValueTask<int> ReadSourceAsync(Memory<byte> buffer, bool async, CancellationToken cancellation) =>
        source.ReadAsync(buffer, async, cancellation);

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            source.Dispose();

        base.Dispose(disposing);
    }
}
