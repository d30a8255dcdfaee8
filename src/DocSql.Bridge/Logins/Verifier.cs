using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace DocSql.Bridge.Logins;

/// <summary>What checks a password under SCRAM-SHA-256, and cannot be used as one.</summary>
internal sealed partial class Verifier(int iterations, byte[] salt, byte[] storedKey, byte[] serverKey)
{
    public const int SaltLength = 16;

    // As many as PostgreSQL takes by default, and so as every client is known to bear.
    public const int Iterations = 4096;

    public string Challenge => $"s={Convert.ToBase64String(salt)},i={iterations:D}";

    /// <summary>As PostgreSQL writes it.</summary>
    public string Text => $"SCRAM-SHA-256${iterations:D}:{Convert.ToBase64String(salt)}"
        + $"${Convert.ToBase64String(storedKey)}:{Convert.ToBase64String(serverKey)}";

    /// <summary>Clients normalize a password, each in its own way. None of them changes one of these.</summary>
    public static bool IsStable(string password) => StableCharacters().IsMatch(password);

    public static Verifier Of(string password)
    {
        var salt = RandomNumberGenerator.GetBytes(SaltLength);
        var salted = Rfc2898DeriveBytes.Pbkdf2(password, salt, Iterations, HashAlgorithmName.SHA256, 32);
        return new(Iterations, salt, SHA256.HashData(HMACSHA256.HashData(salted, "Client Key"u8)),
            HMACSHA256.HashData(salted, "Server Key"u8));
    }

    /// <summary>Null for text that is none.</summary>
    public static Verifier? Parse(string text) => Spelling().Match(text) is { Success: true, Groups: var parts }
        ? new(
            int.Parse(parts["iterations"].Value, CultureInfo.InvariantCulture),
            Convert.FromBase64String(parts["salt"].Value),
            Convert.FromBase64String(parts["stored"].Value),
            Convert.FromBase64String(parts["server"].Value))
        : null;

    /// <summary>For a name that is no user's: the same challenge each time, as a user's is, and no proof fits it.</summary>
    public Verifier Decoy(string name) => new(
        Iterations, Sign($"decoy {name}")[..SaltLength], RandomNumberGenerator.GetBytes(32), RandomNumberGenerator.GetBytes(32));

    public bool Accepts(byte[] proof, string exchange)
    {
        var clientKey =
            HMACSHA256.HashData(storedKey, Encoding.UTF8.GetBytes(exchange)).Zip(proof, (a, b) => (byte)(a ^ b)).ToArray();
        return proof.Length == storedKey.Length && CryptographicOperations.FixedTimeEquals(SHA256.HashData(clientKey), storedKey);
    }

    public byte[] Sign(string exchange) => HMACSHA256.HashData(serverKey, Encoding.UTF8.GetBytes(exchange));

    [GeneratedRegex(@"\A[ -~¡-§€¿-ıĴ-ľŁ-ňŊ-žΑ-ΡΣ-ώЀ-џぁ-ゖァ-ヺ一-龥가-힣]+\z")]
    private static partial Regex StableCharacters();

    [GeneratedRegex(
        @"\ASCRAM-SHA-256\$(?<iterations>[1-9][0-9]{3,6}):(?<salt>[A-Za-z0-9+/]{22}==)"
        + @"\$(?<stored>[A-Za-z0-9+/]{43}=):(?<server>[A-Za-z0-9+/]{43}=)\z")]
    private static partial Regex Spelling();
}
