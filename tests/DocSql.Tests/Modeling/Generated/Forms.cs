namespace DocSql.Tests.Modeling.Generated;

/// <summary>
/// The expressions that queries are made of. Each starts with its sort, and has holes for others:
/// <c>i</c> is an integer, <c>r</c> a real, <c>t</c> text, <c>b</c> a truth value and <c>d</c> a timestamp.
/// </summary>
internal static class Forms
{
    public const string Sorts = "iiittbbrd";

    public static ILookup<char, string> Literals { get; } = Parse("""
        i 0; i 1; i 2; i 3L; i CAST(NULL AS integer); r 0.5; r 2.0; t 'a'; t '1'; t ''; t CAST(NULL AS text); b true; b false
        b CAST(NULL AS bool); d TIMESTAMP '2024-01-31 10:00:00'
        """);

    /// <summary>A hole <c>x</c> is of one sort throughout, which is also that of a form of the sort <c>x</c>.</summary>
    public static ILookup<char, string> Scalars { get; } = Parse("""
        i {i} + {i}; i {i} - {i}; i {i} * {i}; i {i} / {i}; i {i} / 2; i {i} % {i}; i MOD({i}, 3); i -{i}; i ABS({i}); i {i} & {i}
        i {i} | 1; i ~{i}; i {i} << 1; i LENGTH({t}); i POSITION({t} IN {t}); i CAST({t} AS integer); i TRY_CAST({t} AS integer)
        i CAST({r} AS long); i CAST({b} AS integer); i YEAR({d}); i TIMESTAMPDIFF(DAY, {d}, {d}); i ROUND({i}, -1)
        r {r} + {i}; r {r} / {r}; r SQRT({i}); r POWER({r}, {i}); r ROUND({r}); r FLOOR({r}); r CAST({i} AS real)
        t {t} || {t}; t CONCAT({t}, {i}); t UPPER({t}); t SUBSTRING({t}, 1, {i}); t LEFT({t}, {i}); t CAST({x} AS text)
        t DAYNAME({d}); d TIMESTAMPADD(DAY, {i}, {d}); d FLOOR({d} TO MONTH); d TRY_CAST({t} AS timestamp)
        b {x} = {x}; b {x} <> {x}; b {i} < {i}; b {t} >= {t}; b {x} IS NULL; b {x} IS NOT NULL; b {x} IS {x}; b {b} IS TRUE
        b {b} AND {b}; b {b} OR {b}; b NOT {b}; b {i} BETWEEN {i} AND {i}; b {x} IN ({x}, {x}); b {x} NOT IN ({x}, {x})
        b {t} LIKE {t}; b {t} GLOB 'a*'; b {t} REGEXP '^[0-9]'; b ({i}, {t}) = ({i}, {t})
        x COALESCE({x}, {x}, {x}); x IFNULL({x}, {x}); x NULLIF({x}, {x}); x IIF({b}, {x}, {x}); x CASE WHEN {b} THEN {x} END
        x CASE {i} WHEN {i} THEN {x} ELSE {x} END; x cql_attest_notnull({x})
        """);

    /// <summary>A hole in capitals is a query with columns of those sorts.</summary>
    public static ILookup<char, string> Subqueries { get; } = Parse("""
        b EXISTS ({I}); b (NOT EXISTS ({IT})); b ({x} IN ({X})); b ({x} NOT IN ({X})); b ({i} > ANY ({I})); b ({i} <= ALL ({I}))
        b (({i}, {t}) IN ({IT})); x ({X}); x (({X}) LIMIT 1); x (({X}) LIMIT 1 IF NOTHING {x}); x (({X}) LIMIT 1 IF NOTHING THROW)
        x (({X}) LIMIT 1 IF NOTHING OR NULL {x}); i (SELECT COUNT(*) FROM ({IT}) AS counted)
        """);

    public static ILookup<char, string> Aggregates { get; } = Parse("""
        i COUNT(*); i COUNT({x}); i COUNT(DISTINCT {x}); i SUM({i}); i COUNT(*) FILTER (WHERE {b}); x MIN({x}); x MAX({x})
        i SUM({i}) FILTER (WHERE {b}); r AVG({i}); r SUM({r}); r STDDEV({i}); r VAR_POP({r}); b BOOL_AND({b}); b BOOL_OR({b})
        t STRING_AGG({t}, ',' ORDER BY {i})
        """);

    public static ILookup<char, string> Windows { get; } = Parse("""
        i ROW_NUMBER() OVER (ORDER BY {x}); i RANK() OVER (PARTITION BY {x} ORDER BY {i}); i NTILE(2) OVER (ORDER BY {i})
        r CUME_DIST() OVER (ORDER BY {i}); i SUM({i}) OVER (PARTITION BY {x}); i COUNT({x}) FILTER (WHERE {b}) OVER ()
        x LAG({x}) OVER (ORDER BY {i}); x LEAD({x}, 1, {x}) OVER (ORDER BY {t}); x NTH_VALUE({x}, 2) OVER (ORDER BY {i})
        x FIRST_VALUE({x}) OVER (ORDER BY {i} DESC); x LAST_VALUE({x}) OVER (ROWS BETWEEN 1 FOLLOWING AND 2 FOLLOWING)
        x MIN({x}) OVER (ORDER BY {i} ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)
        x MAX({x}) OVER (ORDER BY {i} RANGE BETWEEN 1 PRECEDING AND 1 FOLLOWING)
        """);

    private static ILookup<char, string> Parse(string forms) => forms
        .Split([';', '\n'], StringSplitOptions.TrimEntries)
        .SelectMany(form => Sorts.Distinct()
            .Where(sort => form[0] == 'x' || form[0] == sort)
            .Select(sort => (Sort: sort, Text: form[0] == 'x' ? WithSort(form[2..], sort) : form[2..])))
        .ToLookup(form => form.Sort, form => form.Text);

    public static string WithSort(string form, char sort) =>
        form.Replace("{x}", $"{{{sort}}}").Replace("{X}", $"{{{char.ToUpperInvariant(sort)}}}");
}
