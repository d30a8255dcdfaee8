namespace DocSql.Tests.Sql.Agreement;

/// <summary>Makes subqueries, correlated or not. One that is used as a value never has two rows.</summary>
/// <param name="scene">The statement.</param>
/// <param name="outer">What they can be tied to.</param>
internal sealed class SubqueryGenerator(Scene scene, IReadOnlyList<Use> outer)
{
    // SQLite has no ANY and no ALL.
    private const string Any =
        "(SELECT CASE WHEN MAX(b) THEN 1 WHEN COUNT(b) = COUNT(*) THEN 0 END FROM (SELECT {0} {1} v AS b FROM ({2})))";
    private const string All =
        "(SELECT CASE WHEN NOT MIN(b) THEN 0 WHEN COUNT(b) = COUNT(*) THEN 1 END FROM (SELECT {0} {1} v AS b FROM ({2})))";

    private readonly Dice _dice = scene.Dice;
    private readonly List<Typed> _outer = [.. outer.SelectMany(use => use.Columns)];

    public Phrase? Maybe(Kind kind) =>
        !scene.Spends(kind == Kind.Boolean ? 2 : 4) ? null : kind == Kind.Boolean ? Test() : Value(kind);

    public Phrase Test()
    {
        var (rows, own) = Rows();
        var (value, second) = (_dice.OneIn(4) ? own.Any(1) : own.Any(0), own.Any(0));
        var (sought, not) = (new ExpressionGenerator(_dice, _outer), _dice.Pick("", "NOT "));
        var list = _dice.Pick("SELECT ", "SELECT ", "SELECT DISTINCT ") + value.Sql + " AS v" + rows
            + _dice.Pick("", "", "", "", " ORDER BY 1 DESC LIMIT 3");
        return "(" + _dice.Either(
            () => $"{not}EXISTS (SELECT 1" + rows + ")",
            () => $"{not}EXISTS (" + list + ")",
            () => sought.Of(value.Kind, 0) + $" {not}IN (" + list + ")",
            () => sought.Of(value.Kind, 1) + $" {not}IN (" + list + ")",
            () => ((Phrase)"({0}, {1}) {2}IN (SELECT {3}, {4}{5})")
                .With(sought.Of(value.Kind, 0), sought.Of(second.Kind, 0), not, value.Sql, second.Sql, rows),
            () => _dice.Pick(new Phrase("{0} {1} ANY ({2})", Any), new Phrase("{0} {1} ALL ({2})", All))
                .With(sought.Of(value.Kind, 0), _dice.Pick(ExpressionGenerator.Comparisons), list),
            () => sought.Of(value.Kind, 0) + $" {_dice.Pick(ExpressionGenerator.Comparisons)} "
                + "(SELECT MAX(" + value.Sql + ")" + rows + ")") + ")";
    }

    private Phrase Value(Kind kind)
    {
        var (rows, own) = Rows();
        var value = own.Of(kind, _dice.Pick(0, 0, 1));
        return "(SELECT " + _dice.Either(
            () => $"{_dice.Pick("MIN", "MAX")}(" + value + ")" + rows,
            () => (kind is Kind.Integer or Kind.Real ? $"SUM({_dice.Pick("", "DISTINCT ")}" : "MIN(") + value + ")" + rows,
            () => (kind == Kind.Integer ? "COUNT(*)" : "MAX(" + value + ")") + rows + _dice.Pick("", "", " HAVING COUNT(*) > 1"),
            () => value + rows + $" ORDER BY 1{_dice.Pick("", " DESC")} LIMIT 1") + ")";
    }

    private (Phrase Clauses, ExpressionGenerator Own) Rows()
    {
        var source = new SourceGenerator(scene);
        List<Phrase> tests = [];
        Phrase from;
        if (_dice.OneIn(3) && _dice.Pick(outer) is { Table: { Family.Count: > 1 } parent, Alias: var alias })
        {
            // Rows of the outer row's own document.
            var child = _dice.Pick(parent.Family);
            from = source.Family(child, _dice.Pick(0, 0, 0, 1));
            tests.AddRange(parent.Keys.Intersect(child.Keys)
                .Select(key => (Phrase)$"{source.Uses[0].Alias}.{key} = {alias}.{key}"));
            if (_dice.OneIn(4))
                tests.Add(SourceGenerator.Tie(_dice, _outer, source.Columns));
        }
        else
        {
            from = source.Side();
            if (!_dice.OneIn(4))
                tests.Add(SourceGenerator.Tie(_dice, _outer, source.Columns));
        }

        if (_dice.OneIn(3))
            tests.Add(new ExpressionGenerator(_dice, source.Columns, new(scene, [.. outer, .. source.Uses])).Of(Kind.Boolean, 1));
        return (" FROM " + from + (tests is [] ? "" : " WHERE " + Phrase.Join(" AND ", tests)), new(_dice, source.Columns));
    }
}
