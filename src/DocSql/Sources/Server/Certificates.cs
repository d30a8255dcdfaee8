using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace DocSql.Sources.Server;

internal static class Certificates
{
    /// <summary>Reads one with its private key, from PEM or PFX.</summary>
    /// <exception cref="CryptographicException">The files hold no such thing, or the password is wrong.</exception>
    public static X509Certificate2 WithKey(string path, string? keyPath, string? password)
    {
        if (!IsPem(path))
            return All(path, password).FirstOrDefault(each => each.HasPrivateKey) ?? throw new CryptographicException();

        // Windows does TLS only with a key that has been stored, as one from a PFX is.
        using var pem = password is null
            ? X509Certificate2.CreateFromPemFile(path, keyPath)
            : X509Certificate2.CreateFromEncryptedPemFile(path, password, keyPath);
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pfx), null);
    }

    public static X509Certificate2Collection All(string path, string? password)
    {
        if (!IsPem(path))
            return X509CertificateLoader.LoadPkcs12CollectionFromFile(path, password);

        var all = new X509Certificate2Collection();
        all.ImportFromPemFile(path);
        return all;
    }

    private static bool IsPem(string path) => File.ReadAllBytes(path).AsSpan().IndexOf("-----BEGIN"u8) >= 0;
}
