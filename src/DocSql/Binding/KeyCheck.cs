using DocSql.Algebra;
using DocSql.Syntax;

namespace DocSql.Binding;

/// <summary>
/// Refuses a join of two tables of one collection on less than their shared key, which would multiply rows unnoticed.
/// </summary>
internal sealed class KeyCheck
{
    private readonly Equalities _equalities;
    private readonly IReadOnlyList<TableUse> _tables;

    private KeyCheck(IReadOnlyList<TableUse> tables, IEnumerable<Scalar> conditions) =>
        (_tables, _equalities) = (tables, new(conditions.SelectMany(condition => condition.Conjuncts)));

    public static void Require(IReadOnlyList<TableUse> tables, IEnumerable<Scalar> conditions)
    {
        var check = new KeyCheck(tables, conditions);
        for (var i = 1; i < tables.Count; i++)
        {
            foreach (var earlier in tables.Take(i))
                check.Require(earlier, tables[i]);
        }
    }

    private void Require(TableUse left, TableUse right)
    {
        if (!AreRelated(left, right) || Missing(left, right) is not [_, ..] missing || IsSelfJoin(left, right))
            return;

        var lacking = string.Join(" and ", missing.Select(key => key.Right));
        var tests = missing.Select(key => $"{left.Alias}.{Name.Quote(key.Left)} = {right.Alias}.{Name.Quote(key.Right)}");
        throw right.Alias.Span.Error(
            SqlStates.IncompleteKey,
            $"{left.Alias} and {right.Alias} come from one collection, and their join lacks {lacking}. "
            + $"Add {string.Join(" AND ", tests)}, or connect with Strict Joins=false.");
    }

    private static bool AreRelated(TableUse left, TableUse right) =>
        left.Scan.Table.Collection == right.Scan.Table.Collection && left.Scan.Table.Name != right.Scan.Table.Name;

    // Each side of a self-join may bring its own parents and children, which are not joined to the other side's.
    private bool IsSelfJoin(TableUse left, TableUse right) =>
        Family(left).Any(ours => Family(right).Any(theirs => ours != theirs && ours.Scan.Table.Name == theirs.Scan.Table.Name));

    private IEnumerable<TableUse> Family(TableUse table) =>
        _tables.Where(other => other == table || (AreRelated(table, other) && Missing(table, other) is []));

    private List<(string Left, string Right)> Missing(TableUse left, TableUse right) =>
    [
        .. Enumerable.Range(0, left.Scan.Table.SharedKeyLevel(right.Scan.Table) + 1)
            .Select(level => (Left: left.Scan.KeyColumn(level), Right: right.Scan.KeyColumn(level)))
            .Where(key => key.Left is null || key.Right is null || !_equalities.Hold(key.Left, key.Right))
            .Select(key => (key.Left?.Name ?? "its key", key.Right?.Name ?? "its key")),
    ];
}
