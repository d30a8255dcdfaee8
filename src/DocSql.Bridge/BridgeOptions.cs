using System.Net;
using System.Net.Security;
using DocSql.Bridge.Logins;

namespace DocSql.Bridge;

/// <summary>How a bridge is set up.</summary>
internal sealed record BridgeOptions
{
    public const int DefaultConnections = 200;
    public const int DefaultIdleSeconds = 3600;

    /// <summary>A connection string. Its Access, if it has one, is the most that any login gets.</summary>
    public required string Source { get; init; }

    public required UsersFile Users { get; init; }

    public required AuditLog Audit { get; init; }

    /// <summary>The port 0 takes a free one.</summary>
    public IPEndPoint Address { get; init; } = new(IPAddress.Loopback, 5432);

    /// <summary>Null for no TLS.</summary>
    public SslStreamCertificateContext? Certificate { get; init; }

    /// <summary>Whether another machine may log in without TLS.</summary>
    public bool AllowsPlaintext { get; init; }

    public int MaxConnections { get; init; } = DefaultConnections;

    public int MaxMessageBytes { get; init; } = 17 << 20;

    /// <summary>For one name from one address, within <see cref="LockoutTime"/>.</summary>
    public int MaxFailedLogins { get; init; } = 10;

    public TimeSpan LockoutTime { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>From connecting to being logged in.</summary>
    public TimeSpan LoginTimeout { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>How long a client may neither finish a message nor take one.</summary>
    public TimeSpan IdleTimeout { get; init; } = TimeSpan.FromSeconds(DefaultIdleSeconds);

    /// <summary>Without the source, which may hold a password.</summary>
    public override string ToString() => $"{Address}";
}
