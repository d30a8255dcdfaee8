using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>
/// Lifts projections to the top of a plan, and merges them there. Derived tables and views then leave no trace,
/// and ten layers of them give the plan that none would.
/// </summary>
internal static class Flattening
{
    // A formula that each layer uses twice would double with each.
    private const int MaxCalls = 200;

    public static Rel Apply(Rel plan)
    {
        var flatBelow = plan.MapInputs(Apply).MapSubqueries(inner => inner with { Plan = Apply(inner.Plan) });
        return flatBelow switch
        {
            UnaryRel { Input: Project below } node when IsSmall(below) => Lift(node, below),
            Join join => Lift(join),
            _ => flatBelow,
        };
    }

    private static bool IsSmall(Project project) =>
        project.Items.All(item => item.Value.Descendants.OfType<Call>().Take(MaxCalls).Count() < MaxCalls);

    private static IEnumerable<Definition> ResultsOf(Window window) =>
        window.Calls.Select(call => new Definition(call.Column, call.Column.Ref));

    private static Rel Inline(Rel node, Seq<Definition> items)
    {
        var values = items.ToDictionary(item => item.Column, item => item.Value);
        return node.MapScalars(scalar => scalar.Substitute(values));
    }

    private static Rel Lift(UnaryRel node, Project below)
    {
        var inlined = Inline(node with { Input = below.Input }, below.Items);
        return node switch
        {
            Project or Aggregate => inlined,
            Window window => new Project(inlined, [.. below.Items, .. ResultsOf(window)]),
            _ => below with { Input = inlined },
        };
    }

    private static Rel Lift(Join join)
    {
        var (left, right) = (Liftable(join.Left, join.Kind == JoinKind.Full), Liftable(join.Right, join.Kind != JoinKind.Inner));
        if (left is null && right is null)
            return join;

        Seq<Definition> Above(Project? lifted, Rel side, bool mayBeAbsent) => (lifted ?? side.Keeping(side.Output)).Items
            .Map(item => mayBeAbsent ? item with { Value = item.Value.MadeNullable } : item);

        var bare = join with { Left = left?.Input ?? join.Left, Right = right?.Input ?? join.Right };
        return new Project(
            Inline(bare, [.. left?.Items ?? [], .. right?.Items ?? []]),
            [.. Above(left, join.Left, join.Kind == JoinKind.Full), .. Above(right, join.Right, join.Kind != JoinKind.Inner)]);
    }

    private static Project? Liftable(Rel side, bool mayBeAbsent) =>
        side is Project project && IsSmall(project) && (!mayBeAbsent || IsNullWithoutInput(project)) ? project : null;

    // Above an outer join a value must become NULL with the columns that it is made of, which a constant does not.
    private static bool IsNullWithoutInput(Project project)
    {
        var columns = project.Input.OutputSet;
        return project.Items.All(item => item.Value.IsNullWithout(columns));
    }
}
