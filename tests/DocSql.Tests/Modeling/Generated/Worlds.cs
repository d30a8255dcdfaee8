using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using MongoDB.Bson;

namespace DocSql.Tests.Modeling.Generated;

/// <summary>Three databases under one model. They differ in what is sensitive, and in nothing else.</summary>
public sealed class Worlds : IAsyncLifetime
{
    private const string Model = """
        create table p (k not null, t not null, r not null, d not null,
          s integer @sensitive, n text @sensitive, z long not null @sensitive);
        create table p_items (k not null, s integer @sensitive);
        create table p_home (t not null, n text @sensitive);
        create table p_vault (k integer) @sensitive;
        create table u (k not null, t not null, s integer @sensitive, n text @sensitive);
        create view wide as select k, w, s + s as s, cast(n as integer) as z, (select n from u) as n from p;
        create view totals as select k, min(t) as t, sum(z) as s from p group by k;
        create view chosen as select k, t from u where s > 1;
        create proc split(x integer, out plain long, out secret long @sensitive)
        begin
          set plain := (select count(*) from p where k > x);
          set secret := (select z + z from p where s = x);
        end;
        """;

    private static readonly string[] Tame = ["1", "2", "3", "0", "4"];

    // Overflow, casts that fail, and equal values, which give a subquery two rows.
    private static readonly string[] Hostile = ["2147483647", "1", "1", "-2147483648", "2147483647"];

    private static readonly string[] Messy = ["null", "'many'", "{ a: 1 }", "2.5", "[1]", "NumberLong('9223372036854775807')"];

    private readonly string _modelFile = Path.GetTempFileName();
    private readonly List<TestDatabase> _databases = [];

    /// <summary>The first is tame: no sensitive value in it is NULL, or makes anything fail.</summary>
    public DocSqlDataSource[] Open(SourceKind kind, string keys) =>
        [.. _databases.Select(db => db.Source(kind, $"Model=\"{_modelFile}\";Scan Method=all;{keys}"))];

    public async Task InitializeAsync()
    {
        await File.WriteAllTextAsync(_modelFile, Model);
        await CreateAsync(Tame, number => $"'{number}'", number => number, vaults: 1);
        await CreateAsync(Hostile, number => $"'x{number}'", _ => "NumberLong('9223372036854775807')", vaults: 3);
        await CreateAsync(Messy, value => value, value => value, vaults: 2);
    }

    public async Task DisposeAsync()
    {
        File.Delete(_modelFile);
        foreach (var db in _databases)
            await db.DisposeAsync();
    }

    private async Task CreateAsync(string[] values, Func<string, string> text, Func<string, string> large, int vaults)
    {
        var at = 0;
        string Next() => values[at++ % values.Length];

        BsonDocument Filled(string document) => BsonDocument.Parse(string.Concat(document.Split('#').Select((part, index) =>
            index % 2 == 0 ? part : part switch
            {
                "s" => Next(),
                "n" => text(Next()),
                "z" => large(Next()),
                _ => string.Join(", ", Enumerable.Range(0, vaults).Select(_ => $"{{ k: {Next()} }}")),
            })));

        const string Secrets = "s: #s#, n: #n#, z: #z#";
        string[] people =
        [
            $$"""
            { _id: 1, k: 1, t: 'a', r: 0.5, d: ISODate('2024-02-29T00:00:00Z'), a: 2, w: '1', b: true, m: 1, {{Secrets}},
              items: [{ k: 1, a: 1, s: #s# }, { k: 2, s: #s# }], home: { t: 'a', n: #n# }, vault: [#vault#] }
            """,
            $"{{ _id: 2, k: 2, t: '1', r: -1.5, d: ISODate('2023-01-01T05:00:00Z'), a: null, m: 'a', {Secrets}, items: [] }}",
            $$"""
            { _id: 3, k: 2, t: '', r: 0.0, d: ISODate('2024-02-29T00:00:00Z'), a: 0, w: 'b', b: false, {{Secrets}},
              items: [{ k: 0, a: 3, s: #s# }], home: { t: '2', n: #n# } }
            """,
            $"{{ _id: 4, k: 0, t: '3', r: 2.0, d: ISODate('2020-06-01T00:00:00Z'), w: 'a', {Secrets}, vault: [#vault#] }}",
        ];
        string[] others =
        [
            "{ _id: 1, k: 2, t: 'a', a: 1, s: #s#, n: #n# }",
            "{ _id: 2, k: 3, t: '2', s: #s#, n: #n# }",
            "{ _id: 5, k: 2, t: 'c', a: 2, s: #s#, n: #n# }",
        ];

        _databases.Add(await TestDatabase.CreateAsync());
        await _databases[^1].InsertAsync("p", people.Select(Filled).ToList());
        await _databases[^1].InsertAsync("u", others.Select(Filled).ToList());
    }
}
