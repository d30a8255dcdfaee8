namespace DocSql.Privacy.Judging;

/// <summary>The rules on the shape of a query. Each is applied where that shape is taken apart.</summary>
internal static class QueryRules
{
    public static Rule Or { get; } = new(
        "or",
        "OR is not allowed, nor what amounts to it: NOT (a AND b), NOT BETWEEN, IS NOT TRUE and IS DISTINCT FROM.",
        "Use IN for several values of one column, or ask once for each case.");

    public static Rule OpenRange { get; } = new(
        "constant-range",
        "A comparison with a constant needs both ends of a range, on one expression and in one clause.",
        "Write x >= 10 AND x < 20.");

    public static Rule EmptyRange { get; } = new(
        "constant-range", "The lower end of a range must be less than its upper end.", "Write x >= 10 AND x < 20, or x = 10.");

    public static Rule OpenPeriod { get; } = new(
        "current-date",
        "A date needs both ends of a range in one clause, unless it is compared with the current date.",
        "Write x >= '2024-01-01' AND x < '2025-01-01', or x <= CURRENT_DATE.");

    public static Rule JoinSameUser { get; } = new(
        "join-same-user",
        "The rows of a join must all be about one person.",
        "Join on a.uid = b.uid, or tables of one collection on its _id.");

    public static Rule JoinPublic { get; } = new(
        "join-public",
        "Personal rows can be joined only with a public table, on a key that the model declares with REFERENCES.",
        "Join on that key, or aggregate the personal rows first and join the result.");

    public static Rule JoinFull { get; } = new("join-full", "FULL JOIN is not allowed.", "Use LEFT JOIN or JOIN.");

    public static Rule JoinConstant { get; } = new(
        "join-constant",
        "The optional side of an outer join cannot give a value that it has for every row, such as a constant.",
        "Select one of its columns, and test that with IS NULL.");

    public static Rule JoinNothing { get; } = new(
        "join-constant", "The optional side of an outer join cannot have a constant test that no row passes.",
        "Leave that side out.");

    public static Rule SubqueryUserId { get; } = new(
        "subquery-user-id",
        "A subquery that aggregates must group by the user id.",
        "Add it to GROUP BY. For a subquery that is anonymized, the model needs a view or privacy.allow_anonymizing_subqueries.");

    public static Rule SubqueryOffset { get; } = new("subquery-offset", "OFFSET in a subquery needs a LIMIT.", "Add LIMIT 100.");

    public static Rule SubqueryInExpression { get; } = new(
        "subquery-in-expression",
        "A subquery in an expression can neither be used on personal rows nor give them.",
        "Put it in FROM, and join it on the user id.");

    public static Rule SetOperation { get; } = new(
        "set-operation",
        "UNION, INTERSECT, EXCEPT, grouping sets and recursion cannot take personal rows in a subquery.",
        "Aggregate each part, and combine the results at the top level.");

    public static Rule Window { get; } = new(
        "window", "A window function cannot take personal rows.", "Apply it to aggregates: RANK() OVER (ORDER BY COUNT(*)).");

    public static Rule Analyze { get; } = new(
        "explain-analyze", "EXPLAIN ANALYZE would show true counts of personal rows.", "Use EXPLAIN.");

    public static Rule CaseDisabled { get; } = new(
        "case-disabled",
        "CASE, IIF, NULLIF and FILTER are off for personal data.",
        "Group by the column instead, or have the model say SET privacy.allow_case = true.");

    public static Rule CaseWhen { get; } = new(
        "case-when", "Each WHEN must be one equality of a clear expression with a constant.", "Write WHEN category = 'a'.");
}
