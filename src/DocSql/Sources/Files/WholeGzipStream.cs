using System.IO.Compression;

namespace DocSql.Sources.Files;

/// <summary>Decompresses gzip, and throws <see cref="InvalidDataException"/> unless it ends where the file does.</summary>
/// <remarks>
/// <see cref="GZipStream"/> takes a cut for the end, unless the application sets a switch that is not a library's to set.
/// But gzip members may follow one another. So at the end we feed it one more, which comes out only if the last was whole.
/// </remarks>
internal sealed class WholeGzipStream : ForwardStream
{
    private static readonly byte[] Probe = "end of file"u8.ToArray();
    private static readonly byte[] ProbeMember = Compress(Probe);

    private readonly Compressed _compressed;

    public WholeGzipStream(Stream file)
        : this(new Compressed(file))
    {
    }

    private WholeGzipStream(Compressed compressed)
        : base(new GZipStream(compressed, CompressionMode.Decompress)) => _compressed = compressed;

    protected override async ValueTask<int> ReadCoreAsync(Memory<byte> buffer, bool async, CancellationToken cancellation)
    {
        var count = await ReadSourceAsync(buffer, async, cancellation).ConfigureAwait(false);
        if (count > 0 || buffer.IsEmpty || _compressed.Appendix is not null)
            return count;

        _compressed.Appendix = new(ProbeMember);
        var echo = new byte[Probe.Length + 1];
        var echoed = await ReadSourceAsync(echo, async, CancellationToken.None).ConfigureAwait(false);
        return _compressed.HasBytes && echo.AsSpan(0, echoed).SequenceEqual(Probe) ? 0 : throw new InvalidDataException();
    }

    private static byte[] Compress(byte[] bytes)
    {
        var member = new MemoryStream();
        using (var gzip = new GZipStream(member, CompressionMode.Compress))
            gzip.Write(bytes);

        return member.ToArray();
    }

    private sealed class Compressed(Stream file) : ForwardStream(file)
    {
        public bool HasBytes { get; private set; }

        public MemoryStream? Appendix { get; set; }

        protected override async ValueTask<int> ReadCoreAsync(Memory<byte> buffer, bool async, CancellationToken cancellation)
        {
            if (Appendix is not null)
                return Appendix.Read(buffer.Span);

            var count = await ReadSourceAsync(buffer, async, cancellation).ConfigureAwait(false);
            HasBytes |= count > 0;
            return count;
        }
    }
}
