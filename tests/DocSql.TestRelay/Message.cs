using System.Buffers.Binary;
using System.Text;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace DocSql.TestRelay;

/// <summary>One request of the wire protocol: an OP_MSG, or the OP_QUERY that opens a connection.</summary>
internal sealed class Message(int requestId, int opCode, byte[] body)
{
    public const int MaxSize = 48_000_000;

    private const int HeaderSize = 16;
    private const int OpReply = 1, OpQuery = 2004, OpMsg = 2013;
    private const byte ChecksumPresent = 1, MoreToCome = 2;

    public bool WantsReply => opCode != OpMsg || (body[0] & MoreToCome) == 0;

    /// <summary>Returns null when the client has gone, or has sent something that is not a message.</summary>
    public static async Task<Message?> ReadAsync(Stream stream)
    {
        try
        {
            var header = new byte[HeaderSize];
            await stream.ReadExactlyAsync(header);
            if (Int32(header, 0) is not (> HeaderSize and <= MaxSize and var size))
                return null;

            var body = new byte[size - HeaderSize];
            await stream.ReadExactlyAsync(body);
            return new(Int32(header, 4), Int32(header, 12), body);
        }
        catch (Exception e) when (e is IOException or ObjectDisposedException)
        {
            return null;
        }
    }

    public Command ReadCommand() => opCode switch
    {
        OpMsg => Command.From(ReadSections()),

        // Drivers use the old format for the handshake alone.
        OpQuery => new("admin", new("hello", 1)),
        _ => throw new CommandException(ErrorCodes.CommandNotSupported, $"unsupported op code {opCode}"),
    };

    /// <summary>Everything that precedes the reply's document.</summary>
    public byte[] ReplyHeader(int documentSize)
    {
        var legacy = opCode == OpQuery;
        var header = new byte[HeaderSize + (legacy ? 20 : 5)];
        BinaryPrimitives.WriteInt32LittleEndian(header, header.Length + documentSize);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(8), requestId);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(12), legacy ? OpReply : OpMsg);
        if (legacy)
            header[32] = 1; // numberReturned
        return header;
    }

    // An OP_MSG is one command document plus named document sequences, which fold back into it as arrays.
    private BsonDocument ReadSections()
    {
        BsonDocument command = [], sequences = [];
        var end = body.Length - ((body[0] & ChecksumPresent) == 0 ? 0 : 4);
        for (var at = 4; at < end;)
        {
            var kind = body[at++];
            var next = at + Size(at);
            if (kind == 0)
            {
                command = Document(at);
            }
            else
            {
                var nameEnd = Array.IndexOf(body, (byte)0, at + 4);
                BsonArray documents = [];
                for (var item = nameEnd + 1; item < next; item += Size(item))
                    documents.Add(Document(item));
                sequences[Encoding.UTF8.GetString(body, at + 4, nameEnd - at - 4)] = documents;
            }

            at = next;
        }

        return command.AddRange(sequences);
    }

    private BsonDocument Document(int at) => BsonSerializer.Deserialize<BsonDocument>(new MemoryStream(body, at, Size(at)));

    private int Size(int at) => Int32(body, at) is > 4 and var size && size <= body.Length - at
        ? size
        : throw new CommandException(ErrorCodes.FailedToParse, "a section runs past the end of its message");

    private static int Int32(byte[] bytes, int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));
}
