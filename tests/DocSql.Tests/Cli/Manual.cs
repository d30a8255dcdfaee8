using DocSql.Tests.Engine;

namespace DocSql.Tests.Cli;

/// <summary>The pages that users read, by their paths in the checkout.</summary>
internal static class Manual
{
    /// <summary>The README, the docs, and the README of each package.</summary>
    public static IEnumerable<string> Pages => ((string[])["docs", "src"])
        .SelectMany(folder => Directory.GetFiles(Path.Combine(Repository.Root, folder), "*.md", SearchOption.AllDirectories))
        .Select(path => Path.GetRelativePath(Repository.Root, path).Replace('\\', '/'))
        .Append("README.md")
        .Order(StringComparer.Ordinal);

    public static string Read(string page) => File.ReadAllText(Path.Combine(Repository.Root, page));
}
