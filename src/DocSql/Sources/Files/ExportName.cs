using System.Net;

namespace DocSql.Sources.Files;

/// <summary>What the name of a file says about its contents.</summary>
internal sealed record ExportName(string Stem, bool IsBson, bool IsGzip)
{
    /// <summary>mongodump escapes a collection's name as in a URL's query. An export is named by a person.</summary>
    public string Collection => IsBson ? WebUtility.UrlDecode(Stem) : Stem;

    /// <summary>Null when the extension is none that we read.</summary>
    public static ExportName? Of(string path)
    {
        var name = Path.GetFileName(path);
        var isGzip = name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        if (isGzip)
            name = Path.GetFileNameWithoutExtension(name);

        return Path.GetExtension(name).ToLowerInvariant() switch
        {
            ".bson" => new(Path.GetFileNameWithoutExtension(name), IsBson: true, isGzip),
            ".json" or ".jsonl" or ".ndjson" => new(Path.GetFileNameWithoutExtension(name), IsBson: false, isGzip),
            _ => null,
        };
    }
}
