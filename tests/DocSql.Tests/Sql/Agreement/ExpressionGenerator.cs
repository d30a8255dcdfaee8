using static DocSql.Tests.Sql.Agreement.Kind;

namespace DocSql.Tests.Sql.Agreement;

/// <summary>Makes well-typed expressions that cannot fail, and that mean the same in both dialects.</summary>
/// <param name="dice">The choices.</param>
/// <param name="leaves">The columns, or the keys and aggregates, that are in scope.</param>
/// <param name="subqueries">Null where there are to be none.</param>
internal sealed class ExpressionGenerator(Dice dice, IReadOnlyList<Typed> leaves, SubqueryGenerator? subqueries = null)
{
    private static readonly string[] Patterns = ["a%", "%a", "_", "%_b", "$%", "é%", "a_b", "%😀%", "%", "a.%", "a"];

    private static readonly ILookup<Kind, Form> Forms = new Form[]
    {
        new(Integer, "({0} + {1})", Integer, Integer),
        new(Integer, "({0} - {1})", Integer, Integer),
        new(Integer, "({0} % 7 * {1})", Integer, Integer),
        new(Integer, "({0} / {1})", Integer, Integer),
        new(Integer, new("MOD({0}, {1})", "({0} % {1})"), Integer, Integer),
        new(Integer, "(- {0})", Integer),
        new(Integer, "ABS({0})", Integer),
        new(Integer, "CAST({0} AS INTEGER)", Real),
        new(Integer, "CAST({0} AS INTEGER)", Kind.Boolean),
        new(Integer, "LENGTH({0})", Text),
        new(Integer, new("POSITION({0} IN {1})", "instr({1}, {0})"), Text, Text),
        new(Integer, new("YEAR({0})", "(strftime('%Y', {0}) + 0)"), Timestamp),
        new(Integer, new("WEEK({0})", "(strftime('%U', {0}) + 0)"), Timestamp),
        new(Integer, new("DAYOFWEEK({0})", "(strftime('%w', {0}) + 1)"), Timestamp),
        new(Integer, new("EXTRACT(HOUR FROM {0})", "(strftime('%H', {0}) + 0)"), Timestamp),
        new(Integer, new("TIMESTAMPDIFF(WEEK, {0}, {1})", "((unixepoch({1}) - unixepoch({0})) / 604800)"), Timestamp, Timestamp),
        new(Real, "({0} + {1})", Real, Integer),
        new(Real, "({0} - {1})", Real, Real),
        new(Real, "({0} * {1})", Real, Real),
        new(Real, "({0} / 2)", Real),
        new(Real, "CAST({0} AS DOUBLE)", Integer),
        new(Real, "ROUND({0})", Real),
        new(Real, "FLOOR({0})", Real),
        new(Real, "ABS({0})", Real),
        new(Text, "({0} || {1})", Text, Text),
        new(Text, "CONCAT({0}, {1})", Text, Integer),
        new(Text, "CAST({0} AS VARCHAR)", Integer),
        new(Text, "SUBSTRING({0}, ABS({1}) + 1)", Text, Integer),
        new(Text, new("SUBSTRING({0} FROM 2 FOR ABS({1}))", "substr({0}, 2, ABS({1}))"), Text, Integer),
        new(Text, new("LEFT({0}, 1)", "substr({0}, 1, 1)"), Text),
        new(Text, new("RIGHT({0}, 2)", "substr({0}, -2)"), Text),
        new(Text, new("UPPER({0})", "replace(upper({0}), 'é', 'É')"), Text),
        new(Text, new("LOWER({0})", "replace(lower({0}), 'É', 'é')"), Text),
        new(Timestamp, new("FLOOR({0} TO MONTH)", "datetime({0}, 'start of month')"), Timestamp),
        new(Timestamp, new("TIMESTAMPADD(HOUR, {0} % 99, {1})", "datetime({1}, ({0} % 99) || ' hours')"), Integer, Timestamp),
        new(Timestamp, new("TIMESTAMPADD(MONTH, {0} % 9, {1})", "datetime({1}, ({0} % 9) || ' months', 'floor')"),
            Integer, Timestamp),
        new(Kind.Boolean, "({0} AND {1})", Kind.Boolean, Kind.Boolean),
        new(Kind.Boolean, "({0} OR {1})", Kind.Boolean, Kind.Boolean),
        new(Kind.Boolean, "(NOT {0})", Kind.Boolean),
        new(Kind.Boolean, "({0} IS NOT TRUE)", Kind.Boolean),
        new(Kind.Boolean, "({0} LIKE {1})", Text, Text),
        new(Kind.Boolean, "({0} <= {1})", Integer, Real),
    }.ToLookup(form => form.Result);

    public static IReadOnlyList<string> Comparisons { get; } = ["=", "=", "<>", "<", "<=", ">", ">="];

    /// <summary>Of a type that some leaf has.</summary>
    public Typed Any(int depth)
    {
        var kind = dice.Pick(leaves).Kind;
        return new(Of(kind, depth), kind);
    }

    public Phrase Of(Kind kind, int depth)
    {
        if (subqueries?.Maybe(kind) is { } subquery)
            return subquery;
        if (kind == Kind.Boolean && !dice.OneIn(depth > 0 ? 2 : 6))
            return Test(depth);
        if (depth <= 0 || dice.OneIn(3))
            return Leaf(kind);

        var form = dice.OneIn(3) ? Conditional(kind) : dice.Pick([.. Forms[kind]]);
        return form.Sql.With([.. form.Operands.Select(operand => Of(operand, depth - 1))]);
    }

    private Form Conditional(Kind kind) => dice.Pick<Form>(
        new(kind, "CASE WHEN {0} THEN {1} ELSE {2} END", Kind.Boolean, kind, kind),
        new(kind, "CASE {0} WHEN {1} THEN {2} END", Integer, Integer, kind),
        new(kind, "COALESCE({0}, {1})", kind, kind),
        new(kind, "NULLIF({0}, {1})", kind, kind));

    // Mostly a column against constants, which is what becomes a plain $match.
    private Phrase Test(int depth)
    {
        var (value, kind) = depth > 0 && dice.OneIn(2) ? Any(depth - 1) : dice.Pick(leaves);
        var not = dice.Pick("", "", " NOT");
        Phrase Other() => dice.OneIn(4) ? Leaf(kind) : dice.OneIn(20) ? "NULL" : Literal(kind);
        return "(" + dice.Either(
            () => value + $" {dice.Pick(Comparisons)} " + Other(),
            () => Other() + $" {dice.Pick(Comparisons)} " + value,
            () => value + $" IS{not} NULL",
            () => value + (dice.OneIn(2) ? $" IS{not} DISTINCT FROM " : " = ") + Other(),
            () => value + $"{not} BETWEEN " + Other() + " AND " + Other(),
            () => value + $"{not} IN (" + Phrase.Join(", ", dice.Many(1, 4, Other)) + ")",
            () => kind == Text ? value + $"{not} LIKE '{dice.Pick(Patterns)}'" : value + " >= " + Other()) + ")";
    }

    private Phrase Leaf(Kind kind) =>
        leaves.Where(leaf => leaf.Kind == kind).ToList() is [_, ..] fitting && !dice.OneIn(6)
            ? dice.Pick(fitting).Sql
            : Literal(kind);

    private Phrase Literal(Kind kind) => kind switch
    {
        Integer => FormattableString.Invariant($"({dice.Between(-1, 4)})"),
        Real => FormattableString.Invariant($"({dice.Between(-4, 8) / 4.0:F2})"),
        Text => $"'{dice.Pick(DocumentGenerator.Texts).Replace("'", "''")}'",
        Timestamp => new Phrase("TIMESTAMP ", "") + $"'{SqliteOracle.Spell(dice.Pick(DocumentGenerator.Instants))}'",
        _ => dice.Pick("TRUE", "FALSE"),
    };

    private sealed record Form(Kind Result, Phrase Sql, params Kind[] Operands);
}
