using DocSql.Benchmarks.Speed;

namespace DocSql.Benchmarks.Limits;

/// <summary>What ten times the SQL costs, from its text to its last row. No run finds a cached plan.</summary>
internal static class LongSql
{
    private const int Orders = 1000, Rounds = 7;

    private static readonly (string Name, int Size, Func<int, string> Condition)[] Shapes =
    [
        ("IN, items", 10_000, size => $"cents IN ({List(size, ", ", n => $"{n:D}")})"),
        ("IN, parameters", 10_000, size => $"cents IN ({List(size, ", ", _ => "?")})"),
        ("OR of equalities, terms", 2000, size => List(size, " OR ", n => $"cents = {n:D}")),
        ("OR of pairs, terms", 2000, size => List(size, " OR ", n => $"(cents > {n:D} AND customer = {n:D})")),
        ("AND, terms", 2000, size => List(size, " AND ", n => $"cents + customer <> {n:D}")),
        ("CASE, branches", 2000, size => $"CASE {List(size, " ", n => $"WHEN cents = {n:D} THEN 1")} END = 1"),
        ("A literal, characters", 16_000_000, size => $"status <> '{new string('x', size)}'"),
    ];

    private static int s_runs;

    public static void Report()
    {
        using var stage = new Stage();
        var sources = BothSources.Of(stage, Orders);
        Console.WriteLine("| Shape | Size | Source | Time, ms | Times that of a tenth |\n| --- | --- | --- | --- | --- |");
        foreach (var (name, size, condition) in Shapes)
        {
            foreach (var (where, source) in sources)
            {
                var rounds = Enumerable.Range(0, Rounds)
                    .Select(_ => (Small: Time(source, condition(size / 10)), Large: Time(source, condition(size)))).ToList();
                var (time, growth) = (rounds.Select(each => each.Large), rounds.Select(each => each.Large / each.Small));
                Figures.Print($"| {name} | {size:N0} | {where} | {time.Median:0} | {growth.Median:0.0} |");
            }
        }
    }

    private static string List(int size, string separator, Func<int, string> item) =>
        string.Join(separator, Enumerable.Range(0, size).Select(item));

    private static double Time(DocSqlDataSource source, string condition)
    {
        using var command = source.CreateCommand($"SELECT COUNT(*) FROM orders WHERE {condition} -- {s_runs++:D}");
        for (var left = condition.AsSpan().Count('?'); left > 0; left--)
            command.Parameters.AddWithValue(null, left);
        return Figures.Milliseconds(() => command.ExecuteScalar());
    }
}
