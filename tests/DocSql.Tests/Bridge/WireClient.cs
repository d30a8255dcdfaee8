using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;

namespace DocSql.Tests.Bridge;

/// <summary>
/// A client that sends exactly the bytes that a test gives it. It is written from PostgreSQL's manual and RFC 5802.
/// </summary>
internal sealed class WireClient : IDisposable
{
    private readonly TcpClient _socket = new() { ReceiveTimeout = 60_000, NoDelay = true };

    public WireClient(int port) => _socket.Connect(IPAddress.Loopback, port);

    /// <summary>The number and the secret of the session.</summary>
    public byte[] Key { get; private set; } = [];

    /// <summary>The salt and the iterations that the server gave.</summary>
    public string Challenge { get; private set; } = "";

    public static WireClient Open(int port, string user = Served.Owner)
    {
        var client = new WireClient(port);
        Assert.EndsWith("Z I", client.LogIn(user, Served.Password));
        return client;
    }

    /// <summary>Text gets a zero after it, and numbers are as wide as their types.</summary>
    public static byte[] Bytes(params object[] parts) => [.. parts.SelectMany(part => part switch
    {
        string text => Encoding.UTF8.GetBytes($"{text}\0"),
        char letter => [(byte)letter],
        short number => [.. BitConverter.GetBytes(number).Reverse()],
        int number => [.. BitConverter.GetBytes(number).Reverse()],
        _ => (byte[])part,
    })];

    public WireClient Raw(params object[] parts)
    {
        _socket.GetStream().Write(Bytes(parts));
        return this;
    }

    public WireClient Untyped(params object[] parts) => Raw(Bytes(parts).Length + 4, Bytes(parts));

    public WireClient Send(char type, params object[] parts) => Raw(type, Bytes(parts).Length + 4, Bytes(parts));

    public WireClient Parse(string sql, string name = "") => Send('P', name, sql, (short)0);

    public WireClient Bind(string portal = "", string statement = "", params string[] values) => Send(
        'B',
        [portal, statement, (short)0, (short)values.Length, .. values.Select(text => Bytes(text.Length, Bytes(text)[..^1])),
            (short)0]);

    public WireClient Execute(string portal = "", int most = 0) => Send('E', portal, most);

    public string Sync() => Send('S').Replies();

    public string Query(string sql) => Send('Q', sql).Replies();

    public string LogIn(string user, string password)
    {
        const string first = "n=,r=0123-~abc";
        Untyped(3 << 16, "user", user, "");
        if (Next() is not ('R', _) and var refusal)
            return Shown(refusal);

        Send('p', "SCRAM-SHA-256", first.Length + 3, Bytes($"n,,{first}")[..^1]);
        var second = Encoding.UTF8.GetString(Next().Body[4..]);
        var (nonce, salt, rounds) = second.Split(',') is [var r, var s, var i] ? (r, s[2..], i[2..]) : default;
        Challenge = $"{salt},{rounds}";

        var salted = Rfc2898DeriveBytes.Pbkdf2(
            password, Convert.FromBase64String(salt), int.Parse(rounds, null), HashAlgorithmName.SHA256, 32);
        var key = HMACSHA256.HashData(salted, "Client Key"u8);
        var signature = HMACSHA256.HashData(SHA256.HashData(key), Encoding.UTF8.GetBytes($"{first},{second},c=biws,{nonce}"));
        var proof = Convert.ToBase64String([.. key.Zip(signature, (a, b) => (byte)(a ^ b))]);
        return Send('p', Bytes($"c=biws,{nonce},p={proof}")[..^1]).Replies();
    }

    /// <summary>The messages up to ReadyForQuery or the end of the connection, in short and with commas between them.</summary>
    public string Replies()
    {
        List<string> replies = [];
        while (replies is not [.., "closed" or ['Z', ..]])
            replies.Add(Shown(Next()));
        return string.Join(", ", replies);
    }

    /// <summary>The type 0 stands for the end of the connection.</summary>
    public (char Type, byte[] Body) Next()
    {
        try
        {
            var header = new byte[5];
            _socket.GetStream().ReadExactly(header);
            var body = new byte[BinaryPrimitives.ReadInt32BigEndian(header.AsSpan(1)) - 4];
            _socket.GetStream().ReadExactly(body);
            Key = header[0] == 'K' ? body : Key;
            return ((char)header[0], body);
        }
        catch (IOException error) when (error.InnerException is not SocketException { SocketErrorCode: SocketError.TimedOut })
        {
            return default;
        }
    }

    /// <summary>Sends bytes, and passes over all replies until the bridge ends the connection.</summary>
    public void SendLast(byte[] bytes, bool hangsUp)
    {
        var stream = _socket.GetStream();
        try
        {
            stream.Write(bytes);
            if (hangsUp)
                _socket.Client.Shutdown(SocketShutdown.Send);
            stream.CopyTo(Stream.Null);
        }
        catch (Exception error) when (
            (error.InnerException ?? error) is SocketException { SocketErrorCode: not SocketError.TimedOut })
        {
            // A socket that is closed with bytes unread is reset.
        }
    }

    public void Dispose() => _socket.Dispose();

    private static string Shown((char Type, byte[] Body) message)
    {
        string[] Texts() => Encoding.UTF8.GetString(message.Body).Split('\0', StringSplitOptions.RemoveEmptyEntries);

        return message.Type switch
        {
            '\0' => "closed",
            'E' => string.Join(' ', Texts().Where(field => field[0] is 'S' or 'C' or 'P').Select(field => field[1..])),
            'C' or 'Z' or 'S' => $"{message.Type} {string.Join('=', Texts())}",
            'D' => $"D {string.Join('|', Values(message.Body))}",
            't' => $"t {string.Join(' ', message.Body[2..].Chunk(4).Select(oid => BinaryPrimitives.ReadInt32BigEndian(oid)))}",
            var type => $"{type}",
        };
    }

    private static IEnumerable<string> Values(byte[] row)
    {
        for (var at = 2; at < row.Length;)
        {
            var length = BinaryPrimitives.ReadInt32BigEndian(row.AsSpan(at));
            yield return length < 0 ? "NULL" : Encoding.UTF8.GetString(row, at + 4, length);
            at += 4 + Math.Max(length, 0);
        }
    }
}
