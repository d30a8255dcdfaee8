using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>
/// Turns tables into scans of documents. A key join is not a join: a table whose key equals that of one already in the plan
/// is read from the same document, by unnesting the arrays that they do not share.
/// </summary>
internal sealed class KeyJoins
{
    private readonly Dictionary<Column, Scalar> _definitions = [];
    private readonly List<Placement> _placed = [];

    private KeyJoins()
    {
    }

    public static Rel Expand(Rel plan) => new KeyJoins().Visit(plan);

    private Rel Visit(Rel plan) => plan switch
    {
        TableScan or Filter or Join { Kind: JoinKind.Inner } => VisitInner(JoinRegion.Of(plan)),
        Join join => VisitOuter(join),
        _ => plan.MapInputs(Visit).MapScalars(scalar => scalar.Substitute(_definitions)),
    };

    private Rel VisitInner(JoinRegion region)
    {
        var equalities = new Equalities(region.Conjuncts);
        var waiting = region.Inputs.OfType<TableScan>().ToList();
        var groups = region.Inputs.Where(input => input is not TableScan).Select(Visit).ToList();
        while (waiting is not [])
        {
            var (table, group, shared) = waiting
                .SelectMany(next => groups.Select((plan, at) => (next, at, shared: SharedAnchors(plan, next, equalities))))
                .FirstOrDefault(choice => choice.shared is not []);
            if (shared is [])
            {
                var scan = new Scan(waiting[0].Table.Collection, new(waiting[0].Table.Collection, SqlType.Stored));
                (table, group, shared) = (waiting[0], groups.Count, [new(scan.Document, Index: null)]);
                groups.Add(scan);
            }

            waiting.Remove(table);
            groups[group] = AttachInner(groups[group], table, shared);
        }

        return new JoinRegion([.. groups], Restate(region.Conjuncts)).Build();
    }

    private Rel VisitOuter(Join join)
    {
        var left = Visit(join.Left);
        if (join.Kind == JoinKind.Left && JoinRegion.Of(join.Right) is { Inputs: [TableScan table], Conjuncts: var filters }
            && SharedAnchors(left, table, new(join.Condition.Conjuncts)) is not [] and var shared)
        {
            return AttachOuter(left, table, shared, [.. filters, .. join.Condition.Conjuncts]);
        }

        var right = Visit(join.Right);
        var general = join with { Left = left, Right = right, Condition = join.Condition.Substitute(_definitions) };
        MayBeAbsent(join.Kind == JoinKind.Full ? general : right);
        return general;
    }

    private Rel AttachInner(Rel plan, TableScan table, Seq<Anchor> shared)
    {
        var (placement, levels) = Placement.Below(shared, table, isOuter: false);
        Define(placement, _ => Literal.True);
        return levels.Aggregate(plan, (input, level) => new Unnest(input, [level], Literal.True, IsOuter: false)).Where(placement.RowTests);
    }

    private Rel AttachOuter(Rel plan, TableScan table, Seq<Anchor> shared, Seq<Scalar> conjuncts)
    {
        // Within its own ON the table is always there.
        var (placement, levels) = Placement.Below(shared, table, isOuter: true);
        Define(placement, _ => Literal.True);
        var tests = Restate(conjuncts);
        var condition = Scalars.And([.. placement.RowTests, .. tests]);

        if (levels is [])
        {
            // The fields of an object that is not there are missing by themselves.
            Define(placement with { Presence = condition }, column =>
                tests is [] && column.KeyLevel is null && column.Path != table.Table.Path
                && column.Path.Names.StartsWith(table.Table.Path.Names) ? Literal.True : condition);
            return plan;
        }

        var presence = levels[^1].Index.Ref.IsNotNull;
        Define(placement with { Presence = presence }, column => column.Path.Arrays.Count < shared.Count ? presence : Literal.True);
        return new Unnest(plan, levels, condition, IsOuter: true);
    }

    private void Define(Placement placement, Func<ColumnMapping, Scalar> guard)
    {
        _placed.RemoveAll(earlier => ReferenceEquals(earlier.Scan, placement.Scan));
        _placed.Add(placement);
        foreach (var (column, mapping) in placement.Scan.Columns.Zip(placement.Table.Columns))
            _definitions[column] = placement.Read(mapping, guard(mapping));
    }

    private void MayBeAbsent(Rel side)
    {
        var columns = side.OutputSet;
        foreach (var (at, placement) in _placed.Index().Where(entry => columns.Contains(entry.Item.Anchors[0].Value)).ToList())
            _placed[at] = placement with { Presence = Scalars.And(placement.Presence, placement.At(DocumentPath.Id).IsNotNull) };
    }

    /// <summary>The longest run of anchors in the plan whose keys are said to equal the table's.</summary>
    private Seq<Anchor> SharedAnchors(Rel plan, TableScan table, Equalities equalities)
    {
        var columns = plan.OutputSet;
        var related = _placed.FindAll(other => other.Table.Collection == table.Table.Collection
            && other.Anchors.All(anchor => columns.Contains(anchor.Value))
            && (other.Table.Name != table.Table.Name || table.KeyColumn(0) is { Type.IsNullable: false }));

        bool IsEquated(Anchor anchor, int level) => table.KeyColumn(level) is { } key && related.Exists(other =>
            other.Anchors.ElementAtOrDefault(level) == anchor && other.Scan.KeyColumn(level) is { } theirs && equalities.Hold(key, theirs));

        return related
            .Select(other => new Seq<Anchor>([.. other.Anchors[..(other.Table.SharedKeyLevel(table.Table) + 1)].TakeWhile(IsEquated)]))
            .OrderByDescending(anchors => anchors.Count)
            .FirstOrDefault();
    }

    /// <summary>Two copies of one key are equal whenever both of their rows are there.</summary>
    private Seq<Scalar> Restate(Seq<Scalar> conjuncts) =>
    [
        .. conjuncts.SelectMany(test =>
            Equalities.ColumnsOf(test) is var (left, right) && left != right
            && KeyOf(left) is var (ours, anchor) && KeyOf(right) is var (theirs, same) && anchor == same
                ? Scalars.And(ours.Presence, theirs.Presence).Conjuncts
                : [test.Substitute(_definitions)]).Distinct(),
    ];

    private (Placement Owner, Anchor Anchor)? KeyOf(Column column)
    {
        foreach (var placement in _placed)
        {
            foreach (var (level, anchor) in placement.Anchors.Index())
            {
                if (placement.Scan.KeyColumn(level) == column)
                    return (placement, anchor);
            }
        }

        return null;
    }
}
