using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>
/// Turns tables into scans of documents. A key join is not a join: a table whose key equals that of one already in the plan,
/// or in an enclosing query, is read from the same document by unnesting the arrays that they do not share.
/// </summary>
internal sealed class KeyJoins
{
    private readonly Dictionary<Column, Scalar> _definitions = [];
    private readonly List<Placement> _placed = [];

    // For each document that an outer join may leave out, the test that it is there.
    private readonly Dictionary<Column, Scalar> _doubtful = [];
    private ImmutableHashSet<Column> _outer = [];

    private KeyJoins()
    {
    }

    public static Rel Expand(Rel plan) => new KeyJoins().Visit(plan);

    private Rel Visit(Rel plan) => plan switch
    {
        TableScan or Filter or Join { Kind: JoinKind.Inner } => VisitInner(JoinRegion.Of(plan)),
        Join join => VisitOuter(join),
        Union => plan.MapInputs(VisitAnew),
        _ => Resolve(plan.MapInputs(Visit)),
    };

    // ANY, a row's IN and grouping sets use the same tables under several conditions. Where one use put them binds no other.
    private Rel VisitAnew(Rel plan)
    {
        var tables = plan.AllNodes.OfType<TableScan>().ToList();
        _placed.RemoveAll(earlier => tables.Exists(table => ReferenceEquals(table, earlier.Scan)));
        return Visit(plan);
    }

    private Rel VisitInner(JoinRegion region)
    {
        var equalities = new Equalities(region.Conjuncts);
        var waiting = region.Inputs.OfType<TableScan>().ToList();

        // The first group is the enclosing query's row. It is dropped again unless a table is found in that.
        List<Rel> groups = [Values.OneRow, .. region.Inputs.Where(input => input is not TableScan).Select(Visit)];
        while (waiting is not [])
        {
            var visible = groups.Select((plan, at) => at == 0 ? [.. plan.Output, .. _outer] : plan.OutputSet).ToList();
            var (table, group, shared) = waiting
                .SelectMany(next => visible.Select((columns, at) => (next, at, shared: SharedAnchors(columns, next, equalities))))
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

        Seq<Rel> inputs = [.. groups.Skip(groups is [Values, _, ..] ? 1 : 0)];
        return new JoinRegion(inputs, Restate(region.Conjuncts, inputs)).Build();
    }

    private Rel VisitOuter(Join join)
    {
        var left = Visit(join.Left);
        if (join.Kind == JoinKind.Left && JoinRegion.Of(join.Right) is { Inputs: [TableScan table], Conjuncts: var filters }
            && SharedAnchors([.. left.Output, .. _outer], table, new(join.Condition.Conjuncts)) is not [] and var shared)
        {
            return AttachOuter(left, table, shared, [.. filters, .. join.Condition.Conjuncts]);
        }

        var right = Visit(join.Right);
        var general = join with { Left = left, Right = right, Condition = Resolve(join.Condition, [left, right]) };
        MayBeAbsent(join.Kind == JoinKind.Full ? general : right);
        return general;
    }

    private Rel AttachInner(Rel plan, TableScan table, Seq<Anchor> shared)
    {
        var (placement, levels) = Placement.Below(shared, table, isOuter: false);
        Define(levels is [] ? placement with { Presence = PresenceOf(shared) } : placement);
        var unnested = levels.Aggregate(plan, (input, level) => new Unnest(input, [level], Literal.True, IsOuter: false));
        return unnested.Where(placement.RowTests);
    }

    private Rel AttachOuter(Rel plan, TableScan table, Seq<Anchor> shared, Seq<Scalar> conjuncts)
    {
        // Within its own ON the table is there whenever what it is read from is.
        var (placement, levels) = Placement.Below(shared, table, isOuter: true);
        Define(levels is [] ? placement with { Presence = PresenceOf(shared) } : placement);
        var unnest = new Unnest(plan, levels, Literal.True, IsOuter: true);
        var tests = Restate(conjuncts, [unnest]);
        var condition = Scalars.And([.. placement.RowTests, .. tests]);
        if (levels is [])
        {
            var path = table.Table.Path;
            bool IsInside(ColumnMapping column) =>
                column.KeyLevel is null && column.Path != path && column.Path.Names.StartsWith(path.Names);
            Scalar GuardOf(ColumnMapping column) => tests is [] && IsInside(column) ? Literal.True : condition;

            Define(placement with { Presence = condition, Guard = GuardOf });
            return plan;
        }

        var presence = levels[^1].Index.Ref.IsNotNull;
        bool IsShared(ColumnMapping column) => column.Path.Arrays.Count < shared.Count;

        Define(placement with { Presence = presence, Guard = column => IsShared(column) ? presence : Literal.True });
        return unnest with { Condition = condition };
    }

    // The tests of a table may run before the one that says that its row is there, and must not fail for want of a key.
    private Scalar PresenceOf(Seq<Anchor> shared) => (shared[^1].Index, _doubtful.GetValueOrDefault(shared[0].Value)) switch
    {
        (null, var isThere) => isThere ?? Literal.True,
        ({ Type.IsNullable: false }, null) => Literal.True,
        var (index, _) => index.Ref.MadeNullable.IsNotNull,
    };

    private void Define(Placement placement)
    {
        _placed.RemoveAll(earlier => ReferenceEquals(earlier.Scan, placement.Scan));
        _placed.Add(placement);
        foreach (var (column, mapping) in placement.Scan.Columns.Zip(placement.Table.Columns))
            _definitions[column] = placement.Read(mapping);
    }

    // A view may have no _id to tell by.
    private void MayBeAbsent(Rel side)
    {
        var columns = side.OutputSet;
        foreach (var placement in _placed.FindAll(placement => columns.Contains(placement.Anchors[0].Value)))
        {
            var document = placement.Scan.KeyColumn(0) is { Type.IsNullable: false } ? DocumentPath.Id : DocumentPath.Root;
            var (presence, guard) = (placement.Presence.MadeNullable, placement.Guard);
            var isThere = _doubtful[placement.Anchors[0].Value] = placement.At(document).IsNotNull;
            Define(placement with
            {
                Presence = Scalars.And(isThere, presence),
                Guard = column => guard(column).MadeNullable,
            });
        }
    }

    /// <summary>The longest run of visible anchors whose keys are said to equal the table's.</summary>
    private Seq<Anchor> SharedAnchors(HashSet<Column> visible, TableScan table, Equalities equalities)
    {
        var related = _placed.FindAll(other => other.Table.Collection == table.Table.Collection
            && other.Anchors.All(anchor => visible.Contains(anchor.Value))
            && (other.Table.Name != table.Table.Name || table.KeyColumn(0) is { Type.IsNullable: false }));

        bool IsEquated(Anchor anchor, int level) => table.KeyColumn(level) is { } key && related.Exists(other =>
            other.Anchors.ElementAtOrDefault(level) == anchor
            && other.Scan.KeyColumn(level) is { } theirs
            && equalities.Hold(key, theirs));

        return related
            .Select(other => other.Anchors[..(other.Table.SharedKeyLevel(table.Table) + 1)])
            .Select(common => new Seq<Anchor>([.. common.TakeWhile(IsEquated)]))
            .OrderByDescending(anchors => anchors.Count)
            .FirstOrDefault();
    }

    /// <summary>Two copies of one key are equal whenever both of their rows are there.</summary>
    private Seq<Scalar> Restate(Seq<Scalar> conjuncts, Seq<Rel> inputs) =>
    [
        .. conjuncts.SelectMany(test =>
            Equalities.ColumnsOf(test) is var (left, right) && left != right
            && KeyOf(left) is var (ours, anchor) && KeyOf(right) is var (theirs, same) && anchor == same
                ? Scalars.And(ours.Presence, theirs.Presence).Conjuncts
                : [Resolve(test, inputs)]).Distinct(),
    ];

    private Rel Resolve(Rel node) => node.MapScalars(scalar => Resolve(scalar, node.Inputs));

    /// <summary>Puts stored fields in the place of the tables' columns.</summary>
    private Scalar Resolve(Scalar scalar, Seq<Rel> inputs) => scalar.Replace(node =>
    {
        if (node is Subquery { Kind: SubqueryKind.In, Type.IsNullable: false } list && SeeksOwnKey(list))
            return Resolve(list.AsExists, inputs);
        if (node is not Subquery inner)
            return node is ColumnRef { Fields: [] } reference ? _definitions.GetValueOrDefault(reference.Column) : null;

        var (argument, enclosing) = (Resolve(inner.Argument, inputs), _outer);
        _outer = _outer.Union(inputs.SelectMany(input => input.Output));
        var plan = VisitAnew(inner.Plan);
        _outer = enclosing;
        return inner with { Argument = argument, Plan = plan };
    });

    // As in: WHERE orders__id IN (SELECT orders__id FROM orders_items WHERE …), which asks about the document's own array.
    private bool SeeksOwnKey(Subquery list) => list.Plan is Project { Input: var rows, Items: [var item] }
        && JoinRegion.Of(rows).Inputs is [TableScan table]
        && Equalities.ColumnsOf(Forms.Equal.Of(item.Value, list.Argument)) is var (inner, outer)
        && table.KeyColumn(0) == inner
        && KeyOf(outer) is ({ Table: var other }, { Index: null })
        && other.Collection == table.Table.Collection;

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
