using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using DocSql.Catalog;
using DocSql.Types;

namespace DocSql.Bridge.Logins;

internal sealed record User(string Name, AccessLevel Access, string Verifier);

/// <summary>The logins of a bridge. It is read again whenever it changes, and is shared between threads.</summary>
internal sealed partial class UsersFile(string path)
{
    private const int Version = 1;

    private readonly TextFile _file = new(path, "users file", "Make it with docsql user add.");
    private volatile Tuple<(long, DateTime)?, Seq<User>>? _loaded;

    public bool HasContent => _file.Stamp() is { Length: > 0 };

    public Seq<User> Users => _file.Stamp() is var stamp && _loaded is var (known, users) && known == stamp
        ? users
        : (_loaded = new(stamp, Read())).Item2;

    public static bool IsName(string name) => NameSpelling().IsMatch(name);

    public User? Find(string name) => Users.FirstOrDefault(user => user.Name == name);

    public void Save(IEnumerable<User> users)
    {
        Content content = new(Version, [.. users.OrderBy(user => user.Name, StringComparer.Ordinal)]);
        _file.Save(JsonSerializer.Serialize(content, Format.Default.Content).Replace(@"\u002B", "+") + "\n", isPrivate: true);
    }

    private Seq<User> Read()
    {
        try
        {
            using var json = JsonDocument.Parse(_file.ReadAsync(async: false, CancellationToken.None).Completed());
            if (json.Deserialize(Format.Default.Heading) is not { Version: Version })
                throw Broken($"is not of version {Version}, the only one that this release of DocSql reads");

            var users = json.Deserialize(Format.Default.Content)!.Users;
            return users.All(user =>
                user is not null && IsName(user.Name) && Enum.IsDefined(user.Access) && Verifier.Parse(user.Verifier) is not null)
                && users.DistinctBy(user => user!.Name).Count() == users.Length
                    ? [.. users.OfType<User>()]
                    : throw Broken("has a user twice, or one with no valid name, access or verifier");
        }
        catch (JsonException error)
        {
            throw Broken($"is not a users file{(error.LineNumber is > 0 and var line ? $" (line {line + 1:D})" : "")}");
        }
    }

    private DocSqlException Broken(string problem) =>
        new(SqlStates.BrokenFile, $"'{_file.Path}' {problem}. Correct it, or make another with docsql user add.");

    [GeneratedRegex(@"\A[\p{L}\p{Nd}_][\p{L}\p{Nd}_.@-]{0,62}\z")]
    private static partial Regex NameSpelling();

    private sealed record Heading(int Version);

    private sealed record Content(int Version, User?[] Users);

    // A number would be an easy way to give the wrong access.
    private sealed class AccessByName() : JsonStringEnumConverter<AccessLevel>(allowIntegerValues: false);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
        WriteIndented = true,
        NewLine = "\n",
        Converters = [typeof(AccessByName)],
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true)]
    [JsonSerializable(typeof(Heading))]
    [JsonSerializable(typeof(Content))]
    private sealed partial class Format : JsonSerializerContext;
}
