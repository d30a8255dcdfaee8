using System.Globalization;
using MongoDB.Bson;

namespace DocSql.Benchmarks.Privacy;

/// <summary>How far anonymized answers lie from the true ones, on the bank of the PKDD'99 Discovery Challenge.</summary>
internal static class BerkaAccuracy
{
    private const int Salts = 20;

    private const string Model = """
        CREATE TABLE accounts (accounts__id @user_id, district REFERENCES districts);
        CREATE TABLE districts @public;
        """;

    private const string Orders = "accounts JOIN accounts_orders USING (accounts__id)";

    // The aggregate, what it is over, and the keys.
    private static readonly (string Title, string Measure, string Source, string Keys)[] Questions =
    [
        ("Accounts by district", "count(*)", "accounts", "district"),
        ("Accounts by month of opening", "count(*)", "accounts", "date_trunc('month', opened)"),
        ("Accounts with an order, by district", "count(DISTINCT accounts__id)", Orders, "district"),
        ("Accounts by district and frequency of statements", "count(*)", "accounts", "district, frequency"),
        ("Accounts by their number of orders", "count(*)", "(SELECT count(*) AS n FROM accounts_orders GROUP BY accounts__id) x",
            "n"),
        ("Sum of orders by district", "sum(amount)", Orders, "district"),
        ("Sum of orders by region and purpose", "sum(amount)", $"{Orders} JOIN districts ON district = districts__id",
            "region, purpose"),
        ("Average order by receiving bank", "avg(amount)", "accounts_orders", "bank"),
        ("Largest loan by duration", "max(amount)", "accounts_loan", "duration"),
        ("Standard deviation of loans by status", "stddev(amount)", "accounts_loan", "status"),
    ];

    /// <param name="folder">Holds account.csv, order.csv, loan.csv and district.csv.</param>
    public static void Report(string folder)
    {
        using var scratch = new Scratch(Model);
        Load(scratch, folder);
        using var full = scratch.Connect(AccessLevel.Full);
        var salted = Enumerable.Range(0, Salts).Select(salt => scratch.Connect(AccessLevel.Anonymized, salt)).ToList();

        Console.WriteLine("| Question | Buckets | Withheld | Median error | Within 3 |\n| --- | --- | --- | --- | --- |");
        foreach (var (title, measure, source, keys) in Questions)
        {
            var sql = $"SELECT {keys}, {measure} FROM {source} GROUP BY {keys}";
            var truth = Answers(full, sql);
            var errors = salted.SelectMany(each => Answers(each, sql)).Where(answer => truth.ContainsKey(answer.Key))
                .Select(answer => (Size: Math.Abs(answer.Value - truth[answer.Key]), Truth: truth[answer.Key])).ToList();
            var within = measure.StartsWith("count", StringComparison.Ordinal)
                ? Percent(errors.Count(error => error.Size <= 3) / (double)errors.Count)
                : "";
            Console.WriteLine($"| {title} | {truth.Count:D} | {Percent(1 - errors.Count / (double)Salts / truth.Count)} "
                + $"| {Percent(errors.Select(error => error.Size / error.Truth).Median)} | {within} |");
        }

        salted.ForEach(source => source.Dispose());
    }

    private static string Percent(double share) => FormattableString.Invariant($"{share * 100:0.0}%");

    private static Dictionary<string, double> Answers(DocSqlDataSource source, string sql) => Scratch.Rows(source, sql)
        .Where(row => !row.Contains(DBNull.Value) && !row.Contains("*"))
        .ToDictionary(row => string.Join('|', row[..^1]), row => Convert.ToDouble(row[^1], CultureInfo.InvariantCulture));

    private static void Load(Scratch scratch, string folder)
    {
        IEnumerable<string[]> Table(string name) =>
            File.ReadLines(Path.Combine(folder, $"{name}.csv")).Skip(1).Select(line => line.Replace("\"", "").Split(';'));
        static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);

        var orders = Table("order").ToLookup(order => order[1], order => new BsonDocument
        {
            ["bank"] = order[2],
            ["amount"] = double.Parse(order[4], CultureInfo.InvariantCulture),
            ["purpose"] = order[5],
        });
        var loans = Table("loan").ToDictionary(loan => loan[1], loan =>
            new BsonDocument { ["amount"] = Whole(loan[3]), ["duration"] = Whole(loan[4]), ["status"] = loan[6] });
        scratch.Database.GetCollection<BsonDocument>("accounts").InsertMany(Table("account").Select(account => new BsonDocument
        {
            { "_id", Whole(account[0]) },
            { "district", Whole(account[1]) },
            { "frequency", account[2] },
            { "opened", DateTime.SpecifyKind(DateTime.ParseExact($"19{account[3]}", "yyyyMMdd", null), DateTimeKind.Utc) },
            { "orders", new BsonArray(orders[account[0]]) },
            { "loan", () => loans[account[0]], loans.ContainsKey(account[0]) },
        }));
        scratch.Database.GetCollection<BsonDocument>("districts").InsertMany(Table("district").Select(district =>
            new BsonDocument { ["_id"] = Whole(district[0]), ["region"] = district[2] }));
    }
}
