using BenchmarkDotNet.Attributes;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;

namespace DocSql.Benchmarks;

/// <summary>Each query through DocSql, beside a hand-written pipeline through the driver.</summary>
[MemoryDiagnoser]
public class QueryBenchmarks
{
    private Shop _shop = null!;
    private QueryCase _case = null!;

    public static IEnumerable<string> Queries => QueryCase.All.Keys;

    [ParamsSource(nameof(Queries))]
    public string Query { get; set; } = "";

    [GlobalSetup]
    public void SetUp()
    {
        (_shop, _case) = (new(), QueryCase.All[Query]);
        try
        {
            var expected = Sorted(Pipeline());
            if (expected is [] || !expected.SequenceEqual(Sorted(Sql())))
                throw new InvalidOperationException($"The SQL and the pipeline of '{Query}' give different rows, or none.");
        }
        catch
        {
            CleanUp();
            throw;
        }
    }

    [GlobalCleanup]
    public void CleanUp() => _shop.Dispose();

    [Benchmark(Baseline = true)]
    public List<Row> Pipeline() => _shop.Orders.Aggregate<Row>(_case.Pipeline).ToList();

    [Benchmark]
    public List<Row> Sql()
    {
        using var command = _shop.Sql.CreateCommand(_case.Sql);
        if (_case.Value is not null)
            command.Parameters.Add(new DocSqlParameter("value", _case.Value));

        using var reader = command.ExecuteReader();
        List<Row> rows = [];
        while (reader.Read())
            rows.Add(new() { Text = reader.GetString(0), Number = reader.GetInt64(1) });
        return rows;
    }

    private static List<Row> Sorted(List<Row> rows) => [.. rows.OrderBy(row => row.Text).ThenBy(row => row.Number)];

    public sealed record Row
    {
        [BsonId]
        public string Text { get; init; } = "";

        [BsonElement("n")]
        public long Number { get; init; }
    }
}
