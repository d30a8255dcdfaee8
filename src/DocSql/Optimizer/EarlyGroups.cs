using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>
/// Groups the rows that are summed up before they are joined, by all that the rest of the query asks of them. The orders of a
/// customer then cost one lookup. A group is repeated for each match as its rows would be, so no key need be unique.
/// </summary>
internal sealed class EarlyGroups(Estimates estimates)
{
    private const double LeastRowsForEachPartner = 2;

    public Rel Apply(Rel plan) => plan.MapInputs(Apply) switch
    {
        // What can fail must not be computed for rows that the join drops.
        Aggregate groups when groups.Calls.All(call => call is { IsMergeable: true, Argument.CanFail: false })
            && !groups.Nodes.Any(node => node.Subqueries.Any()) =>
            Split(groups) ?? Split(groups with { Input = Turned(groups.Input) }) ?? groups,
        var other => other,
    };

    // Equal values of the other types can still be told apart, as 1.0 from 1.00 or 0 from -0.
    private static bool CanBeKey(Scalar value) =>
        value is { CanFail: false, Type.Base: not (BaseType.Double or BaseType.Decimal or BaseType.Mixed or BaseType.Stored) };

    private static Aggregate? Below(Aggregate groups, Rel side)
    {
        var own = side.OutputSet;
        OrderedDictionary<Scalar, Definition> keys = [];
        Scalar AsKey(Scalar value)
        {
            keys.TryAdd(value, Definition.Of(PlanText.Describe(value), value));
            return CanBeKey(value) ? keys[value].Column.Ref : value;
        }

        Rel Above(Rel node) => ReferenceEquals(node, side) ? node : node.MapInputs(Above)
            .MapScalars(scalar => scalar.Replace(part => part.References.Any() && part.UsesOnly(own) ? AsKey(part) : null));

        var above = (Aggregate)Above(groups with { Calls = [] });
        if (keys.Count == 0 || !keys.Keys.All(CanBeKey) || !groups.Calls.All(call => call.Argument.UsesOnly(own)))
            return null;

        var parts = groups.Calls.Map(call => call with { Column = new(call.Column.Name, call.Column.Type) });
        Rel Grouped(Rel node) =>
            ReferenceEquals(node, side) ? new Aggregate(side, [.. keys.Values], parts) : node.MapInputs(Grouped);

        return above with
        {
            Input = Grouped(above.Input),
            Calls = [.. groups.Calls.Zip(parts, (call, part) => call.MergedFrom(part.Column))],
        };
    }

    private Aggregate? Split(Aggregate groups) =>
        Candidates(groups.Input).Select(side => Below(groups, side)).FirstOrDefault(split => split is not null);

    // Looking up the orders of every customer reads all the orders too, so the join may as well start from them.
    private Rel Turned(Rel rows) => rows switch
    {
        Join { Kind: JoinKind.Inner, Left: Scan } join when LookupOf(join) is { Value: Decode { Column.KeyLevel: 0 } } =>
            join with { Left = join.Right, Right = join.Left },
        Join join => join with { Left = Turned(join.Left) },
        Filter filter => filter with { Input = Turned(filter.Input) },
        _ => rows,
    };

    private FarSide? LookupOf(Join join) => FarSide.Of(join.Right, join.Condition.Conjuncts, join.Left.OutputSet, estimates);

    // Not a side that an outer join may leave out, and not one of which an index would find only the rows that match.
    private IEnumerable<Rel> Candidates(Rel rows)
    {
        while (rows is Filter filter)
            rows = filter.Input;
        if (rows is not Join { Kind: not JoinKind.Full } join)
            yield break;

        foreach (var deeper in Candidates(join.Left))
            yield return deeper;
        if (Outnumbers(join.Left, join.Right))
            yield return join.Left;
        if (join.Kind == JoinKind.Inner && LookupOf(join) is not { IsIndexed: true } && Outnumbers(join.Right, join.Left))
            yield return join.Right;
    }

    private bool Outnumbers(Rel side, Rel other) => estimates.AtWorst(side) >= LeastRowsForEachPartner * estimates.AtWorst(other);
}
