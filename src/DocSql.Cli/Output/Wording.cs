namespace DocSql.Cli.Output;

internal static class Wording
{
    public static string Count(long count, string noun) => $"{count:D} {noun}{(count == 1 ? "" : "s")}";
}
