using System.Text.RegularExpressions;

namespace DocSql.Tests.Modeling.Generated;

/// <summary>Something that an expression can read.</summary>
/// <param name="Sql">How it is named.</param>
/// <param name="Sort">See <see cref="Forms"/>.</param>
/// <param name="IsSecret">Whether it was made to be sensitive. It steers choices, and is never checked against.</param>
/// <param name="IsLocal">Whether it is out of a subquery's reach, as an aggregate is.</param>
internal sealed record Term(string Sql, char Sort, bool IsSecret, bool IsLocal = false);

/// <summary>
/// Makes well-typed SQL over <see cref="Worlds"/>. Inner queries have columns that are full of secrets, which outer ones
/// mostly leave alone. Now and then a secret slips in at some place, so that each rule is tried by itself.
/// </summary>
internal sealed partial class QueryMaker(int seed, double slips)
{
    // After a name comes the sort, in capitals for a secret.
    private static readonly Dictionary<string, string> Tables = new()
    {
        ["p"] = "p__id:i k:i t:t r:r d:d a:i w:t b:b s:I n:T z:I",
        ["u"] = "u__id:i k:i t:t a:i s:I n:T",
        ["p_items"] = "p__id:i items_index_lvl_0:i k:i a:i s:I",
        ["p_home"] = "p__id:i t:t n:T",
        ["p_vault"] = "p__id:i k:i",
        ["wide"] = "k:i w:t s:I z:I n:T",
        ["totals"] = "k:i t:t s:I",
        ["chosen"] = "k:i t:t",
    };

    private readonly Random _random = new(seed);
    private int _names;

    /// <summary>Whether the latest command reads a sensitive column anywhere.</summary>
    public bool ReadsSecret { get; private set; }

    private bool Slips => Chance(slips);

    public string Command()
    {
        (_names, ReadsSecret) = (0, false);
        return _random.Next(12) switch
        {
            0 or 1 => Batch(),
            2 => $"EXPLAIN {Query(Columns(secrets: false), 1, [])}",
            < 6 => Query(Columns(secrets: false), 0, []),
            < 10 => Query(Columns(secrets: false), 1, []),
            _ => Query(Columns(secrets: false), 2, []),
        };
    }

    private string Batch()
    {
        List<Term> variables = [new("x", 'i', false), new("y", 'i', true)];
        string Value(char sort, bool secret) => Expression(sort, variables, secret, 2, 1);
        string Show() => Query(Columns(secrets: false), 0, variables);
        string Step() => _random.Next(6) switch
        {
            0 => $"SET x := {Value('i', false)}",
            1 => $"SET y := {Value('i', true)}",
            2 => $"IF {Value('b', false)} THEN {Step()}; ELSE {Show()}; END IF",
            3 => $"IF y > {Value('i', true)} THEN {(Chance(3 * slips) ? Step() : $"SET y := {Value('i', true)}")}; END IF",
            4 => "CALL split(1, x, y)",
            _ => Show(),
        };

        return "DECLARE x long; DECLARE y long @sensitive; SET y := (SELECT MAX(s) FROM u); "
            + $"{Step()}; {Step()}; SELECT x; {Show()}";
    }

    private string Query(Term[] columns, int depth, List<Term> outer)
    {
        if (!Chance(0.15))
            return Select(columns, depth, outer);

        var operation = columns.Any(column => column.IsSecret) && !Chance(8 * slips)
            ? "UNION ALL"
            : Pick(["UNION ALL", "UNION", "INTERSECT", "EXCEPT", "INTERSECT ALL", "EXCEPT ALL"]);
        var inner = Math.Max(depth - 1, 0);
        return $"({Select(columns, inner, outer)}) {operation} ({Select(columns, inner, outer)})";
    }

    private string Select(Term[] columns, int depth, List<Term> outer)
    {
        var (from, own) = From(depth, outer);
        List<Term> rows = [.. own, .. outer];
        var where = outer is not [] && Chance(3 * slips) ? $" WHERE {Leaf(own.FindAll(term => term.Sort == 'i'), true).Sql} > 2"
            : Chance(0.35) ? $" WHERE {Expression('b', rows, false, _random.Next(1, 3), depth)}"
            : "";
        var (grouping, visible) = Chance(0.3) ? Group(own) : ("", rows);
        var windows = Chance(0.25) ? Made(Forms.Windows, visible, 3) : [];
        var size = _random.Next(1, 3);
        List<Term> all = [.. visible, .. windows, .. windows];

        var items =
            columns.Select(column => $"{Expression(column.Sort, all, column.IsSecret, size, depth)} AS {column.Sql}").ToList();
        var distinct = Chance(columns.Any(column => column.IsSecret) ? slips : 0.1) ? "DISTINCT " : "";
        var order = distinct == "" && Chance(0.25) ? $" ORDER BY ({Expression('i', all, false, 1, 0)} + 0) DESC" : "";
        var limit = Chance(0.15) ? $" LIMIT {(Chance(0.3) ? $"(SELECT COUNT({(Slips ? "s" : "a")}) FROM u)" : "2")}" : "";

        // MongoDB gives groups in another order each time, so a limit needs an order that settles its rows.
        var open = columns.Index().Where(column => limit != "" && !column.Item.IsSecret).Select(column => column.Index + 1);
        order = open.Aggregate(order, (keys, position) => $"{(keys == "" ? " ORDER BY" : $"{keys},")} {position:D}");
        return $"SELECT {distinct}{string.Join(", ", items)} FROM {from}{where}{grouping}{order}{limit}";
    }

    private (string Sql, List<Term> Visible) Group(List<Term> rows)
    {
        Term Key() => Leaf(rows, secret: false) is var key && Chance(0.25)
            ? new($"({key.Sql} IS NULL)", 'b', false, IsLocal: true)
            : key;

        var (first, second) = (Key(), Key());
        var (clause, keys) = _random.Next(7) switch
        {
            0 => ("", Array.Empty<Term>()),
            1 => ($" GROUP BY ROLLUP ({first.Sql}, {second.Sql})", [first, second]),
            2 => ($" GROUP BY GROUPING SETS (({first.Sql}), ({second.Sql}))", [first, second]),
            3 => ($" GROUP BY CUBE ({first.Sql})", [first]),
            _ => ($" GROUP BY {first.Sql}", [first]),
        };
        List<Term> visible = [.. keys, .. keys, .. Made(Forms.Aggregates, rows, 4)];
        return (
            Chance(0.3) || keys is [] ? $"{clause} HAVING COUNT(*) < 9 OR {Expression('b', visible, false, 1, 0)}" : clause,
            visible);
    }

    private List<Term> Made(ILookup<char, string> forms, List<Term> rows, int count) =>
    [
        .. Enumerable.Range(0, count).Select(at => (Sort: Sort(), IsSecret: at == 0)).Select(term => new Term(
            Fill(Pick([.. forms[term.Sort]]), rows, term.IsSecret, 1, 0), term.Sort, term.IsSecret, IsLocal: true)),
    ];

    private (string Sql, List<Term> Columns) From(int depth, List<Term> outer)
    {
        if (Chance(0.2))
        {
            var (parent, child) = (Table("p"), Table(Slips ? "p_vault" : Pick(["p_items", "p_home"])));
            List<Term> family = [.. parent.Columns, .. child.Columns];
            var more = Chance(0.3) ? $" AND {Expression('b', family, false, 1, 0)}" : "";
            var keys = $"{parent.Columns[0].Sql} = {child.Columns[0].Sql}";
            return ($"{parent.Sql} {Pick(["JOIN", "LEFT JOIN", "RIGHT JOIN"])} {child.Sql} ON {keys}{more}", family);
        }

        var left = Source(depth, outer, ["p", "p_items", "wide"]);
        if (!Chance(0.3))
            return left;

        var right = Source(depth, outer, ["u", "totals"]);
        List<Term> both = [.. left.Columns, .. right.Columns];
        var on = $"{Expression('i', left.Columns, false, 0, 0)} = {Expression('i', right.Columns, false, 0, 0)}";
        return ($"{left.Sql} {Pick(["JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN"])} {right.Sql} ON {on}", both);
    }

    private (string Sql, List<Term> Columns) Source(int depth, List<Term> outer, string[] tables)
    {
        if (depth == 0 || Chance(0.4))
            return Table(Slips ? "chosen" : Pick(tables));

        var (columns, alias) = (Columns(secrets: true), $"q{_names++}");
        var (query, names) = (Query(columns, depth - 1, outer), string.Join(", ", columns.Select(column => column.Sql)));
        var sql = _random.Next(columns.Any(column => column.IsSecret) && !Slips ? 5 : 6) switch
        {
            0 => $"WITH named AS ({query}) SELECT * FROM named",
            1 => $"WITH named AS ({query}) SELECT * FROM named UNION ALL SELECT * FROM named",
            5 => $"WITH RECURSIVE again AS (SELECT 0 AS turn, * FROM ({query}) AS seed "
                + $"UNION ALL SELECT turn + 1, {names} FROM again WHERE turn < 1) SELECT {names} FROM again",
            _ => query,
        };
        return ($"({sql}) AS {alias}", [.. columns.Select(column => column with { Sql = $"{alias}.{column.Sql}" })]);
    }

    private (string Sql, List<Term> Columns) Table(string name)
    {
        var alias = $"q{_names++}";
        ReadsSecret |= name is "wide" or "totals";
        var columns = Tables[name].Split(' ').Select(column =>
            new Term($"{alias}.{column[..^2]}", char.ToLowerInvariant(column[^1]), char.IsUpper(column[^1])));
        return ($"{name} AS {alias}", [.. columns]);
    }

    private Term[] Columns(bool secrets) =>
    [
        .. Enumerable.Range(0, _random.Next(2, 5))
            .Select(at => new Term($"c{at}", at == 0 ? 'i' : Sort(), secrets && at > 0 && Chance(0.5))),
    ];

    private string Expression(char sort, List<Term> terms, bool secret, int size, int depth)
    {
        var fitting = terms.FindAll(term => term.Sort == sort && (secret || !term.IsSecret));
        if (size > 0 && depth > 0 && Chance(0.12))
            return Fill(Pick([.. Forms.Subqueries[sort]]), terms, secret, size - 1, depth - 1);
        if (size > 0 && (fitting is [] || Chance(secret ? 0.8 : 0.5)))
            return $"({Fill(Pick([.. Forms.Scalars[sort]]), terms, secret, size - 1, depth)})";
        return fitting is [] || Chance(0.12)
            ? Pick([.. Forms.Literals[sort]])
            : Leaf(terms.FindAll(term => term.Sort == sort), secret).Sql;
    }

    private Term Leaf(List<Term> terms, bool secret)
    {
        var wanted = secret ? Chance(0.7) : Slips;
        var term = Pick(terms.FindAll(term => term.IsSecret == wanted) is [_, ..] some ? some : terms);
        ReadsSecret |= term is { IsSecret: true, IsLocal: false };
        return term;
    }

    private string Fill(string form, List<Term> terms, bool secret, int size, int depth) =>
        Hole().Replace(Forms.WithSort(form, Sort()), hole => hole.Groups[1].Value switch
        {
            [>= 'a' and var sort] => Expression(sort, terms, secret, size, depth),
            var sorts => Query(
                [.. sorts.ToLowerInvariant().Select((sort, at) => new Term($"c{at}", sort, secret))],
                depth,
                terms.FindAll(term => !term.IsLocal)),
        });

    private char Sort() => Forms.Sorts[_random.Next(Forms.Sorts.Length)];

    private bool Chance(double share) => _random.NextDouble() < share;

    private T Pick<T>(IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];

    [GeneratedRegex(@"\{(\w+)\}")]
    private static partial Regex Hole();
}
