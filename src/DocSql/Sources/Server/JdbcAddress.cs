using System.Text.RegularExpressions;

namespace DocSql.Sources.Server;

/// <summary>
/// A connection string of the Amazon DocumentDB JDBC driver. Each of its options is honoured, or refused by name.
/// </summary>
internal static partial class JdbcAddress
{
    private const string Scheme = "jdbc:documentdb://";

    public static bool IsOne(string text) => text.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase);

    /// <summary>The mongodb:// address that it stands for, and the connection keys.</summary>
    /// <exception cref="ArgumentException">An option cannot be honoured.</exception>
    public static (string Address, Dictionary<string, string> Keys) Translate(string text)
    {
        var parts = text[Scheme.Length..].Split('?', 2);

        // The driver's own defaults.
        Dictionary<string, string> options = new() { ["tls"] = "true", ["retryWrites"] = "false", ["directConnection"] = "true" };
        Dictionary<string, string> keys = [];
        if (parts[0].Contains('@'))
            options["authSource"] = "admin";

        foreach (var option in parts.ElementAtOrDefault(1)?.Split('&', StringSplitOptions.RemoveEmptyEntries) ?? [])
        {
            var (name, value) = option.Split('=', 2) is [var key, var given] ? (key, given) : (option, "");
            switch (name.ToUpperInvariant())
            {
                case "APPNAME" or "READPREFERENCE" or "RETRYREADS" or "TLSALLOWINVALIDHOSTNAMES" or "TLSCAFILE":
                    options[name] = value;
                    break;
                case "TLS":
                    options["tls"] = value;
                    break;
                case "REPLICASET":
                    (options["replicaSet"], options["directConnection"]) = (value, "false");
                    break;
                case "DEFAULTAUTHDB":
                    options["authSource"] = value;
                    break;
                case "LOGINTIMEOUTSEC":
                    var isNumber = int.TryParse(value, null, out var seconds);
                    options["serverSelectionTimeoutMS"] = options["connectTimeoutMS"] = isNumber && seconds > 0
                        ? $"{seconds * 1000L:D}"
                        : throw new ArgumentException("The option loginTimeoutSec takes a whole number above 0.");
                    break;
                case "SCANMETHOD" or "SCANLIMIT" or "SCHEMANAME" or "REFRESHSCHEMA" or "DEFAULTFETCHSIZE" or "ALLOWDISKUSE":
                    keys[name.ToUpperInvariant()] = Uri.UnescapeDataString(value);
                    break;
                case ['S', 'S', 'H', ..] when Word().IsMatch(name):
                    throw new ArgumentException(
                        $"The option {name} is not supported. Open the tunnel with ssh -L, and connect to its end.");
                default:
                    // After a stray ? in a password, the rest of it would pass for an option.
                    throw new ArgumentException(
                        $"The option {(Word().IsMatch(name) && !parts[1].Contains('@') ? $"{name} " : "")}is not one of the "
                            + "JDBC driver's.");
            }
        }

        return ($"mongodb://{parts[0]}?{string.Join('&', options.Select(option => $"{option.Key}={option.Value}"))}", keys);
    }

    [GeneratedRegex(@"\A[A-Za-z]{1,40}\z")]
    private static partial Regex Word();
}
