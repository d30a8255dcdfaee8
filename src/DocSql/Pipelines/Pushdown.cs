using DocSql.Algebra;
using DocSql.Mql;
using DocSql.Optimizer;
using DocSql.Types;

namespace DocSql.Pipelines;

/// <summary>Lowers a plan from its scans upwards, for as long as the server would give the same rows.</summary>
internal sealed class Pushdown(LoweringContext context)
{
    private readonly List<ClientWork> _clientWork = [];

    /// <param name="plan">Optimized, and with the values of its parameters.</param>
    /// <param name="engine">What the server lacks.</param>
    /// <param name="estimates">How large its collections are.</param>
    /// <param name="isCautious">Whether to keep in process all that could stop a pipeline.</param>
    /// <param name="step">Is called now and then, and stops the work by throwing.</param>
    public static SplitPlan Split(Rel plan, EngineProfile engine, Estimates estimates, bool isCautious, Action? step = null)
    {
        if (engine.Lacks("$unionWith"))
            plan = PartialGroups.Everywhere(plan);

        var pushdown = new Pushdown(new(plan, engine, estimates, isCautious) { Step = step });
        var split = pushdown.Split(plan);
        return split.AllNodes.Any(node => node is ServerQuery { IsTooLarge: true })
            ? new(Spooling.Everywhere(plan), [new(plan.GetType().Name, $"a pipeline of over {ServerQuery.MaxMebibytes:D} MiB")])
            : new(split, [.. pushdown._clientWork.Distinct()]);
    }

    private static HashSet<ColumnRef> Everything(Rel plan) => [.. plan.Output.Select(column => column.Ref)];

    private static Rel Close(Rel part, IEnumerable<ColumnRef> needed) =>
        part is Open open ? ServerQuery.Of(open.Pipeline, needed) with { RowIfEmpty = open.RowIfEmpty } : part;

    // Groups are as small as a stream gets, so what is done with them in process is not held against the query.
    private static bool IsSummary(Rel plan) =>
        plan is Aggregate or Values || (plan is Project or Filter or Sort or Limit or Union && plan.Inputs.All(IsSummary));

    // The plain tests go first, so that fewer documents are looked up for.
    private static Rel PlainTestsFirst(Filter filter)
    {
        var (later, plain) = filter.Predicate.Conjuncts.Partition(test => test.HasSubquery || test.CanFail);
        return plain is not [] && filter.Subqueries.Any() ? filter.Input.Where(plain).Where(later) : filter;
    }

    private static Seq<Term> Terms(Project project, Pipeline input) =>
        project.Items.Map(item => new Translator(input).Term(item.Value));

    private Rel Split(Rel plan)
    {
        var needed = plan is Project ? Everything(plan) : [];
        return Close(Visit(plan, needed, isLast: true), needed);
    }

    /// <summary>Gives an open pipeline, or a plan that runs in process over closed ones.</summary>
    private Rel Visit(Rel plan, HashSet<ColumnRef> needed, bool isLast = false)
    {
        if (plan is Open)
            return plan;
        if (plan is Scan scan)
            return new Open(Pipeline.Of(context, scan));
        if (plan is Filter filter)
            plan = PlainTestsFirst(filter);

        var below = plan.Needs(needed);
        return plan switch
        {
            Join join => Lower(join, needed, below),
            Union union => Lower(union, below),
            Recursion when plan.Nodes.Any(node => node is Scan) => Keep(plan, below, "a recursive query"),
            UnaryRel node and not Spool => Visit(node.Input, below) switch
            {
                Open { RowIfEmpty: null } open => Lower(node, open.Pipeline, below, isLast),
                var input => Rest(node with { Input = input }, below, isVisited: true),
            },
            _ => InProcess(plan, below),
        };
    }

    private Rel Lower(UnaryRel node, Pipeline start, HashSet<ColumnRef> below, bool isLast)
    {
        var input = Lookups.ForSubqueries(node, start);
        if (node is Project project)
            return Lower(project, input, isLast);

        if (node is Filter filter)
        {
            var (filtered, left, reason) = FilterLowering.Lower(filter.Predicate.Conjuncts, input);
            return left is [] ? new Open(filtered) : Keep(new Open(filtered).Where(left), below, reason!, isVisited: true);
        }

        var output = node switch
        {
            Unnest unnest => UnnestLowering.Lower(unnest, input),
            Repeat repeat => UnnestLowering.Lower(repeat, input),
            Aggregate aggregate => GroupLowering.Lower(aggregate, input),
            Window window => new WindowLowering(window, input).Lower(),
            Sort sort => SortLowering.Lower(sort, input),
            _ => SortLowering.Lower((Limit)node, input),
        };
        if (context.Obstacle(input, output) is { } obstacle)
            return Keep(node with { Input = new Open(start) }, below, obstacle, isVisited: true);

        return new Open(output)
        {
            RowIfEmpty = node is Aggregate { Keys: [], Calls: var calls }
                ? calls.ToImmutableDictionary(call => call.Column, call => call.Function.Start().Result)
                : null,
        };
    }

    private Rel Lower(Project project, Pipeline input, bool isLast)
    {
        var translator = new Translator(input);
        if (!isLast && project.Items.All(item => context.Obstacle(translator.Term(item.Value).Key) is null))
        {
            var all = project.Items.Aggregate(input, (pipeline, item) => pipeline.With(item.Column, translator.Term(item.Value)));
            return new Open(all.Trimmed(Everything(project)));
        }

        // A bare column is sent as it is stored and read here, so that a stray value costs nothing.
        var items = project.Items.Map(item =>
        {
            var value = item.Value is Decode decode ? decode.Stored : item.Value;
            if (value is not (Call or Subquery))
                return item;
            if (context.Obstacle(translator.Value(value)) is { } obstacle)
            {
                if (!isLast || value.HasSubquery)
                    _clientWork.Add(new(nameof(Project), obstacle));
                return item;
            }

            var computed = new Column(item.Column.Name, value.Type);
            input = input.With(computed, translator.Term(value));
            return item with { Value = item.Value is Decode ? item.Value.WithOperands([computed.Ref]) : computed.Ref };
        });
        var rest = new Project(new Open(input), items);
        return InProcess(rest, rest.Needs([]), isVisited: true);
    }

    private Rel Lower(Join join, HashSet<ColumnRef> needed, HashSet<ColumnRef> below)
    {
        var (left, obstacle) = (Visit(join.Left, below), default(string));
        if (left is Open { RowIfEmpty: null, Pipeline: var near })
        {
            var lowering = new JoinLowering(join, near, below, (plan, start) => TryLower(plan, start, [.. needed, .. below]));
            foreach (var way in lowering.Ways().OfType<Pipeline>())
            {
                if (context.Obstacle(near, way) is not { } fault)
                    return new Open(way);
                obstacle ??= fault;
            }
        }

        var kept = join with { Left = left, Right = Visit(join.Right, below) };
        return kept.Inputs.Any(side => side is Open { RowIfEmpty: null })
            ? Keep(kept, below, obstacle ?? "a join of these inputs in less than quadratic time", isVisited: true)
            : Rest(kept, below, isVisited: true);
    }

    private Rel Lower(Union union, HashSet<ColumnRef> below)
    {
        var isLacking = context.Engine.Lacks("$unionWith");
        var lowered = union.Arms.Map(arm => isLacking ? null : TryLower(arm.Inputs[0], null, arm.Needs([])));
        var obstacle = isLacking ? context.Engine.Without("$unionWith") : "a union with rows that no pipeline gives";
        if (!lowered.Contains(null))
        {
            var arms = lowered.Zip(union.Arms, (input, arm) => (Input: input!, Terms: Terms((Project)arm, input!))).ToList();
            var output = UnionLowering.Lower(union.Columns, [.. arms]);
            if ((obstacle = context.Obstacle(arms[0].Input, output)) is null)
                return new Open(output);
        }

        var kept = union.MapInputs(arm => Visit(arm, below, isLast: true));
        return IsSummary(union) || !union.Nodes.Any(node => node is Scan) ? kept : Keep(kept, below, obstacle, isVisited: true);
    }

    /// <summary>Null unless all of the plan can be one pipeline.</summary>
    private Pipeline? TryLower(Rel plan, (Rel From, Pipeline Pipeline)? start, HashSet<ColumnRef> needed)
    {
        Rel Resume(Rel node) => ReferenceEquals(node, start?.From) ? new Open(start!.Value.Pipeline) : node.MapInputs(Resume);

        var visited = new Pushdown(context).Visit(start is null ? plan : Resume(plan), needed);
        return visited is Open { RowIfEmpty: null } open ? open.Pipeline : null;
    }

    private Rel Keep(Rel node, HashSet<ColumnRef> below, string reason, bool isVisited = false)
    {
        _clientWork.Add(new(node.GetType().Name, reason));
        return InProcess(node, below, isVisited);
    }

    // A recursion matches its columns by position, so its projections must stay.
    private Rel InProcess(Rel node, HashSet<ColumnRef> below, bool isVisited = false) =>
        Spooling.Within(node, Split).MapInputs(input =>
            Close(isVisited ? input : Visit(input, below, isLast: node is Recursion), below));

    // However few the outer rows are, their subqueries are answered from a stream of the server's.
    private Rel Rest(Rel node, HashSet<ColumnRef> below, bool isVisited = false) =>
        node.Subqueries.Any(inner => inner.Plan.AllNodes.Any(part => part is Scan))
            ? Keep(node, below, "a subquery for rows that are already in process", isVisited)
            : InProcess(node, below, isVisited);

    /// <summary>A pipeline that can still take stages, unless it ends in an aggregate without keys.</summary>
    private sealed record Open(Pipeline Pipeline) : Rel
    {
        public ImmutableDictionary<Column, Value>? RowIfEmpty { get; init; }

        public override IEnumerable<Column> Output => Pipeline.Columns.Keys;
    }
}
