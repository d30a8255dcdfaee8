using System.Globalization;
using System.Text.RegularExpressions;
using DocSql.Types;

namespace DocSql.Bridge.Postgres;

/// <summary>The settings that clients set and ask for. Only statement_timeout changes what the bridge does.</summary>
internal static partial class PgSettings
{
    public const string Timeout = "statement_timeout";

    /// <summary>Those that a client is told of whenever they change.</summary>
    public static Seq<string> Reported { get; } =
    [
        "server_version", "server_encoding", "client_encoding", "DateStyle", "IntervalStyle", "TimeZone", "integer_datetimes",
        "standard_conforming_strings", "application_name", "is_superuser",
    ];

    public static ImmutableDictionary<string, string> Defaults { get; } = new Dictionary<string, string>
    {
        ["server_version"] = PostgresDialect.Version,
        ["server_version_num"] = "150000",
        ["server_encoding"] = "UTF8",
        ["client_encoding"] = "UTF8",
        ["DateStyle"] = "ISO, MDY",
        ["IntervalStyle"] = "postgres",
        ["TimeZone"] = "UTC",
        ["integer_datetimes"] = "on",
        ["standard_conforming_strings"] = "on",
        ["application_name"] = "",
        ["is_superuser"] = "off",
        ["bytea_output"] = "hex",
        ["extra_float_digits"] = "1",
        ["search_path"] = "public",
        ["client_min_messages"] = "notice",
        ["max_identifier_length"] = "127",
        ["max_index_keys"] = "32",
        ["lc_collate"] = "C",
        ["lc_monetary"] = "C",
        ["transaction_isolation"] = "read committed",
        ["default_transaction_isolation"] = "read committed",
        ["transaction_read_only"] = "on",
        ["default_transaction_read_only"] = "on",
        ["ssl_renegotiation_limit"] = "0",
        ["lock_timeout"] = "0",
        ["idle_in_transaction_session_timeout"] = "0",
        [Timeout] = "0",
    }.ToImmutableDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>In the letter case that PostgreSQL gives it.</summary>
    public static string NameOf(string written) => Defaults.TryGetKey(written, out var name)
        ? name
        : throw new DocSqlException(
            SqlStates.UnknownType, $"There is no setting {Syntax.Name.Quote(written)}. SHOW ALL lists them.");

    /// <summary>
    /// What the setting is once a client has asked for a value. One that would misstate what is sent is refused.
    /// </summary>
    public static string Accept(string name, string value) => (name, value.ToUpperInvariant().Replace("-", "").Trim('\'')) switch
    {
        ("client_encoding", "UTF8" or "UNICODE") => "UTF8",
        ("client_encoding", "SQL_ASCII") => "SQL_ASCII",
        ("DateStyle", var style) when style.StartsWith("ISO", StringComparison.Ordinal) => Defaults[name],
        (Timeout, _) => Milliseconds(value).ToString(CultureInfo.InvariantCulture),
        ("application_name" or "TimeZone" or "search_path" or "extra_float_digits" or "client_min_messages", _) => value,

        // Nothing is written, locked or kept from changing, whatever a transaction asks for.
        (_, var asked) when asked.Equals(Defaults[name], StringComparison.OrdinalIgnoreCase)
            || name is "lock_timeout" or "lc_monetary"
            || name.Contains("transaction", StringComparison.Ordinal) => Defaults[name],
        _ => throw new DocSqlException(
            SqlStates.NotSupported, $"{name} is always {Defaults[name]} here. Set the client to that."),
    };

    private static int Milliseconds(string value) =>
        Duration().Match(value) is { Success: true, Groups: [_, var number, var unit] }
        ? int.CreateSaturating(long.Parse(number.Value, CultureInfo.InvariantCulture)
            * unit.Value switch { "s" => 1000L, "min" => 60_000L, "h" => 3_600_000L, _ => 1 })
        : throw new DocSqlException(SqlStates.BadArgument, $"{Timeout} is a number of milliseconds, or such as '30s' or '5min'.");

    [GeneratedRegex(@"\A *([0-9]{1,10}) *(ms|s|min|h|) *\z")]
    private static partial Regex Duration();
}
