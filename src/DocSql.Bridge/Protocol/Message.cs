using System.Buffers.Binary;
using System.Text;
using DocSql.Types;

namespace DocSql.Bridge.Protocol;

/// <summary>The client has broken the protocol, or a limit has been reached. Its connection ends with this error.</summary>
internal sealed class FatalException(string sqlState, string message) : Exception(message)
{
    public string SqlState => sqlState;

    public static FatalException Violation(string problem) => new(BridgeStates.ProtocolViolation, problem);
}

/// <summary>A message from a client, which is read from its start to its end.</summary>
internal sealed class Message(char type, byte[] body)
{
    private static readonly UTF8Encoding Strict = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private int _at;

    public char Type => type;

    public bool IsAtEnd => _at == body.Length;

    public static string Decode(ReadOnlySpan<byte> bytes) => System.Text.Unicode.Utf8.IsValid(bytes)
        ? Strict.GetString(bytes)
        : throw new DocSqlException(SqlStates.BadCharacter, "The client sent text that is not UTF-8. Set its encoding to that.");

    public byte Byte() => Bytes(1).Span[0];

    public int Int16() => BinaryPrimitives.ReadUInt16BigEndian(Bytes(2).Span);

    public int Int32() => BinaryPrimitives.ReadInt32BigEndian(Bytes(4).Span);

    public string Text() => Array.IndexOf(body, (byte)0, _at) is >= 0 and var end
        ? Decode(Bytes(end + 1 - _at).Span[..^1])
        : throw FatalException.Violation("A text in a message has no end.");

    /// <summary>A count, and so many items.</summary>
    public Seq<T> List<T>(Func<Message, T> read) => [.. Enumerable.Range(0, Int16()).Select(_ => read(this))];

    /// <summary>A length, and so many bytes. Null for the length -1.</summary>
    public ReadOnlyMemory<byte>? Sized() => Int32() is not -1 and var length ? Bytes(length) : default(ReadOnlyMemory<byte>?);

    public ReadOnlyMemory<byte> Rest() => Bytes(body.Length - _at);

    public void End()
    {
        if (!IsAtEnd)
            throw FatalException.Violation("A message is longer than what it holds.");
    }

    private ReadOnlyMemory<byte> Bytes(int count)
    {
        if (count < 0 || count > body.Length - _at)
            throw FatalException.Violation("A message is shorter than what it holds.");
        _at += count;
        return body.AsMemory(_at - count, count);
    }
}
