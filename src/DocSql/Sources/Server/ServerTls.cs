using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using MongoDB.Driver;

namespace DocSql.Sources.Server;

/// <summary>The standard TLS options of an address that name files, which MongoDB's driver for .NET passes over.</summary>
internal sealed partial class ServerTls(string address)
{
    /// <summary>The address as the driver is to see it.</summary>
    public string Rest => Option().Replace(address, "").TrimEnd('&', '?');

    public void Apply(MongoClientSettings settings)
    {
        var (authorities, client) = (ValueOf("tlsCAFile"), ValueOf("tlsCertificateKeyFile"));
        var anyHost = "true".Equals(ValueOf("tlsAllowInvalidHostnames"), StringComparison.OrdinalIgnoreCase);
        if ((authorities, client, anyHost) is (null, null, false))
            return;

        // Each of them implies TLS, unless that is switched off in so many words.
        settings.UseTls |= !Plaintext().IsMatch(address);
        var trusted = authorities is null ? null : Read(authorities, "a bundle of certificates in PEM", Bundle);
        settings.SslSettings = new()
        {
            CheckCertificateRevocation = false,
            ClientCertificates = client is null ? null : [Read(client, "a certificate with its key, in PEM or PFX", WithKey)],
            ServerCertificateValidationCallback = settings.AllowInsecureTls ? null : (_, certificate, chain, errors) =>
                (anyHost || !errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch))
                    && certificate is X509Certificate2 leaf
                && (trusted is null
                    ? !errors.HasFlag(SslPolicyErrors.RemoteCertificateChainErrors)
                    : IsIssued(leaf, chain, trusted)),
        };
    }

    private static bool IsIssued(X509Certificate2 leaf, X509Chain? sent, X509Certificate2Collection trusted)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy = new() { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        chain.ChainPolicy.ApplicationPolicy.Add(new("1.3.6.1.5.5.7.3.1", "Server authentication"));
        chain.ChainPolicy.CustomTrustStore.AddRange(trusted);
        chain.ChainPolicy.ExtraStore.AddRange(sent?.ChainPolicy.ExtraStore ?? []);
        return chain.Build(leaf);
    }

    private static X509Certificate2Collection Bundle(string path) =>
        Certificates.All(path, password: null) is { Count: > 0 } all ? all : throw new CryptographicException();

    private static T Read<T>(string path, string what, Func<string, T> read)
    {
        try
        {
            return read(path is ['~', '/', .. var rest]
                ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), rest)
                : path);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new DocSqlException(
                SqlStates.UnableToConnect, $"'{path}' cannot be read as {what}. Check the path, and any password.");
        }
    }

    private X509Certificate2 WithKey(string path) =>
        Certificates.WithKey(path, keyPath: null, ValueOf("tlsCertificateKeyFilePassword"));

    private string? ValueOf(string name) => Option().Matches(address)
        .Where(option => option.Groups["name"].Value.Equals(name, StringComparison.OrdinalIgnoreCase))
        .Select(option => Uri.UnescapeDataString(option.Groups["value"].Value)).LastOrDefault();

    [GeneratedRegex(
        "(?<=[?&])(?<name>tlsCAFile|tlsCertificateKeyFile(Password)?|tlsAllowInvalidHostnames)=(?<value>[^&]*)&?",
        RegexOptions.IgnoreCase)]
    private static partial Regex Option();

    [GeneratedRegex("[?&](tls|ssl)=false", RegexOptions.IgnoreCase)]
    private static partial Regex Plaintext();
}
