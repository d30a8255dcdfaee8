using System.Text.RegularExpressions;
using MongoDB.Driver;

namespace DocSql.Sources.Server;

/// <summary>Reads a mongodb:// address. The driver's exceptions may quote the password, so none of them is passed on.</summary>
internal static partial class ServerAddress
{
    private const string PasswordVariable = "DOCSQL_PASSWORD";

    public static readonly TimeSpan DefaultPatience = TimeSpan.FromSeconds(10);

    /// <summary>Contacts nothing.</summary>
    public static MongoUrl Parse(string address)
    {
        // After an unescaped / or ? in a password, its pieces would pass for a host or a database, and be shown as such.
        if (LateAtSign().IsMatch(ApplicationName().Replace(address, "")))
            throw Invalid();

        var url = Guarded(() => new MongoUrl(JdbcAuthDatabase().Replace(new ServerTls(address).Rest, "authSource=")));

        // A key that is not known, perhaps a password, would otherwise be taken for part of the database's name.
        if (url.DatabaseName?.Contains(';') == true && url.DatabaseName.Contains('='))
        {
            throw new DocSqlException(
                SqlStates.UnableToConnect,
                "The address is followed by a key that is not known. A user and a password go into the address itself.");
        }

        return !string.IsNullOrEmpty(url.DatabaseName)
            ? url
            : throw new DocSqlException(
                SqlStates.UnableToConnect, "The address names no database. Add one: mongodb://host/shop.");
    }

    /// <summary>The user is still looked for where the address had them.</summary>
    public static string WithDatabase(string address, string name)
    {
        var url = Parse(address);
        var other = DatabasePart().Replace(address, _ => Uri.EscapeDataString(name), 1);
        return url is { Username: not null, AuthenticationSource: null } && UsesScram(url)
            ? $"{other}{(other.Contains('?') ? '&' : '?')}authSource={Uri.EscapeDataString(url.DatabaseName)}"
            : other;
    }

    /// <summary>The client starts to watch its servers at once.</summary>
    public static MongoClient CreateClient(string address, Action<MongoClientSettings>? configure)
    {
        var url = WithPassword(address);
        var settings = Guarded(() => MongoClientSettings.FromUrl(url));
        settings.ApplicationName ??= "DocSql";
        if (!address.Contains("serverSelectionTimeout", StringComparison.OrdinalIgnoreCase))
            settings.ServerSelectionTimeout = DefaultPatience;
        new ServerTls(address).Apply(settings);
        configure?.Invoke(settings);
        return Guarded(() => new MongoClient(settings));
    }

    // So that it need not stand on a command line, which every user of a machine can see.
    private static MongoUrl WithPassword(string address)
    {
        var url = Parse(address);
        if (url is not { Username: not null, Password: null } || !(UsesScram(url) || MechanismOf(url) == "PLAIN"))
            return url;

        return Environment.GetEnvironmentVariable(PasswordVariable) is { Length: > 0 } password
            ? Parse(address.Insert(address.IndexOf('@'), $":{Uri.EscapeDataString(password)}"))
            : throw new DocSqlException(
                SqlStates.LoginFailed,
                $"The address has a user and no password. Write user:password@host, or set the variable {PasswordVariable}.");
    }

    private static string? MechanismOf(MongoUrl url) => url.AuthenticationMechanism?.Trim().ToUpperInvariant();

    private static bool UsesScram(MongoUrl url) => MechanismOf(url) is null or "DEFAULT" or "SCRAM-SHA-1" or "SCRAM-SHA-256";

    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw Invalid();
        }
    }

    private static DocSqlException Invalid() => new(
        SqlStates.UnableToConnect,
        "The address is not valid, or its host is not known. Write mongodb://user:password@host:port/database?option=value, "
        + "with any of : / ? # [ ] @ % in the user, the password or an option percent-encoded.");

    [GeneratedRegex(@"\A[^/]*//[^/?]*[/?].*@", RegexOptions.Singleline)]
    private static partial Regex LateAtSign();

    [GeneratedRegex(@"(?<=\A[^/]*//[^/]*/)[^?]*")]
    private static partial Regex DatabasePart();

    // Azure Cosmos DB hands out addresses with appName=@account@.
    [GeneratedRegex("(?<=[?&])appName=[^&/]*", RegexOptions.IgnoreCase)]
    private static partial Regex ApplicationName();

    [GeneratedRegex("(?<=[?&])defaultAuthDb=", RegexOptions.IgnoreCase)]
    private static partial Regex JdbcAuthDatabase();
}
