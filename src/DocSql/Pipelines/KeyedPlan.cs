using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Mql;
using DocSql.Optimizer;
using DocSql.Types;

namespace DocSql.Pipelines;

/// <summary>
/// A plan whose parameters only choose documents, as in <c>WHERE code = @code</c>. All but those tests is lowered once,
/// since lowering takes as long as a server does to find a document by its index.
/// </summary>
internal sealed class KeyedPlan
{
    private readonly Seq<Scalar> _tests;
    private readonly Pipeline _documents;
    private readonly ServerQuery _query;
    private readonly KeyTemplate? _template;

    private KeyedPlan(SplitPlan rest, Seq<Scalar> tests, Pipeline documents)
    {
        (Rest, _tests, _documents, _query) = (rest, tests, documents, rest.Plan.Nodes.OfType<ServerQuery>().Single());
        _template = KeyTemplate.Of(tests, documents, Choosing);
    }

    /// <summary>The plan without those tests.</summary>
    public SplitPlan Rest { get; }

    /// <summary>Null for a plan of any other shape.</summary>
    public static KeyedPlan? Of(Rel plan, EngineProfile engine, Estimates estimates)
    {
        // How a sort by _id is lowered depends on whether a filter comes first.
        if (plan.Nodes.ToList() is not [.., Filter filter, Scan scan] nodes || !nodes[..^1].All(node => node is UnaryRel)
            || nodes.Exists(node => node is Sort { Keys: [{ Value: Decode key }, ..] } && key.Column.Path == DocumentPath.Id))
        {
            return null;
        }

        var (tests, others) = filter.Predicate.Conjuncts.Partition(test => test.Descendants.Any(part => part is Parameter));
        Rel Without(Rel node) => ReferenceEquals(node, filter) ? scan.Where(others) : node.MapInputs(Without);

        if (Without(plan) is not { OuterValues: [] } rest)
            return null;

        var split = Pushdown.Split(rest, engine, estimates, isCautious: false);
        return split.Plan.Nodes.Last() is ServerQuery
            ? new(split, tests, Pipeline.Of(new(plan, engine, estimates, isCautious: false), scan))
            : null;
    }

    /// <summary>Null when plain conditions cannot say the tests for these values.</summary>
    public SplitPlan? For(Func<Parameter, Value> valueOf)
    {
        if ((_template?.For(valueOf) ?? Lower(valueOf)) is not { IsTooLarge: false } query)
            return null;

        Rel With(Rel node) => node is ServerQuery ? query : node.MapInputs(With);
        return Rest with { Plan = With(Rest.Plan) };
    }

    private ServerQuery? Lower(Func<Parameter, Value> valueOf)
    {
        var builder = new MatchBuilder(_documents);
        var conditions = _tests.Map(test => builder.Exact(Simplifier.Simplify(test.Filled(valueOf))));
        return conditions.Contains(null) ? null : Choosing(conditions.Map(condition => condition!));
    }

    private ServerQuery Choosing(Seq<Match> conditions) => _query.Choosing(conditions, _documents.Context.Engine);
}
