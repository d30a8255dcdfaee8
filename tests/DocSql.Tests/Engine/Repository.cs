namespace DocSql.Tests.Engine;

/// <summary>The checkout that the tests were built in.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "Provider.sln")))
                return Path.TrimEndingDirectorySeparator(folder.FullName);
        }

        throw new InvalidOperationException($"No folder above {AppContext.BaseDirectory} holds Provider.sln.");
    }
}
