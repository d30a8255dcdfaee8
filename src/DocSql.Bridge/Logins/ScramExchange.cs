using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using DocSql.Bridge.Protocol;

namespace DocSql.Bridge.Logins;

/// <summary>The server's side of one SCRAM-SHA-256 login, by RFC 5802 and RFC 7677. It binds to no channel.</summary>
internal sealed partial class ScramExchange(Verifier verifier)
{
    public const string Mechanism = "SCRAM-SHA-256";

    private string _header = "";
    private string _nonce = "";
    private string _soFar = "";

    public string Challenge(string clientFirst)
    {
        if (First().Match(clientFirst) is not { Success: true, Groups: var parts })
            throw FatalException.Violation("The first message of the login is malformed.");

        (_header, _nonce) =
            (parts["header"].Value, parts["nonce"].Value + Convert.ToBase64String(RandomNumberGenerator.GetBytes(18)));
        var challenge = $"r={_nonce},{verifier.Challenge}";
        _soFar = $"{clientFirst[_header.Length..]},{challenge}";
        return challenge;
    }

    /// <summary>The server's own proof, or null when the client's is wrong.</summary>
    public string? Conclude(string clientFinal)
    {
        if (Final().Match(clientFinal) is not { Success: true, Groups: var parts } || parts["nonce"].Value != _nonce
            || parts["header"].Value != Convert.ToBase64String(Encoding.ASCII.GetBytes(_header)))
        {
            throw FatalException.Violation("The last message of the login is malformed.");
        }

        var exchange = $"{_soFar},{parts["signed"].Value}";
        return verifier.Accepts(Convert.FromBase64String(parts["proof"].Value), exchange)
            ? $"v={Convert.ToBase64String(verifier.Sign(exchange))}"
            : null;
    }

    // The name in it is ignored, since the startup message has given one.
    [GeneratedRegex(@"\A(?<header>[ny],,)n=[^,]*,r=(?<nonce>[!-~-[,]]+)(,.*)?\z")]
    private static partial Regex First();

    [GeneratedRegex(@"\A(?<signed>c=(?<header>[^,]*),r=(?<nonce>[^,]*)(,[^,]*)*),p=(?<proof>[A-Za-z0-9+/]{43}=)\z")]
    private static partial Regex Final();
}
