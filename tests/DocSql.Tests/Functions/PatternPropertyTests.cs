using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using Microsoft.Data.Sqlite;
using MongoDB.Bson;

namespace DocSql.Tests.Functions;

public sealed class PatternPropertyTests
{
    private static readonly string[] Letters = ["a", "b", "A", "1", " ", "\n", "é", "É", "😀", "𐐀", "𐐨", "-", "]", "^"];

    private readonly Random _random = new(20261221);

    [Fact]
    public async Task GLOB_agrees_with_SQLite()
    {
        var texts = Texts();
        await using var db = await LoadAsync(texts);
        await using var server = db.Source(SourceKind.Server, "Client Evaluation=Refuse");
        await using var files = db.Source(SourceKind.Files);
        await using var oracle = new SqliteConnection("Data Source=:memory:");
        await oracle.OpenAsync();
        bool Matches(string text, string pattern)
        {
            using var command =
                new SqliteCommand("SELECT @s GLOB @p", oracle) { Parameters = { new("s", text), new("p", pattern) } };
            return command.ExecuteScalar() is 1L;
        }

        for (var round = 0; round < 150; round++)
        {
            var pattern = Some(["*", "*", "*", "?", "[", "[^", "[a-é]", "[]-a]", "[b-a-]", "[^-𐐀-😀]", .. Letters], 4);
            var expected = Enumerable.Range(0, texts.Count).Where(id => Matches(texts[id], pattern));
            foreach (var source in new[] { server, files })
                Assert.Equal((pattern, string.Join(',', expected)), (pattern, Found(source, "GLOB", pattern)));
        }
    }

    [Fact]
    public async Task A_regular_expression_means_the_same_to_PCRE_and_to_dotnet()
    {
        string[] atoms =
        [
            ".", @"\w", @"\W", @"\s", @"\D", "[^a]", "[é-😀]", "[^𐐀1]", "[[:upper:]]", "(a|😀)", "(?:b.)", .. Letters[..^1],
        ];
        string[] parts =
        [
            .. atoms.SelectMany(atom => new[] { atom, $"{atom}{Pick(["*", "+", "?", "{2}", "+?"])}" }),
            "^", "$", "^", "$", "|", @"\b", @"\B", @"\m", "(?!a)", "(?=.)",
        ];
        await using var db = await LoadAsync(Texts());
        await using var server = db.Source(SourceKind.Server);
        await using var files = db.Source(SourceKind.Files);
        HashSet<string> answers = [];
        for (var round = 0; round < 200; round++)
        {
            var (test, pattern) = (Pick(["~", "~*"]), Some(parts, 4));
            var inProcess = Found(files, test, pattern);
            Assert.Equal((test, pattern, inProcess), (test, pattern, Found(server, test, pattern)));
            answers.Add(inProcess);
        }

        Assert.InRange(answers.Count, 30, int.MaxValue);
    }

    private static string Found(DocSqlDataSource source, string test, string pattern) =>
        string.Join(',', source.Rows($"SELECT c__id FROM c WHERE s {test} ? ORDER BY 1", pattern));

    private static async Task<TestDatabase> LoadAsync(List<string> texts)
    {
        var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("c", texts.Select((text, id) => new BsonDocument { ["_id"] = id, ["s"] = text }));
        return db;
    }

    private List<string> Texts() => [.. Enumerable.Range(0, 60).Select(_ => Some(Letters, 4))];

    private string Pick(string[] choices) => choices[_random.Next(choices.Length)];

    private string Some(string[] pieces, int most) => string.Concat(_random.GetItems(pieces, _random.Next(most + 1)));
}
