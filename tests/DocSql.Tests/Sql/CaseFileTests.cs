using DocSql.Tests.Engine;
using DocSql.Tests.Sql.Runner;

namespace DocSql.Tests.Sql;

public sealed class CaseFileTests
{
    private static readonly string Folder = Path.Combine(Repository.Root, "tests", "DocSql.Tests", "Sql", "Cases");

    public static TheoryData<string> Files =>
    [
        .. Directory.EnumerateFiles(Folder, "*.slt", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Folder, path).Replace('\\', '/'))
            .Order(StringComparer.Ordinal),
    ];

    [Theory]
    [MemberData(nameof(Files))]
    public async Task Every_record_holds(string file)
    {
        var failures = await CaseRunner.RunAsync(file, await File.ReadAllLinesAsync(Path.Combine(Folder, file)));

        Assert.True(failures is [], string.Join("\n\n", failures));
    }
}
