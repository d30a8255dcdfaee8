using System.Xml.Linq;
using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using DocSql.Tests.Sources;

namespace DocSql.Tests.Cli;

public sealed class SchemaCommandTests : IDisposable
{
    private readonly ExportFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_tree_says_how_often_each_field_and_type_occurs()
    {
        _folder.Write("db/c.json", """
            { "_id": 1, "a": 1, "t": [1, 2, null] }
            { "_id": 2, "a": "x", "o": { "2024-01-01": { "n": 1 } } }
            { "_id": 3, "a": "y" }
            { "_id": 4, "a": null }
            """);

        Assert.Equal(
            """
            c (4 documents)
            ├─ c__id  INTEGER    key
            ├─ a      VARCHAR    75%  string 67%, int 33%
            ├─ c_t ($.t[*], 3 rows)
            │  ├─ t_index_lvl_0  BIGINT     key
            │  └─ value          INTEGER    67%
            └─ c_o ($.o.*, 1 row)
               ├─ o_key  VARCHAR    key
               └─ n      INTEGER   100%

            """,
            await RunAsync("docsql schema show db"));
        Assert.Contains("├─ a      VARCHAR         int, string\n",
            await RunAsync("docsql discover db --output m 2>/dev/null; docsql schema show m"));
    }

    [Fact]
    public async Task Drift_is_listed_and_sets_the_exit_code()
    {
        _folder.Write("old/c.json", """{ "_id": 1, "a": 1, "gone": 1, "m": { "x": 1 } }""");
        _folder.Write("new/c.json", "{ \"_id\": 1, \"a\": 1.5, \"b\": true, \"m\": { \"x\": 1 }, \"t\": [] }\n{ \"_id\": 2 }");

        Assert.Equal(
            """
            No drift.
            0
            ~ c.a widens from INTEGER to DOUBLE
            + column c.b BOOLEAN
            + table c_t
            - column c.gone
            4 differences.
            1
            ? column c.gone is not in the sample
            No drift.
            0

            """,
            await RunAsync("""
                docsql discover old --output m 2>/dev/null
                docsql schema diff old --schema m; echo $?
                docsql schema diff new --schema m; echo $?
                docsql discover new --output m 2>/dev/null
                docsql schema diff 'new;Schema=m' --scan-method idForward --scan-limit 1; echo $?
                """));
    }

    [Fact]
    public async Task A_map_is_forced_either_way_and_stays_so()
    {
        _folder.Write("db/c.json", """{ "_id": 1, "sizes": { "s": 1, "m": 2 }, "name": { "en": "a", "fr": "b" } }""");

        Assert.Equal("s,1\r\nm,2\r\na,b\r\nThe mapping has them all.\n", await RunAsync("""
            docsql discover db --output m 2>/dev/null
            docsql discover db --output m --map c_sizes --no-map c_name 2>/dev/null
            for sql in 'SELECT sizes_key, value FROM c_sizes' 'SELECT en, fr FROM c_name'; do
              docsql query db "$sql" --schema m --format csv | tail -n +2
            done
            docsql discover db --output m 2>&1 | tail -1
            """));
    }

    [Fact]
    public async Task Only_references_that_the_values_bear_out_are_suggested()
    {
        _folder.Write("db/cities.json", "{ \"_id\": 1, \"code\": \"a\" }\n{ \"_id\": 2, \"code\": \"b\" }");
        _folder.Write("db/c.json", """{ "_id": 1, "home city": 2, "cityId": 7, "cityCodes": ["a", "b"], "age": 1 }""");

        Assert.Equal(
            """
              CREATE TABLE c ("home city" REFERENCES cities(cities__id));
              CREATE TABLE c_cityCodes (value REFERENCES cities(code));
            1

            """,
            await RunAsync(
                "docsql discover db 2>&1 | grep REFERENCES | tee model; docsql query db 'SELECT 1' --model model --format json "
                    + "| grep -c 1"));
    }

    [Fact]
    public async Task A_diagram_has_each_relationship_and_keeps_names_as_text()
    {
        _folder.Write("db/c.json", """{ "_id": 1, "<script>\"": 1, "o": { "d": 1 }, "t": [1] }""");
        _folder.Write("db/d.json", """{ "_id": 1 }""");
        _folder.Write("model", "CREATE TABLE c_o (d REFERENCES d)");

        var mermaid =
            await RunAsync("docsql schema diagram db --model model; docsql schema diagram db --model model --output d.html");
        var page = XDocument.Parse(File.ReadAllText(Path.Combine(_folder.Root, "d.html")));

        Assert.EndsWith("  t0 ||--o| t1 : \"o\"\n  t0 ||--o{ t2 : \"t\"\n  t3 |o..o{ t1 : \"d\"\n", mermaid);
        Assert.DoesNotContain("<", mermaid);
        Assert.Contains("<script>\"", page.Descendants("text").Select(text => text.Value));
        Assert.Equal(3, page.Descendants("path").Count());
        Assert.DoesNotContain(page.Descendants().Attributes(), attribute => attribute.Name.LocalName is "src" or "href");
    }

    [Fact]
    public async Task A_team_keeps_versions_in_the_database_and_a_connection_names_one()
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("c", "{ _id: 1, a: 5 }");

        var output = await RunAsync(
            """
            docsql discover "$2" --output one 2>/dev/null; sed 's/"name": "a"/"name": "b"/' one >two
            for file in one one two; do docsql schema push "$2" --schema $file --name team; done
            docsql schema push "$2" --schema one; docsql schema list "$2" | cut -f1
            docsql schema pull "$2" --name team@1 | cmp - one
            docsql schema pull "$2" --name team --output one 2>/dev/null; echo $?
            docsql schema pull "$2" --name team --output one --replace; cmp one two
            docsql schema remove "$2" --name default; docsql schema diff "$2;Schema Name=team"
            """,
            db.ServerSource);

        Assert.Equal(
            "Stored as team@1.\nIt is stored already as team@1.\nStored as team@2.\nStored as "
                + "default@1.\ndefault@1\nteam@1\nteam@2\n"
                + "1\nRemoved 1 version of default.\nNo drift.\n",
            output);
        foreach (var (keys, sql) in new[] { ("Schema Name=team", "SELECT b FROM c"), ("Schema Name=team@1", "SELECT a FROM c") })
        {
            using var source = db.Source(SourceKind.Server, keys);
            Assert.Equal(["5"], source.Rows(sql));
        }

        using var missing = db.Source(SourceKind.Server, "Schema Name=default");
        Shortcuts.Fails("08001", () => missing.OpenConnection());
    }

    private Task<string> RunAsync(string script, string argument = "") =>
        Tool.ShellAsync($"cd \"$1\"; exec 2>&1\n{script}", _folder.Root, argument).CleanOutputAsync();
}
