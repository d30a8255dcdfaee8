using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using DocSql.Tests.Provider;
using DocSql.Tests.Sources;

namespace DocSql.Tests.Deployment;

public sealed class TlsTests(Shop shop) : IClassFixture<Shop>, IDisposable
{
    private static readonly X509Certificate2 Authority = Issue("authority", issuer: null), Stranger =
        Issue("stranger", issuer: null);

    private readonly ExportFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("localhost", "tlsCAFile=BUNDLE", true)]
    [InlineData("localhost", "tls=true", false)]
    [InlineData("localhost", "tlsCAFile=STRANGER", false)]
    [InlineData("127.0.0.1", "tlsCAFile=BUNDLE", false)]
    [InlineData("127.0.0.1", "tlsCAFile=BUNDLE&tlsAllowInvalidHostnames=true", true)]
    [InlineData("127.0.0.1", "tlsCAFile=STRANGER&tlsAllowInvalidHostnames=true", false)]
    [InlineData("127.0.0.1", "tlsAllowInvalidHostnames=true", false)]
    public void A_server_is_trusted_by_its_issuer_and_its_name(string host, string options, bool isTrusted)
    {
        using var proxy = new Proxy(shop.Db, new() { ServerCertificate = Issue("localhost", Authority) });

        AssertReaches(isTrusted, Builder(proxy, options, host));
    }

    [Theory]
    [InlineData("&tlsCertificateKeyFile=PEM", true)]
    [InlineData("&tlsCertificateKeyFile=PFX&tlsCertificateKeyFilePassword=h%26sh", true)]
    [InlineData("", false)]
    public void A_client_shows_its_certificate(string options, bool isLetIn)
    {
        using var own = Issue("client", Authority);
        using var key = own.GetECDsaPrivateKey()!;
        var (pem, pfx) = (_folder.Write("c.pem", $"{own.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}"),
            _folder.Write("c.pfx", ""));
        File.WriteAllBytes(pfx, own.Export(X509ContentType.Pfx, "h&sh"));
        using var proxy = new Proxy(shop.Db, new()
        {
            ServerCertificate = Issue("localhost", Authority),
            ClientCertificateRequired = true,
            RemoteCertificateValidationCallback = (_, shown, _, _) => own.Equals(shown),
        });

        var files = options.Replace("PEM", Uri.EscapeDataString(pem)).Replace("PFX", Uri.EscapeDataString(pfx));
        AssertReaches(isLetIn, Builder(proxy, $"tlsCAFile=BUNDLE{files}"));
    }

    [Fact]
    public void The_settings_of_the_driver_can_be_changed_in_code()
    {
        using var certificate = Issue("localhost", Authority);
        using var proxy = new Proxy(shop.Db, new() { ServerCertificate = certificate });

        AssertReaches(true, Builder(proxy, "readPreference=secondaryPreferred").ConfigureClient(settings =>
        {
            settings.UseTls = true;
            settings.SslSettings = new() { ServerCertificateValidationCallback = (_, shown, _, _) => certificate.Equals(shown) };
        }));
    }

    [Fact]
    public void A_bundle_that_cannot_be_read_is_named()
    {
        using var proxy = new Proxy(shop.Db);
        using var source = Builder(proxy, $"tlsCAFile={Uri.EscapeDataString(_folder.Write("empty.pem", "no"))}").Build();

        var error = Shortcuts.Fails("08001", () => source.OpenConnection());

        Assert.Contains("empty.pem", error.Message);
        Assert.False(error.IsTransient);
    }

    // The driver's package for it is absent, so nothing looks for credentials.
    [Fact]
    public void An_IAM_login_says_which_package_it_needs()
    {
        using var proxy = new Proxy(shop.Db);
        using var source = Builder(proxy, "")
            .ConfigureClient(settings => settings.Credential =
                new MongoDB.Driver.MongoUrl("mongodb://key:secret@localhost/?authMechanism=MONGODB-AWS").GetCredential())
            .Build();

        Assert.Contains("Authentication.AWS", Shortcuts.Fails("28000", () => source.OpenConnection()).Message);
    }

    private static void AssertReaches(bool expected, DocSqlDataSourceBuilder builder)
    {
        using var source = builder.ConfigureClient(settings =>
            settings.ServerSelectionTimeout = TimeSpan.FromSeconds(expected ? 60 : 2)).Build();
        if (expected)
            Assert.Equal(["3"], source.Rows("SELECT COUNT(*) FROM items"));
        else
            Shortcuts.Fails("08001", () => source.OpenConnection());
    }

    private static X509Certificate2 Issue(string name, X509Certificate2? issuer)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(name);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(issuer is null, false, 0, critical: true));
        return issuer is null
            ? request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1))
            : request.Create(issuer, issuer.NotBefore, issuer.NotAfter, Guid.NewGuid().ToByteArray()).CopyWithPrivateKey(key);
    }

    private DocSqlDataSourceBuilder Builder(Proxy proxy, string options, string host = "localhost")
    {
        string Bundle(string name, params X509Certificate2[] all) =>
            Uri.EscapeDataString(_folder.Write(name, string.Join('\n', all.Select(each => each.ExportCertificatePem()))));

        options =
            options.Replace("BUNDLE", Bundle("both.pem", Stranger, Authority)).Replace("STRANGER", Bundle("one.pem", Stranger));
        return new($"Data Source=\"{proxy.Address(options, host)}\"");
    }
}
