using DocSql.Tests.Engine;
using MongoDB.Bson;

namespace DocSql.Tests.Privacy;

/// <summary>
/// The tables of restrictions.jsonl. Only keys, email and ssn isolate. The names Alice and Bob, the categories aaa, bbb and ccc
/// and the ages 18 to 80 are frequent.
/// </summary>
public sealed class People : Population
{
    public const int Count = 756;

    protected override string Model => """
        CREATE TABLE people (uid long @user_id, ssn long, category REFERENCES categories(category));
        CREATE TABLE visits (uid long @user_id);
        CREATE TABLE categories @public;
        SET privacy.allow_case = true;
        """;

    protected override async Task FillAsync(TestDatabase db)
    {
        var start = new DateTime(2016, 1, 1, 12, 0, 0, DateTimeKind.Utc);
        string[] categories = ["aaa", "bbb", "ccc"];
        await db.InsertAsync("people", Enumerable.Range(1, Count).Select(i => new BsonDocument
        {
            ["_id"] = 5000 + i,
            ["uid"] = (long)i,
            ["ssn"] = 100_000_000L + i * 7,
            ["age"] = 18 + i % 63,
            ["birth_year"] = 2000 - i % 63,
            ["height"] = 0.75 + i % 20 * 0.5,
            ["score"] = 0.5 + i % 17,
            ["name"] = i % 4 == 0 ? "Alice" : i % 4 == 1 ? "Bob" : $"Name{i / 12:D}",
            ["surname"] = $"Surname{i % 40:D}",
            ["email"] = $"p{i:D}@example.com",
            ["category"] = categories[i % 5 % 3],
            ["active"] = i % 7 < 4,
            ["joined"] = start.AddDays(i % 30 * 17),
            ["seen"] = start.AddDays(i % 25 * 31),
            ["orders"] = new BsonArray(Enumerable.Range(0, i % 4).Select(j =>
                new BsonDocument { ["product"] = $"product{(i + j) % 5:D}", ["amount"] = 0.1 * (1 + (i * 3 + j) % 50) })),
        }));
        await db.InsertAsync("visits", Enumerable.Range(0, 1000).Select(i =>
            new BsonDocument
            {
                ["_id"] = i,
                ["uid"] = 1L + i * 7 % 400,
                ["page"] = $"page{i % 6:D}",
                ["seconds"] = 10 + i % 45
            }));
        await db.InsertAsync("categories", categories.Select((category, i) =>
            new BsonDocument { ["_id"] = i, ["category"] = category, ["label"] = i == 0 ? "first" : "other" }));
        await db.InsertAsync("secrets", "{ _id: 1, hidden_field: 'zq' }");
    }
}
