using System.Globalization;
using System.Text.RegularExpressions;
using DocSql.Discovery.Stored;
using DocSql.Mql;
using DocSql.Sources.Server;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Ado;

/// <summary>The keys of a connection string, and the values that each takes.</summary>
internal static partial class ConnectionKeys
{
    public const string DataSource = "Data Source";
    public const string Schema = "Schema";
    public const string SchemaName = "Schema Name";
    public const string FetchSize = "Fetch Size";
    public const string AllowDiskUse = "Allow Disk Use";
    public const string PersistSecurityInfo = "Persist Security Info";
    public const string Model = "Model";
    public const string Access = "Access";
    public const string Salt = "Salt";
    public const string SaltFile = "Salt File";
    public const string AnalysisFile = "Analysis File";
    public const string WaitForAnalysis = "Wait For Analysis";
    public const string Engine = "Engine";
    public const string ScanMethod = "Scan Method";
    public const string ScanLimit = "Scan Limit";
    public const string StrictJoins = "Strict Joins";
    public const string EmptySum = "Empty Sum";
    public const string TypeMismatch = "Type Mismatch";
    public const string ClientEvaluation = "Client Evaluation";
    public const string MemoryLimit = "Memory Limit";
    public const string AutoEngine = "Auto";

    private static readonly Dictionary<string, Key> Keys = new Key[]
    {
        Text(DataSource),
        Text(Schema),
        Text(SchemaName),
        new(FetchSize, "a whole number above 0", text => PositiveInteger(text)),
        Flag(AllowDiskUse),
        Flag(PersistSecurityInfo),
        Text(Model),
        Choice<AccessLevel>(Access),
        Text(Salt),
        Text(SaltFile),
        Text(AnalysisFile),
        Flag(WaitForAnalysis),
        new(Engine, string.Join(" or ", [AutoEngine, .. EngineProfile.All.Select(profile => profile.Name)]), text =>
            text.Trim().Equals(AutoEngine, StringComparison.OrdinalIgnoreCase) ? AutoEngine : EngineProfile.Find(text)?.Name),
        Choice<ScanMethod>(ScanMethod),
        new(ScanLimit, "a whole number above 0", text => PositiveInteger(text)),
        Flag(StrictJoins),
        Choice<EmptySum>(EmptySum),
        Choice<TypeMismatch>(TypeMismatch),
        Choice<ClientEvaluation>(ClientEvaluation),
        new(MemoryLimit, "a size such as 512MB", text => Bytes(text)),
    }.ToDictionary(key => key.Name.Replace(" ", ""), StringComparer.OrdinalIgnoreCase);

    /// <summary>Null for a key that is not known.</summary>
    public static string? NameOf(string keyword) => Keys.GetValueOrDefault(keyword.Replace(" ", ""))?.Name;

    // A stray semicolon in a password would make its rest a key, so an unknown key is not repeated.
    public static string Require(string keyword)
    {
        if (NameOf(keyword) is { } name)
            return name;

        var names = Keys.Values.Select(key => key.Name).ToList();
        var hint = Spelling.Suggest(keyword, names, otherwise: $" The keys are {string.Join(", ", names)}.");
        throw new ArgumentException($"The connection string has a key that is not known.{hint}");
    }

    public static object Parse(string name, object value)
    {
        var key = Keys[name.Replace(" ", "")];
        var text = Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        return key.Parse(text) ?? throw new ArgumentException($"{key.Name} takes {key.Takes}.");
    }

    /// <summary>Puts the key before an address or a path that stands first without one.</summary>
    public static string? Complete(string? text)
    {
        if (string.IsNullOrWhiteSpace(text) || StartsWithKey(text))
            return text;

        var end = NextKey().Matches(text).FirstOrDefault(key => NameOf(key.Groups[1].Value) is not null)?.Index ?? text.Length;
        return $"{DataSource}=\"{text[..end].Trim().TrimEnd(';').Replace("\"", "\"\"")}\"{text[end..]}";
    }

    /// <summary>
    /// The keys that the options of a JDBC string stand for. Without a schema's name it has the driver's default one.
    /// </summary>
    public static IEnumerable<(string Name, string Value)> OfJdbc(Dictionary<string, string> options)
    {
        string? Given(string option) => options.GetValueOrDefault(option.ToUpperInvariant());
        string? Choice(string option, params Seq<(string Word, string? Value)> choices) =>
            choices.Where(choice => choice.Word.Equals(Given(option) ?? choices[0].Word, StringComparison.OrdinalIgnoreCase))
                .ToList() is [var chosen]
                ? chosen.Value
                : throw new ArgumentException(
                    $"The option {option} takes {string.Join(" or ", choices.Select(choice => choice.Word))}.");

        (string Name, string? Value)[] keys =
        [
            (ScanMethod, Given("scanMethod")),
            (ScanLimit, Given("scanLimit")),
            (FetchSize, Given("defaultFetchSize")),
            (AllowDiskUse, Choice("allowDiskUse", ("default", null), ("enable", "true"), ("disable", "false"))),
            (SchemaName, Choice("refreshSchema", ("false", Given("schemaName") ?? JdbcSchemas.DefaultName), ("true", null))),
        ];
        return keys.Where(key => key.Value is not null)!;
    }

    public static string WithoutPasswords(string address) => Secrets().Replace(address, "");

    private static bool StartsWithKey(string text) =>
        text.Contains('=') && !ServerSource.IsAddress(text.TrimStart()) && !StartsWithPath().IsMatch(text);

    private static Key Text(string name) => new(name, "text", text => text);

    private static Key Flag(string name) => new(name, "true or false", text => bool.TryParse(text, out var flag) ? flag : null);

    private static Key Choice<T>(string name)
        where T : struct, Enum
    {
        var choices = Enum.GetNames<T>();
        return new(name, string.Join(" or ", choices), text =>
            choices.Contains(text.Trim(), StringComparer.OrdinalIgnoreCase) ? Enum.Parse<T>(text, ignoreCase: true) : null);
    }

    private static int? PositiveInteger(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number > 0 ? number : null;

    private static long? Bytes(string text)
    {
        if (Size().Match(text) is not { Success: true, Groups: [_, var number, var unit] })
            return null;

        var power = " KMG".IndexOf(unit.Value, StringComparison.OrdinalIgnoreCase);
        var bytes = long.Parse(number.Value, CultureInfo.InvariantCulture) * Math.Pow(1024, power);
        return bytes > 0 ? long.CreateSaturating(bytes) : null;
    }

    [GeneratedRegex(@"\A *([0-9]{1,18}) *([KMG]?)(?:i?B)? *\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Size();

    [GeneratedRegex(@"\A([^=]*[/\\]|[^=;]+;)")]
    private static partial Regex StartsWithPath();

    [GeneratedRegex(@";\s*([A-Za-z ]+)=")]
    private static partial Regex NextKey();

    // Up to the last @, so that no part of a password with a stray one is left.
    [GeneratedRegex(
        @"(?<=://[^:@/]*):((?!appName=).)*(?=@)|(?<=[?&])(\w*(Password|Passphrase)|authMechanismProperties)=[^&]*&?",
        RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex Secrets();

    private sealed record Key(string Name, string Takes, Func<string, object?> Parse);
}
