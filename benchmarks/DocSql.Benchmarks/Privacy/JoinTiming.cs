using System.Diagnostics;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Benchmarks.Privacy;

/// <summary>Whether the time of a join tells that one person matches a condition.</summary>
internal static class JoinTiming
{
    private const int Runs = 200;
    private const int People = 5000;

    public static void Report()
    {
        using var scratch = new Scratch("CREATE TABLE people (uid @user_id); CREATE TABLE visits (uid @user_id)");
        var (people, visits) =
            (scratch.Database.GetCollection<BsonDocument>("people"), scratch.Database.GetCollection<BsonDocument>("visits"));
        people.InsertMany(
            Enumerable.Range(0, People).Select(uid => new BsonDocument { ["uid"] = uid, ["email"] = $"p{uid:D}@example.com" }));
        visits.InsertMany(
            Enumerable.Range(0, 4 * People).Select(at => new BsonDocument { ["uid"] = at % People, ["seconds"] = at % 90 }));

        Console.WriteLine("| Indexes | Nobody matches | One person matches | Ratio |\n| --- | --- | --- | --- |");
        Compare(scratch, "None");
        visits.Indexes.CreateOne(new CreateIndexModel<BsonDocument>("{ uid: 1 }"));
        people.Indexes.CreateOne(new CreateIndexModel<BsonDocument>("{ email: 1 }"));
        Compare(scratch, "On the email and the user id");
    }

    private static void Compare(Scratch scratch, string indexes)
    {
        using var source = scratch.Connect(AccessLevel.Anonymized);
        double Milliseconds(string email)
        {
            var clock = Stopwatch.StartNew();
            Scratch.Rows(source, $"SELECT count(*) FROM people JOIN visits USING (uid) WHERE email = '{email}'");
            return clock.Elapsed.TotalMilliseconds;
        }

        // In turns, so that a drift of the machine's speed falls on both. The first runs only warm up.
        var pairs = Enumerable.Range(0, Runs + 50)
            .Select(_ => (None: Milliseconds("q77@example.com"), One: Milliseconds("p77@example.com"))).ToList()[50..];
        var (none, one) = (pairs.Select(pair => pair.None).Median, pairs.Select(pair => pair.One).Median);
        Figures.Print($"| {indexes} | {none:0.00} ms | {one:0.00} ms | {one / none:0.00} |");
    }
}
