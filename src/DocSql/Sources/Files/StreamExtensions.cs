using System.Runtime.InteropServices;

namespace DocSql.Sources.Files;

internal static class StreamExtensions
{
    public static ValueTask<int> ReadAsync(this Stream stream, Memory<byte> buffer, bool async, CancellationToken cancellation)
    {
        if (async)
            return stream.ReadAsync(buffer, cancellation);

        // Given a span, a stream that does not override that overload copies through a rented array.
        return new(MemoryMarshal.TryGetArray<byte>(buffer, out var segment)
            ? stream.Read(segment.Array!, segment.Offset, segment.Count)
            : stream.Read(buffer.Span));
    }
}
