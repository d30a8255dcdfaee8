using System.Globalization;
using MongoDB.Bson;

namespace DocSql.Tests.Provider;

/// <summary>Many threads that ask one data source questions whose answers arithmetic gives. The soak shares it.</summary>
internal sealed class MixedLoad(DocSqlDataSource source)
{
    public const int Threads = 64;

    /// <summary>Small pages, so that a reader which is left early leaves a cursor open.</summary>
    public const string Keys = "Fetch Size=50";

    private const int Buyers = 20, Each = 15, OrderCount = Buyers * Each;

    // One query in so many. A prime, so that it falls on every kind of question.
    private const int RefreshEvery = 251;

    private long _queries;
    private volatile bool _hasFailed;

    public static IEnumerable<(string Name, IEnumerable<BsonDocument> Documents)> Collections =>
    [
        ("buyers", Enumerable.Range(0, Buyers).Select(id => new BsonDocument { ["_id"] = id, ["name"] = $"b{id:D}" })),
        ("orders", Enumerable.Range(0, OrderCount).Select(id => new BsonDocument
        {
            ["_id"] = id,
            ["buyer"] = id % Buyers,
            ["cents"] = 3 * id,
            ["items"] = new BsonArray(Enumerable.Range(1, id % 4).Select(n => new BsonDocument("quantity", id + n))),
        })),
    ];

    public long Queries => Interlocked.Read(ref _queries);

    /// <summary>Fails at the first wrong answer.</summary>
    /// <param name="goesOn">Is given the number of queries that a thread has run.</param>
    public Task RunAsync(Func<int, bool> goesOn) => Task.WhenAll(Enumerable.Range(0, Threads).Select(thread =>
        Task.Factory.StartNew(() => Work(thread, goesOn), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

    private static Question Choose(int kind, Random random)
    {
        var (id, buyer, fresh) = (random.Next(OrderCount), random.Next(Buyers), random.Next(1_000_000));
        static int Spent(int buyer) => 3 * ((Each * buyer) + (Buyers * Each * (Each - 1) / 2));

        return (kind % 9) switch
        {
            0 => new("SELECT cents FROM orders WHERE orders__id = @n", id, [$"{3 * id:D}"]),
            1 => new(
                "SELECT buyer, COUNT(*), SUM(cents) FROM orders WHERE buyer <= @n GROUP BY buyer ORDER BY buyer",
                buyer,
                [.. Enumerable.Range(0, buyer + 1).Select(each => $"{each:D}|{Each:D}|{Spent(each):D}")]),
            2 => new(
                "SELECT cents, quantity FROM orders JOIN orders_items USING (orders__id) WHERE orders__id = @n ORDER BY 2",
                id,
                [.. Enumerable.Range(1, id % 4).Select(n => $"{3 * id:D}|{id + n:D}")]),
            3 => new(
                "SELECT name, SUM(cents) FROM buyers JOIN orders ON buyer = buyers__id WHERE buyers__id = @n GROUP BY name",
                buyer,
                [$"b{buyer:D}|{Spent(buyer):D}"]),
            4 => new("SELECT cents + @n FROM orders ORDER BY orders__id", id, [$"{id:D}", $"{id + 3:D}"]) { LeavesEarly = true },
            5 => new("SELECT nothing FROM orders WHERE cents = @n", id, ["42703"]),
            6 => new("SELECT CAST(name AS INT) FROM buyers WHERE buyers__id = @n", buyer, ["22018"]),

            // A new text each time, which fills the cache of plans.
            7 => new($"SELECT cents + {fresh:D} FROM orders WHERE orders__id = @n", id, [$"{(3 * id) + fresh:D}"]),
            _ => new("SELECT COUNT(*) FROM orders WHERE buyer IN (SELECT buyers__id FROM buyers WHERE buyers__id < @n)",
                buyer,
                [$"{Each * buyer:D}"]),
        };
    }

    private void Work(int thread, Func<int, bool> goesOn)
    {
        var random = new Random(thread);
        try
        {
            for (var done = 0; goesOn(done) && !_hasFailed; done++)
            {
                var question = Choose(thread + done, random);
                var rows = AskAsync(question, async: random.Next(2) == 0).GetAwaiter().GetResult();
                if (!rows.SequenceEqual(question.Answer))
                {
                    throw new InvalidOperationException($"{question.Sql} with {question.Value:D} gave "
                        + $"[{string.Join(", ", rows)}], not [{string.Join(", ", question.Answer)}].");
                }

                if (Interlocked.Increment(ref _queries) % RefreshEvery == 0)
                    source.RefreshSchema();
            }
        }
        catch
        {
            _hasFailed = true;
            throw;
        }
    }

    private async Task<List<string>> AskAsync(Question question, bool async)
    {
        using var connection = async ? await source.OpenConnectionAsync() : source.OpenConnection();
        using var command = new DocSqlCommand(question.Sql, connection) { CommandTimeout = 300 };
        command.Parameters.AddWithValue("n", question.Value);
        List<string> rows = [];
        try
        {
            using var reader = async ? await command.ExecuteReaderAsync() : command.ExecuteReader();
            while (!(question.LeavesEarly && rows.Count == question.Answer.Length)
                && (async ? await reader.ReadAsync() : reader.Read()))
            {
                rows.Add(string.Join('|', Enumerable.Range(0, reader.FieldCount)
                    .Select(at => Convert.ToString(reader.GetValue(at), CultureInfo.InvariantCulture))));
            }

            if (async)
                await reader.CloseAsync();
        }
        catch (DocSqlException error) when (question.Answer is [var expected] && error.SqlState == expected)
        {
            rows.Add(error.SqlState);
        }

        return rows;
    }

    // The answer is rows with bars between their values, or the SQLSTATE of a query that must fail.
    private sealed record Question(string Sql, int Value, string[] Answer)
    {
        public bool LeavesEarly { get; init; }
    }
}
