using static DocSql.Tests.Bridge.WireClient;

namespace DocSql.Tests.Fuzzing;

/// <summary>Makes what a client of the bridge sends, with a fault in it. Each message still has its true length.</summary>
internal sealed class Conversations(Random random)
{
    private static readonly string[] Statements =
    [
        "SELECT status, COUNT(*), MAX(placed) FROM orders WHERE \"customerId\" IN (1, 2) GROUP BY 1 ORDER BY 2 DESC LIMIT 3",
        "BEGIN; DECLARE c BINARY CURSOR WITH HOLD FOR SELECT * FROM orders_items; FETCH FORWARD 2 FROM c; MOVE 1 c; CLOSE c; END",
        "START TRANSACTION; SAVEPOINT a; SET LOCAL TIME ZONE 'UTC'; ROLLBACK TO SAVEPOINT a; RELEASE a; COMMIT",
        "SET extra_float_digits = 3; SET search_path TO public, 'x'; SHOW DateStyle; RESET ALL; DEALLOCATE ALL; DISCARD ALL",
        "SET statement_timeout = '1s'; SET NAMES 'UTF8'; SHOW ALL; SELECT current_setting('TimeZone'), version()",
        "SELECT c.relname, format_type(a.atttypid, a.atttypmod), pg_get_userbyid(c.relowner) FROM pg_catalog.pg_class c "
            + "JOIN pg_attribute a ON a.attrelid = c.oid WHERE c.relname OPERATOR(pg_catalog.~) '^(orders)$' AND a.attnum > 0",
        "SELECT 'orders'::regclass::oid, 23::regtype, quote_ident('a b'), pg_table_is_visible(1), E'a\\n\\x41', '\\x01'::bytea",
        "SELECT 1 = ANY('{1,2}'), array_to_string(ARRAY[1, 2], ','), array_upper(current_schemas(true), 1), ('{1,2}'::int[])[1]",
        "SELECT n, u FROM generate_series(1, 5, 2) n, unnest(ARRAY['a', 'b']) u",
        "SELECT (information_schema._pg_expandarray(i.indkey)).n, pg_get_indexdef(i.indexrelid, 1, true) FROM pg_index i",
        "SELECT table_name, data_type FROM information_schema.columns WHERE table_name LIKE 'order%' ORDER BY ordinal_position",
        "SELECT 1.50, 1e10, INTERVAL '1 day', DATE '2024-02-29', TIME '10:00:00', TIMESTAMP '2024-02-29 10:00:00', X'01', NULL",
    ];

    private static readonly (int Oid, string Text, byte[] Binary)[] Values =
    [
        (0, "1", Bytes(1)), (16, "t", [1]), (17, @"\x0102", [1, 2]), (18, "c", [99]), (20, "-5", Bytes(0, 5)),
        (21, "7", Bytes((short)7)), (23, "7", Bytes(7)), (25, "tea", [116]), (26, "7", Bytes(7)), (700, "0.5", Bytes(0x3F000000)),
        (701, "1e5", Bytes(0x3FE00000, 0)), (1082, "2024-02-29", Bytes(9000)), (1083, "10:00:00.5", Bytes(1, 0)),
        (1114, "2024-02-29 10:00:00", Bytes(9000, 0)), (1184, "2024-02-29 10:00:00+02", Bytes(9000, 0)),
        (1186, "1 day 02:00:00", Bytes(0, 1000, 1, 0)), (1700, "7.50", Bytes((short)2, (short)0, 2, (short)7, (short)5000)),
        (2950, "00112233-4455-6677-8899-aabbccddeeff", Bytes(1, 2, 3, 4)), (1007, "{1,NULL}", Bytes(1, 1, 23, 2, 1, 4, 9, -1)),
        (1009, "{a,\"b c\"}", Bytes(1, 0, 25, 1, 1, 1, 'a')),
    ];

    private readonly TextMutator _mutator = new(random, Statements);

    public byte[] BeforeLogin()
    {
        const string first = "n,,n=,r=0123";
        byte[][] bodies =
        [
            Bytes(3 << 16, "user", "owner", "options", "-c statement_timeout=5", "_pq_.x", "1", ""),
            Bytes("SCRAM-SHA-256", first.Length, Bytes(first)[..^1]),
            Bytes($"c=biws,r=0123,p={Convert.ToBase64String(new byte[32])}")[..^1],
        ];
        var at = random.Next(bodies.Length);
        bodies[at] = random.Damage(bodies[at]);
        return Bytes(bodies[0].Length + 4, bodies[0], Framed([('p', bodies[1]), ('p', bodies[2]), ('X', [])]));
    }

    public byte[] AfterLogin()
    {
        List<(char Type, byte[] Body)> messages = random.Next(2) == 0 ? [('Q', Bytes(Sql()))] : Extended();
        while (random.Next(3) == 0)
        {
            var (at, (type, body)) = (random.Next(messages.Count), random.Pick(messages));
            if (random.Next(3) == 0)
                messages.Insert(at, (random.Next(4) == 0 ? random.Pick("QPBDECHSFdcfp".ToCharArray()) : type, body));
            else
                messages[at] = (messages[at].Type, random.Damage(messages[at].Body));
        }

        // A change can make a series endless.
        return Framed([('Q', Bytes("SET statement_timeout = 200")), .. messages, ('S', []), ('X', [])]);
    }

    private static byte[] Framed((char Type, byte[] Body)[] messages) =>
        [.. messages.SelectMany(message => Bytes(message.Type, message.Body.Length + 4, message.Body))];

    private string Sql() => _mutator.Mutate(random.Pick(Statements));

    private List<(char, byte[])> Extended()
    {
        var ((oid, text, binary), format, name) = (random.Pick(Values), (short)random.Next(2), random.Pick(["", "s"]));
        var value = format == 1 ? random.Damage(binary) : Bytes(_mutator.Mutate($"'{text}'").Trim(' ', '\''))[..^1];
        var hasValue = random.Next(3) > 0;
        var sql = random.Pick(["SELECT $1", "SELECT $1::text, $1 = $1", "SELECT 1 = ANY($1)", "SELECT * FROM orders LIMIT $1"]);
        return
        [
            ('P', hasValue ? Bytes(name, sql, (short)1, oid) : Bytes(name, Sql(), (short)0)),
            ('D', Bytes('S', name)),
            ('B', Bytes(name, name, (short)1, format, hasValue ? Bytes((short)1, value.Length, value) : Bytes((short)0),
                (short)1, (short)random.Next(2))),
            ('D', Bytes('P', name)),
            ('E', Bytes(name, random.Next(2))),
            ('H', []),
            ('E', Bytes(name, 0)),
            ('C', Bytes('S', name)),
        ];
    }
}
