using DocSql.Tests.Engine;
using DocSql.Tests.Sql.Runner;

namespace DocSql.Tests.Sql;

public sealed class ManualTests
{
    [Fact]
    public async Task The_table_of_casts_is_true()
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("c", "{ s: '' }");
        await using var source = Target.Files.Open(db);
        var table = File.ReadLines(Page("sql.md"))
            .SkipWhile(line => !line.StartsWith(@"| From \ to", StringComparison.Ordinal))
            .TakeWhile(line => line != "")
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
            .ToList();
        var casts =
            from row in table[2..]
            from cell in row.Zip(table[0], (mark, heading) => (mark, heading)).Skip(1)
            from given in Types(row[0])
            from wanted in Types(cell.heading)
            let sql = $"SELECT TRY_CAST(TRY_CAST(s AS {given}) AS {wanted}) FROM c"
            select (Sql: sql, Error: cell.mark == "yes" ? null : "42804");

        Assert.Equal(13 * 13, casts.Count());
        foreach (var cast in casts)
            Assert.Equal(cast, (cast.Sql, ((DocSqlException?)(await Outcome.OfAsync(source, cast.Sql)).Error)?.SqlState));

        static string[] Types(string heading) => heading.Replace("Integers", "TINYINT, SMALLINT, INTEGER, BIGINT").Split(", ");
    }

    private static string Page(string name) => Path.Combine(Repository.Root, "docs", name);
}
