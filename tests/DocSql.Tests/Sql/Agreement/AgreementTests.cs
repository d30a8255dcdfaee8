using System.Globalization;
using DocSql.Tests.Engine;
using DocSql.Tests.Sql.Runner;
using MongoDB.Bson;

namespace DocSql.Tests.Sql.Agreement;

/// <summary>Generated queries over generated documents give the rows that SQLite gives over the flattened ones.</summary>
public sealed class AgreementTests
{
    // Enough that the planner avoids whatever compares every pair of documents.
    private const int Padding = 1000;

    private static readonly Dictionary<string, string[]> Indexes = new()
    {
        ["c"] = ["n", "d", "s", "f", "t", "o.x", "o.l", "tags", "a.k", "a.u", "a.b"],
        ["e"] = ["j", "r", "v", "t"],
        ["h"] = ["n", "s", "p.i", "p.u", "z"],
    };

    public static TheoryData<int> Seeds => (Environment.GetEnvironmentVariable("DOCSQL_TEST_SEEDS") ?? "4").Split('-')
        .Select(number => int.Parse(number, CultureInfo.InvariantCulture)).ToList() is var ends && ends is [var first, var last]
        ? [.. Enumerable.Range(first, last - first + 1)]
        : [.. Enumerable.Range(1, ends[0])];

    [Theory]
    [MemberData(nameof(Seeds))]
    public Task Queries_of_one_collection_agree(int seed) => CheckAsync(seed, count: 80, budget: 0, isPadded: false, share: 0.6);

    [Theory]
    [MemberData(nameof(Seeds))]
    public Task Joins_subqueries_set_operations_and_windows_agree(int seed) =>
        CheckAsync(seed, count: 40, budget: 4, isPadded: seed % 4 is 0 or 3, share: 0.3);

    /// <param name="seed">An even one has indexes, which take a server down other paths.</param>
    /// <param name="count">Of queries.</param>
    /// <param name="budget">The most of the harder features in one query.</param>
    /// <param name="isPadded">Whether the collections are large.</param>
    /// <param name="share">Of the queries, that must run wholly on the server.</param>
    private static async Task CheckAsync(int seed, int count, int budget, bool isPadded, double share)
    {
        var dice = new Dice(seed);
        await using var db = await TestDatabase.CreateAsync();
        using var oracle = new SqliteOracle();
        foreach (var tables in Table.Collections.Take(budget > 0 ? 3 : 1))
            await LoadAsync(db, oracle, dice, tables, isPadded, isIndexed: seed % 2 == 0);

        GeneratedQuery Query() =>
            new QueryGenerator(new(dice, isPadded) { Budget = budget > 0 ? dice.Between(1, budget) : 0 }).Statement();
        var cases = dice.Many(count, count, Query)
            .ConvertAll(query => (query, rows: oracle.Answer(query), plans: new PlanAudit()));
        Assert.InRange(cases.Count(each => each.rows.Rows is not []), count / 3, count);

        List<string> failures = [];
        foreach (var target in Target.All)
        {
            await using var source = target.Open(db, options: "Client Evaluation=Warn;Strict Joins=false");
            var pushedDown = 0;
            foreach (var (query, expected, plans) in cases)
            {
                if (target.IsServer && !plans.IsNew(await Outcome.OfAsync(source, $"EXPLAIN {query.Sql.DocSql}")))
                    continue;

                var outcome = await Outcome.OfAsync(source, query.Sql.DocSql);
                pushedDown += outcome.Notices is [] ? 1 : 0;
                if (outcome is not { Error: null, Results: [var actual] } || !expected.Accepts(actual, query.IsOrdered))
                    failures.Add($"{query.Sql.DocSql}\n{target.Name} gave\n{outcome}\nSQLite gave\n{expected}");
            }

            if (target.ProvesPushdown && pushedDown < count * share)
                failures.Add($"Only {pushedDown} of {count} queries ran wholly on the {target.Name}.");
        }

        failures.AddRange(cases.SelectMany(each => each.plans.Faults.Select(fault => $"{each.query.Sql.DocSql}\n{fault}")));
        Assert.True(failures is [], $"{failures.Count} failed. The shortest:\n{failures.MinBy(failure => failure.Length)}");
    }

    private static async Task LoadAsync(
        TestDatabase db, SqliteOracle oracle, Dice dice, IReadOnlyList<Table> tables, bool isPadded, bool isIndexed)
    {
        var name = tables[0].Name;
        var documents = new DocumentGenerator(dice).Collection(name, name == "c" ? 14 : 8);
        var padding = Enumerable.Range(Scene.FirstPadding, isPadded ? Padding : 0).Select(id => new BsonDocument("_id", id));
        await db.InsertAsync(name, documents.Concat(padding));
        foreach (var path in isIndexed ? Indexes[name] : [])
            await db.CreateIndexAsync(name, $"{{ '{path}': 1 }}");
        foreach (var table in tables)
            oracle.Load(table, Flattener.Rows(table, documents));
    }
}
