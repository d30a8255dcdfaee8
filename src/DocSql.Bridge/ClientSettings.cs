using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using DocSql.Types;

namespace DocSql.Bridge;

/// <summary>What an analyst pastes into a client or opens with it. None of it holds a password.</summary>
internal sealed partial record ClientSettings(string Host, int Port, string Database, string? User, bool HasTls)
{
    private string SslMode => HasTls ? "require" : "disable";

    // By default the driver gives a boolean as text, holds a whole result in memory, and asks for the places of rows.
    private Seq<(string Key, string Value)> OdbcKeys =>
    [
        ("Server", Host), ("Port", $"{Port:D}"), ("Database", Plain(Database)), .. User is null ? [] : new[] { ("UID", User) },
        ("SSLmode", SslMode), ("BoolsAsChar", "0"), ("UseDeclareFetch", "1"), ("Fetch", "10000"), ("UpdatableCursors", "0"),
    ];

    public string Odbc => $"Driver={{PostgreSQL Unicode}};{string.Join(';', OdbcKeys.Select(key => $"{key.Key}={key.Value}"))}";

    public string Psql =>
        $"psql \"host={Host} port={Port:D} dbname={Plain(Database)} user={User ?? "NAME"} sslmode={SslMode} "
            + "client_encoding=UTF8\"";

    public string FileDsn => string.Concat(
        OdbcKeys.Select(key => $"{key.Key}={key.Value}").Prepend("DRIVER=PostgreSQL Unicode").Prepend("[ODBC]")
            .Select(line => $"{line}\r\n"));

    /// <summary>DirectQuery, since an import of personal rows would get only stars.</summary>
    public string Pbids => new JsonObject
    {
        ["version"] = "0.1",
        ["connections"] = new JsonArray(new JsonObject
        {
            ["details"] = new JsonObject
            {
                ["protocol"] = "postgresql",
                ["address"] = new JsonObject
                {
                    ["server"] = $"{(Host.Contains(':') ? $"[{Host}]" : Host)}:{Port:D}",
                    ["database"] = Plain(Database),
                },
            },
            ["mode"] = "DirectQuery",
        }),
    }.ToJsonString(new() { WriteIndented = true }) + "\n";

    // The bridge serves its one database under any name, so the name need not survive each client's quoting.
    private static string Plain(string name) => Unusual().Replace(name, "_");

    [GeneratedRegex(@"[^\p{L}\p{Nd}_.-]")]
    private static partial Regex Unusual();
}
