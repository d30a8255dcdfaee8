using System.Globalization;
using DocSql.Tests.Engine;
using DocSql.Tests.Sql.Runner;

namespace DocSql.Tests.Sql.Agreement;

/// <summary>Generated queries over generated documents give the rows that SQLite gives over the flattened ones.</summary>
public sealed class AgreementTests
{
    private const int Queries = 150;

    public static TheoryData<int> Seeds =>
    [
        .. Enumerable.Range(
            1, int.Parse(Environment.GetEnvironmentVariable("DOCSQL_TEST_SEEDS") ?? "4", CultureInfo.InvariantCulture)),
    ];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Server_files_and_SQLite_agree(int seed)
    {
        var dice = new Dice(seed);
        await using var db = await TestDatabase.CreateAsync();
        using var oracle = new SqliteOracle();
        await LoadAsync(db, oracle, dice, Table.Nested);
        await LoadAsync(db, oracle, dice, [Table.Other]);

        // An index takes a server down other paths.
        string[] indexed = seed % 2 == 0 ? ["n", "d", "s", "f", "t", "o.x", "o.l", "tags", "a.k", "a.u", "a.b"] : [];
        foreach (var path in indexed)
            await db.CreateIndexAsync("c", $"{{ '{path}': 1 }}");

        var cases = dice.Many(Queries, Queries, new QueryGenerator(dice).Query)
            .ConvertAll(query => (query, rows: oracle.Answer(query)));
        Assert.InRange(cases.Count(each => each.rows.Rows is not []), Queries / 3, Queries);

        List<string> failures = [];
        foreach (var target in Target.All)
        {
            await using var source = target.Open(db, options: "Client Evaluation=Warn;Strict Joins=false");
            var pushedDown = 0;
            foreach (var (query, expected) in cases)
            {
                var outcome = await Outcome.OfAsync(source, query.Sql.DocSql);
                pushedDown += outcome.Notices is [] ? 1 : 0;
                if (outcome is not { Error: null, Results: [var actual] } || !expected.Accepts(actual, query.IsOrdered))
                    failures.Add($"{query.Sql.DocSql}\nSQLite gave\n{expected}\n{target.Name} gave\n{outcome}");
            }

            if (target.ProvesPushdown && pushedDown < Queries * 0.6)
                failures.Add($"Only {pushedDown} of {Queries} queries ran wholly on the {target.Name}.");
        }

        Assert.True(failures is [], $"{failures.Count} failed. The shortest:\n{failures.MinBy(failure => failure.Length)}");
    }

    private static async Task LoadAsync(TestDatabase db, SqliteOracle oracle, Dice dice, IReadOnlyList<Table> tables)
    {
        var isNested = tables.Count > 1;
        var documents = new DocumentGenerator(dice).Collection(isNested ? 14 : 5, isNested);
        await db.InsertAsync(tables[0].Name, documents);
        foreach (var table in tables)
            oracle.Load(table, Flattener.Rows(table, documents));
    }
}
