using System.Buffers.Binary;
using System.Net;
using System.Net.Security;
using DocSql.Algebra;
using DocSql.Bridge.Logins;
using DocSql.Bridge.Protocol;
using DocSql.Types;

namespace DocSql.Bridge.Sessions;

/// <summary>What a client asks for first: to log in, or to have the statement of another connection cancelled.</summary>
internal sealed record Greeting(Stream Stream, Dictionary<string, string> Options, (int ProcessId, int Secret)? ToCancel);

/// <summary>Takes a new connection through TLS and its login. It is shared between threads.</summary>
internal sealed class Gate(BridgeOptions options)
{
    private const int MaxBytes = 10_000;
    private const int Cancel = 80_877_102, Tls = 80_877_103, Kerberos = 80_877_104;

    private static readonly Verifier Nobody = Verifier.Of(Guid.NewGuid().ToString());

    private readonly Lockout _lockout = new(options.MaxFailedLogins, options.LockoutTime);

    /// <summary>While the file cannot be read, nobody is a user. What is wrong with it is not for a client to know.</summary>
    public static Seq<User> Known(UsersFile file)
    {
        try
        {
            return file.Users;
        }
        catch (DocSqlException)
        {
            throw new FatalException(SqlStates.LoginFailed,
                "The users file cannot be read. Whoever runs the bridge can see why with docsql user list.");
        }
    }

    /// <summary>It reads no byte ahead, so nothing that was sent before TLS can pass for having been sent within it.</summary>
    /// <param name="stream">The connection.</param>
    /// <param name="onSecured">Is given the stream that replaces it.</param>
    /// <param name="cancellation">Ends the wait.</param>
    public async ValueTask<Greeting> GreetAsync(Stream stream, Action<Stream> onSecured, CancellationToken cancellation)
    {
        for (HashSet<int> asked = []; ;)
        {
            var message = await ReadUntypedAsync(stream, cancellation);
            var code = message.Int32();
            if (code == Cancel)
                return new(stream, [], (message.Int32(), message.Int32()));
            if (code is not (Tls or Kerberos))
                return new(stream, await ReadOptionsAsync(stream, message, code, cancellation), ToCancel: null);
            if (!asked.Add(code) || stream is SslStream)
                throw FatalException.Violation("Encryption was asked for twice.");

            var agrees = code == Tls && options.Certificate is not null;
            await stream.WriteAsync(new[] { agrees ? (byte)'S' : (byte)'N' }, cancellation);
            if (agrees)
            {
                var secured = new SslStream(stream);
                onSecured(stream = secured);
                await secured.AuthenticateAsServerAsync(new() { ServerCertificateContext = options.Certificate }, cancellation);
            }
        }
    }

    /// <summary>A name that is no user's fails just as a wrong password does.</summary>
    public async ValueTask<User> LogInAsync(
        Greeting greeting, IPAddress address, MessageReader reader, MessageWriter writer, CancellationToken cancellation)
    {
        if (greeting.Stream is not SslStream && !IPAddress.IsLoopback(address) && !options.AllowsPlaintext)
            throw new FatalException(SqlStates.LoginFailed, "This bridge takes only encrypted connections. Set sslmode=require.");

        var (name, users) = (greeting.Options.GetValueOrDefault("user", ""), Known(options.Users));
        var user = users.FirstOrDefault(each => each.Name == name);
        var exchange = new ScramExchange(
            user is not null
                ? Verifier.Parse(user.Verifier)!
                : (users is [var any, ..] ? Verifier.Parse(any.Verifier)! : Nobody).Decoy(name));

        writer.Start('R').Int32(10).Text(ScramExchange.Mechanism).Byte(0).End();
        var first = await AnswerAsync();
        if (first.Text() != ScramExchange.Mechanism || first.Sized() is not { } opening)
            throw FatalException.Violation($"The only way to log in is {ScramExchange.Mechanism}.");

        writer.Start('R').Int32(11).Utf8(exchange.Challenge(Message.Decode(opening.Span))).End();
        var final = Message.Decode((await AnswerAsync()).Rest().Span);
        if (_lockout.Try(address, name, () => exchange.Conclude(final)) is not { } signature || user is null)
            throw new FatalException(BridgeStates.WrongPassword, "The user name or the password is wrong.");

        writer.Start('R').Int32(12).Utf8(signature).End();
        return user;

        async ValueTask<Message> AnswerAsync()
        {
            await writer.SendAsync(cancellation);
            return await reader.ReadAsync(MaxBytes, cancellation) switch
            {
                { Type: 'p' } message => message,
                null or { Type: 'X' } => throw new EndOfStreamException(),
                _ => throw FatalException.Violation("The login must come first."),
            };
        }
    }

    private static async ValueTask<Message> ReadUntypedAsync(Stream stream, CancellationToken cancellation)
    {
        var header = new byte[sizeof(int)];
        await stream.ReadExactlyAsync(header, cancellation);
        var body = BinaryPrimitives.ReadInt32BigEndian(header) is >= 8 and <= MaxBytes and var length
            ? new byte[length - sizeof(int)]
            : throw FatalException.Violation("This is not PostgreSQL's protocol.");
        await stream.ReadExactlyAsync(body, cancellation);
        return new(' ', body);
    }

    private async ValueTask<Dictionary<string, string>> ReadOptionsAsync(
        Stream stream, Message message, int version, CancellationToken cancellation)
    {
        if (version >> 16 != 3)
            throw new FatalException(SqlStates.NotSupported, "The bridge speaks version 3.0 of the protocol.");

        Dictionary<string, string> asked = [];
        while (message.Text() is not "" and var name)
            asked[name] = message.Text();
        message.End();

        // A newer client is told what to fall back to.
        var extensions = asked.Keys.Where(name => name.StartsWith("_pq_.", StringComparison.Ordinal)).ToList();
        if ((short)version != 0 || extensions is not [])
        {
            var writer = new MessageWriter(stream, options.LoginTimeout);
            extensions.Aggregate(writer.Start('v').Int32(3 << 16).Int32(extensions.Count), (all, name) => all.Text(name)).End();
            await writer.SendAsync(cancellation);
        }

        return asked;
    }
}
