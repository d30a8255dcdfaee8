using System.Buffers.Binary;
using System.Text;

namespace DocSql.Bridge.Protocol;

/// <summary>Collects messages for a client. Sending waits for the client to take them, which holds a fast query back.</summary>
/// <param name="stream">The connection.</param>
/// <param name="patience">How long a client may leave what is sent unread.</param>
internal sealed class MessageWriter(Stream stream, TimeSpan patience)
{
    private const int SendFrom = 32 * 1024;

    private byte[] _buffer = new byte[1024];
    private int _length;
    private int _start = -1;

    public bool IsFull => _length >= SendFrom;

    /// <summary>Drops a message that an error has left half written.</summary>
    public MessageWriter Start(char type)
    {
        _start = _length = _start < 0 ? _length : _start;
        return Byte((byte)type).Int32(0);
    }

    public void End()
    {
        BinaryPrimitives.WriteInt32BigEndian(_buffer.AsSpan(_start + 1), _length - _start - 1);
        _start = -1;
    }

    public void Empty(char type) => Start(type).End();

    public MessageWriter Byte(byte value) => Bytes([value]);

    public MessageWriter Int16(int value)
    {
        BinaryPrimitives.WriteInt16BigEndian(Take(sizeof(short)), (short)value);
        return this;
    }

    public MessageWriter Int32(int value)
    {
        BinaryPrimitives.WriteInt32BigEndian(Take(sizeof(int)), value);
        return this;
    }

    public MessageWriter Int64(long value)
    {
        BinaryPrimitives.WriteInt64BigEndian(Take(sizeof(long)), value);
        return this;
    }

    public MessageWriter Bytes(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Take(bytes.Length));
        return this;
    }

    /// <summary>With a zero after it, so one within it would end it early and turn its rest into other fields.</summary>
    public MessageWriter Text(string text) => Utf8(text.Replace('\0', '\uFFFD')).Byte(0);

    public MessageWriter Sized(string text) => Int32(Encoding.UTF8.GetByteCount(text)).Utf8(text);

    public MessageWriter Utf8(string text)
    {
        Encoding.UTF8.GetBytes(text, Take(Encoding.UTF8.GetByteCount(text)));
        return this;
    }

    /// <summary>An error or a notice.</summary>
    /// <param name="severity">ERROR, FATAL or NOTICE.</param>
    /// <param name="sqlState">Its code.</param>
    /// <param name="message">Its text.</param>
    /// <param name="position">The character of the statement that it is about, from 1.</param>
    public void Report(string severity, string sqlState, string message, int? position = null)
    {
        Start(severity == "NOTICE" ? 'N' : 'E');
        Byte((byte)'S').Text(severity).Byte((byte)'V').Text(severity).Byte((byte)'C').Text(sqlState).Byte((byte)'M')
            .Text(message);
        if (position is not null)
            Byte((byte)'P').Text($"{position:D}");
        Byte(0).End();
    }

    /// <summary>After a failure a part may have gone out, so nothing more can be sent.</summary>
    public async ValueTask SendAsync(CancellationToken cancellation)
    {
        using var waiting = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        waiting.CancelAfter(patience);
        try
        {
            await stream.WriteAsync(_buffer.AsMemory(0, _length), waiting.Token);
        }
        catch (OperationCanceledException)
        {
            throw new IOException("The client does not take what is sent.");
        }

        (_length, _buffer) = (0, _buffer.Length > 4 * SendFrom ? new byte[2 * SendFrom] : _buffer);
    }

    private Span<byte> Take(int count)
    {
        if (_length + count > _buffer.Length)
            Array.Resize(ref _buffer, Math.Max(2 * _buffer.Length, _length + count));
        _length += count;
        return _buffer.AsSpan(_length - count, count);
    }
}
