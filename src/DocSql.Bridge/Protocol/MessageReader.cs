using System.Buffers;
using System.IO.Pipelines;

namespace DocSql.Bridge.Protocol;

/// <summary>
/// Reads a client's messages. It reads ahead, so that a client which has left is noticed while its query still runs.
/// </summary>
internal sealed class MessageReader
{
    private const int HeaderLength = 5;

    private readonly Pipe _pipe = new();

    /// <param name="stream">The connection, after its startup message.</param>
    /// <param name="onEnd">Is called when no more will come.</param>
    public MessageReader(Stream stream, Action onEnd) => _ = FillAsync(stream, onEnd);

    /// <summary>Null when the client has left.</summary>
    /// <param name="maxBytes">The longest that it may be.</param>
    /// <param name="cancellation">Ends the wait.</param>
    public async ValueTask<Message?> ReadAsync(int maxBytes, CancellationToken cancellation)
    {
        while (true)
        {
            var result = await _pipe.Reader.ReadAsync(cancellation);
            if (TryTake(result.Buffer, maxBytes) is var (message, end))
            {
                _pipe.Reader.AdvanceTo(end);
                return message;
            }

            if (result.IsCompleted)
                return null;
            _pipe.Reader.AdvanceTo(result.Buffer.Start, result.Buffer.End);
        }
    }

    public void Close() => _pipe.Reader.Complete();

    private static (Message, SequencePosition)? TryTake(ReadOnlySequence<byte> buffer, int maxBytes)
    {
        var header = new SequenceReader<byte>(buffer);
        if (!header.TryRead(out var type) || !header.TryReadBigEndian(out int length))
            return null;
        if (length < sizeof(int))
            throw FatalException.Violation("A message has a length that cannot be.");
        if (length > maxBytes)
            throw new FatalException(
                SqlStates.PastLimit, $"A message can have {maxBytes:D} bytes at most. Send a shorter statement.");

        return buffer.Length <= length
            ? null
            : (new((char)type, buffer.Slice(HeaderLength, length - sizeof(int)).ToArray()), buffer.GetPosition(length + 1));
    }

    private async Task FillAsync(Stream stream, Action onEnd)
    {
        // However the connection ends, that is all that there is to know of it.
        await stream.CopyToAsync(_pipe.Writer).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _pipe.Writer.CompleteAsync();
        onEnd();
    }
}
