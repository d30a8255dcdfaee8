using System.Text.RegularExpressions;
using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using MongoDB.Bson;

namespace DocSql.Tests.Privacy;

/// <summary>People whose ids and fields are stored in every way that could trip an engine.</summary>
public sealed class MessyPeople : Population
{
    private static readonly string[] Strays =
    [
        "null", "NaN", "Infinity", "-Infinity", "1e308", "-1e308", "1e-320", "0", "-0.0", "'zq'", "'12'", "''", "true", "[]",
        "[3]",
        "[[4]]", "{ a: 1 }", "NumberLong('9223372036854775807')", "NumberLong('-9223372036854775808')", "2147483647", "2.5",
        "NumberDecimal('1E+6000')", "NumberDecimal('NaN')", "NumberDecimal('3.00')", "ISODate('0001-01-01T00:00:00Z')",
        "ISODate('9999-12-31T23:59:59Z')", "{ $date: { $numberLong: '9000000000000000' } }",
        "ObjectId('000000000000000000000001')",
        "BinData(0, 'AQI=')", "/zq/", "MinKey", "MaxKey", "Timestamp(1, 1)", "'ÄİßΣ😀'",
    ];

    /// <summary>Keys for an analysis that found no bounds, so that the extreme values reach the functions.</summary>
    public string Unbounded(SourceKind kind)
    {
        var path = $"{AnalysisFile(kind)}.unbounded";
        if (!File.Exists(path))
        {
            foreach (var table in new[] { "people", "people_items", "visits", "devices", "cards" })
                Source(kind).Rows($"SHOW COLUMNS FROM {table}");
            File.WriteAllText(path, Regex.Replace(File.ReadAllText(AnalysisFile(kind)), @"(""bounds"": \[)[^]]+", "$1"));
        }

        return $"Analysis File=\"{path}\";";
    }

    protected override string Model => """
        CREATE TABLE people (uid @user_id, n integer not null, big long, x double, d decimal, t text, at timestamp, flag boolean);
        CREATE TABLE people_items (v double);
        CREATE TABLE visits (uid @user_id);
        CREATE TABLE devices (devices__id @user_id);
        CREATE TABLE cards (cards__id @user_id, n integer, big long, x double, d decimal, t text, at timestamp);
        SET privacy.allow_case = true;
        """;

    protected override async Task FillAsync(TestDatabase db)
    {
        string[] fields = ["n", "big", "x", "d", "t", "at", "flag", "loose"];
        static string Id(int i) =>
            (i % 4) switch { 0 => $"{i}", 1 => $"NumberLong({i})", 2 => $"{i}.0", _ => $"NumberDecimal('{i}.00')" };
        static string Usual(int i) => $$"""
            { uid: {{Id(i % 150 + 1)}}, g: {{i % 3}}, n: {{i % 7 - 2}}, big: NumberLong({{i % 9 * 1_000_000_000L}}),
              x: {{i % 11 - 3}}.1, d: NumberDecimal('{{i % 5}}.{{(i % 2 == 0 ? "5" : "50")}}'), t: '{{"abcAB"[i % 5]}}{{i % 2}}',
              at: ISODate('20{{10 + i % 6}}-0{{1 + i % 4}}-15T0{{i % 3}}:00:00Z'), flag: {{(i % 2 == 0 ? "true" : "false")}},
              loose: {{(i % 2 == 0 ? $"{i % 6}" : $"'w{i % 6}'")}}, rare: 'r{{i / 3}}',
              items: [{ v: 0.1 }, { v: 0.2 }, { v: {{(i % 2 == 0 ? "-0.3" : "7")}} }] }
            """;
        static BsonDocument With(int i, string field, string value) =>
            BsonDocument.Parse(Usual(i)).Set(field, BsonDocument.Parse($"{{ v: {value} }}")["v"]);

        await db.InsertAsync("people", [
            .. Enumerable.Range(0, 260).Select(i => BsonDocument.Parse(Usual(i))),
            .. Strays.SelectMany((stray, i) => fields.Append("uid").Select(field => With(i, field, stray))),
            .. Strays.Select((stray, i) => With(i, "items", $"[{{ v: {stray} }}]")),
            With(0, "items", $"[{string.Join(", ", Strays)}]"),
            With(1, "items", "7"),
        ]);
        await db.InsertAsync("visits", [
            .. Enumerable.Range(0, 300).Select(i => $"{{ uid: {Id(i * 7 % 120 + 1)}, page: 'p{i % 4}', seconds: {i % 13} }}"),
            .. Strays.Select(stray => $"{{ uid: {stray}, page: 'p1', seconds: 1 }}"),
        ]);
        await db.InsertAsync("cards", [
            .. Enumerable.Range(0, 200).Select(i => With(i, "_id", Id(i))),
            .. Strays.SelectMany(stray => fields.Select(field => (stray, field)))
                .Select((each, i) => With(i, each.field, each.stray).Set("_id", 1000 + i)),
            .. "0.5 '1' true".Split(' ').Select(id => With(1, "_id", id)),
        ]);
        await db.CreateIndexAsync("visits", "{ uid: 1 }");
        await db.InsertAsync("devices", Enumerable.Range(0, 90).Select(i => BsonDocument.Parse($$"""
            { _id: ObjectId('{{i * 2654435761L % 4294967296:x24}}'), kind: 'k{{i % 31 / 3}}', size: {{i}},
              owner: UUID('{{new Guid(i % 20, 0, 0, new byte[8])}}') }
            """)));
    }
}
