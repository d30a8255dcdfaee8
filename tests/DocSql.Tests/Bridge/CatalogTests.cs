using System.Data;
using DocSql.Tests.Cli;
using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using static DocSql.Tests.Bridge.Clients;
using static DocSql.Tests.Bridge.Served;

namespace DocSql.Tests.Bridge;

[Collection(nameof(Served))]
public sealed class CatalogTests(Served served)
{
    private const string Columns =
        "SELECT table_name || '.' || column_name FROM information_schema.columns WHERE table_schema = 'public'";

    [Fact]
    public void Odbc_lists_tables_columns_and_keys()
    {
        using var odbc = new OdbcCatalog(OdbcString(served.Port, Owner, Password));

        Assert.Equal(
            [
                "public|accounts|TABLE", "public|accounts_orders|TABLE", "public|branches|TABLE", "public|clients_by_branch|VIEW",
                "public|diary|TABLE", "public|kinds|TABLE", "public|numbers|TABLE", "public|pages|TABLE",
            ],
            odbc.Tables());
        Assert.Equal(
            ["accounts__id|int4|0", "orders_index_lvl_0|int8|0", "purpose|varchar|1", "amount|int4|1"],
            odbc.Columns("accounts_orders"));
        Assert.Equal(["accounts__id|1", "orders_index_lvl_0|2"], odbc.PrimaryKey("accounts_orders"));
        Assert.Equal(["branches|branches__id|accounts|branch"], odbc.ForeignKeys(null, "accounts"));
        Assert.Equal(["accounts|accounts__id|accounts_orders|accounts__id"], odbc.ForeignKeys("accounts", null));
        Assert.Equal(["branches_pkey|branches__id"], odbc.Indexed("branches"));
    }

    [Fact]
    public async Task Psql_describes_tables_and_the_database()
    {
        Assert.StartsWith("public|accounts|table|docsql\n", await served.PsqlAsync(Owner, @"\dt").CleanOutputAsync());
        Assert.Equal("name|character varying|||\nclients|bigint||not null|\n",
            await served.PsqlAsync(Owner, @"\d clients_by_branch").CleanOutputAsync());
        Assert.StartsWith($"{served.Db.Name}|docsql|UTF8|", await served.PsqlAsync(Owner, @"\l").CleanOutputAsync());
        Assert.Contains(
            "\"accounts_branch_fkey\" FOREIGN KEY (branch) REFERENCES branches(branches__id)",
            await served.PsqlAsync(Owner, @"\pset tuples_only", @"\d accounts").CleanOutputAsync());
    }

    [Theory]
    [InlineData(@"\d+ accounts", "balance")]
    [InlineData(@"\dt+", "numbers")]
    [InlineData(@"\dv", "clients_by_branch")]
    [InlineData(@"\di", "kinds_pkey")]
    [InlineData(@"\dn", "public")]
    [InlineData(@"\du", "docsql")]
    public async Task Psqls_other_listings_work(string command, string expected) =>
        Assert.Contains(expected, await served.PsqlAsync(Owner, command).CleanOutputAsync());

    [Theory]
    [InlineData(Client.Npgsql)]
    [InlineData(Client.Npgsql4)]
    [InlineData(Client.Odbc)]
    public void GetSchema_lists_tables_and_columns(Client client)
    {
        using var connection = served.Open(client);
        IEnumerable<object> Names(string collection, string column, params string?[] restrictions) =>
            connection.GetSchema(collection, restrictions).Rows.Cast<DataRow>().Select(row => row[column]);

        Assert.Contains("accounts_orders", Names("Tables", "table_name"));
        Assert.Equal(["clients", "name"], Names("Columns", "column_name", null, "public", "clients_by_branch").Order());
    }

    [Fact]
    public void The_standard_catalog_gives_the_relationships()
    {
        const string sql = """
            select child.TABLE_NAME, child.COLUMN_NAME, parent.TABLE_NAME, parent.COLUMN_NAME
            from (select distinct constraint_schema, constraint_name, unique_constraint_name
                  from INFORMATION_SCHEMA.REFERENTIAL_CONSTRAINTS) link
            inner join INFORMATION_SCHEMA.KEY_COLUMN_USAGE child on link.CONSTRAINT_NAME = child.CONSTRAINT_NAME
            inner join INFORMATION_SCHEMA.KEY_COLUMN_USAGE parent on link.UNIQUE_CONSTRAINT_NAME = parent.CONSTRAINT_NAME
            where parent.ORDINAL_POSITION = child.ORDINAL_POSITION order by 1
            """;

        Assert.All([Owner, Analyst], user => Assert.Equal(
            ["accounts|branch|branches|branches__id", "accounts_orders|accounts__id|accounts|accounts__id"],
            served.Rows(sql, user)));
        Assert.Equal(["UTF8"], served.Rows("select character_set_name from INFORMATION_SCHEMA.character_sets"));
    }

    [Theory]
    [InlineData("Databases")]
    [InlineData("Schemata")]
    [InlineData("Views")]
    [InlineData("Indexes")]
    [InlineData("IndexColumns")]
    [InlineData("Constraints")]
    [InlineData("ForeignKeys")]
    [InlineData("ConstraintColumns")]
    public void Npgsqls_other_collections_have_rows(string collection)
    {
        using var connection = served.Open(Client.Npgsql);

        Assert.NotEmpty(connection.GetSchema(collection).Rows);
    }

    [Fact]
    public void The_catalogs_arrays_arrive_as_arrays()
    {
        using var connection = served.Open(Client.Npgsql);
        using var command =
            connection.Ask("SELECT conkey, ARRAY['é', NULL, 'a,b'] FROM pg_constraint WHERE conname = 'accounts_orders_pkey'");
        using var reader = command.ExecuteReader();

        Assert.True(reader.Read());
        Assert.Equal([1, 2], reader.GetFieldValue<int[]>(0));
        Assert.Equal(["é", "NULL", "a,b"], reader.GetFieldValue<string?[]>(1).Select(item => item ?? "NULL"));
    }

    // Npgsql 4.0, which Power BI has, keeps only the types that have a function to receive them.
    [Fact]
    public void Every_type_has_a_receiver_by_which_arrays_are_known()
    {
        var types = served.Rows("""
            SELECT t.typname, CASE WHEN pg_proc.proname = 'array_recv' THEN 'a' ELSE t.typtype END, e.typname
            FROM pg_type AS t JOIN pg_namespace AS ns ON (ns.oid = t.typnamespace) JOIN pg_proc ON pg_proc.oid = t.typreceive
            LEFT OUTER JOIN pg_class AS c ON (c.oid = t.typrelid) LEFT OUTER JOIN pg_type AS e ON (e.oid = t.typelem)
            LEFT OUTER JOIN pg_range ON (pg_range.rngtypid = t.oid) WHERE t.typtype IN ('b', 'r', 'e', 'd')
            """);

        Assert.Equal(served.Rows("SELECT count(*) FROM pg_type"), [$"{types.Count}"]);
        Assert.Superset(new HashSet<string> { "int4|b|NULL", "_int4|a|int4", "varchar|b|NULL" }, types.ToHashSet());
    }

    [Fact]
    public void A_login_sees_only_what_it_may_query()
    {
        Assert.Superset(
            new HashSet<string> { "kinds.secret", "accounts.email", "diary.entry" }, served.Rows(Columns).ToHashSet());
        Assert.DoesNotContain("kinds.secret", served.Rows(Columns, Clerk));
        Assert.DoesNotContain("accounts.email", served.Rows(Columns, Clerk));
        Assert.DoesNotContain(served.Rows(Columns, Analyst), column => column is "kinds.secret" or ['d', 'i', 'a', ..]);
        Assert.Empty(served.Rows("SELECT 1 FROM pg_attribute WHERE attname IN ('secret', 'entry')", Analyst));
        Refuses("42P01", () => served.Rows("SELECT 'diary'::regclass", Analyst));

        foreach (var user in new[] { Clerk, Analyst })
        {
            Assert.All(served.Rows(Columns, user), column =>
                Assert.Single(served.Rows($"SELECT count({column}) FROM {column.Split('.')[0]}", user)));
        }
    }

    [Fact]
    public async Task Odd_and_long_names_can_be_queried_as_they_are_listed()
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("Mixed Case", $"{{ _id: 1, '{new('é', 100)}a': 1, '{new('é', 100)}b': 2, 'quo\"te': 3 }}");
        var options = served.Options with { Source = db.ServerSource };
        options.Users.Save([options.Users.Find(Owner)!]);
        var port = await served.StartAsync(options);
        using var odbc = new OdbcCatalog(OdbcString(port, Owner, Password));
        using var connection = Client.Odbc.Open(port, Owner, Password);

        var names = odbc.Columns("Mixed Case").Skip(1).Select(column => $"\"{column.Split('|')[0].Replace("\"", "\"\"")}\"");

        Assert.Equal(["1|2|3"], connection.Query($"SELECT {string.Join(", ", names)} FROM \"any\".\"public\".\"Mixed Case\""));
    }

    [Theory]
    [InlineData("SELECT generate_series(2, 4)", "2", "3", "4")]
    [InlineData("SELECT x, n FROM unnest(ARRAY['a', 'b c']) WITH ORDINALITY AS t(x, n)", "a|1", "b c|2")]
    [InlineData(
        "SELECT conkey[2], array_upper(conkey, 1) FROM pg_constraint "
            + "WHERE conrelid = 'accounts_orders'::regclass AND contype = 'p'",
        "2|2")]
    [InlineData("SELECT (information_schema._pg_expandarray(indkey)).n FROM pg_index WHERE indnatts = 2", "1", "2")]
    [InlineData(
        "SELECT relname FROM pg_class WHERE relname OPERATOR(pg_catalog.~) '^num.*s$' COLLATE pg_catalog.default", "numbers")]
    [InlineData(@"SELECT count(*) FROM pg_class WHERE relname LIKE 'accounts\_p%'", "1")]
    [InlineData("SELECT current_schema(), current_user, current_setting('TimeZone')", "public|owner|UTC")]
    [InlineData(
        "SELECT extract(dow FROM DATE '2024-03-03'), DATE '2024-02-28' + make_interval(days := 1 + 1)", "0|2024-03-01T00:00:00")]
    [InlineData(
        "SELECT word FROM pg_catalog.pg_get_keywords() WHERE word LIKE 'sel%' AND word <> ALL ('{a,b}'::text[])", "select")]
    [InlineData(@"SELECT '\x00ff'::bytea", "00FF")]
    [InlineData("SELECT count(*) FROM (SELECT generate_series(1, 200) FROM branches) t", "1600")]
    [InlineData("SELECT x FROM unnest('{10, 9}'::bigint[]) x ORDER BY 1", "9", "10")]
    [InlineData("SELECT 1::numeric / 300000", "0.0000033333333333333333333333")]
    public void The_syntax_that_clients_use_runs_in_the_planner(string sql, params string[] expected) =>
        Assert.Equal(expected, served.Rows(sql));

    [Fact]
    public void The_provider_alone_has_no_catalog()
    {
        using var source = new DocSqlDataSource($"{served.Source};Access=Full");

        Shortcuts.Fails("42P01", () => source.Rows("SELECT * FROM pg_class"));
    }
}
