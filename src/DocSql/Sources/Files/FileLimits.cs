namespace DocSql.Sources.Files;

internal static class FileLimits
{
    public const int Mebibyte = 1024 * 1024;

    /// <summary>One document as BSON. Four times what a server stores.</summary>
    public const int MaxDocumentSize = 64 * Mebibyte;

    /// <summary>One document as JSON, which indentation and type wrappers make several times larger.</summary>
    public const int MaxTextSize = 256 * Mebibyte;
}
