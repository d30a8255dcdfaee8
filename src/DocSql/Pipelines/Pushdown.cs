using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Pipelines;

/// <summary>Work that stays in process though it handles a stream of the server's rows, and why.</summary>
internal sealed record ClientWork(string Step, string Reason);

/// <summary>A plan whose largest parts that a server can run have become <see cref="ServerQuery"/> nodes.</summary>
internal sealed record SplitPlan(Rel Plan, Seq<ClientWork> ClientWork)
{
    public bool CanRaise { get; } = Plan.Nodes.Any(node => node is ServerQuery { CanRaise: true });
}

/// <summary>Lowers a plan from its scans upwards, for as long as the server would give the same rows.</summary>
internal sealed class Pushdown
{
    private readonly LoweringContext _context;
    private readonly List<ClientWork> _clientWork = [];

    private Pushdown(LoweringContext context) => _context = context;

    /// <param name="plan">Optimized, and with the values of its parameters.</param>
    /// <param name="isCautious">Whether to keep in process all that could stop a pipeline.</param>
    public static SplitPlan Split(Rel plan, bool isCautious)
    {
        var pushdown = new Pushdown(new(plan, isCautious));
        var split = pushdown.Finish(pushdown.Visit(plan), plan.Output.Select(column => column.Ref));
        return new(split, [.. pushdown._clientWork]);
    }

    private Rel Visit(Rel plan) => plan.MapInputs(Visit) switch
    {
        Scan scan => new Open(Pipeline.Of(scan)),
        Project { Input: Open input } project => Lower(project, input),
        Filter { Input: Open { RowIfEmpty: null } input } filter => Lower(filter, input.Pipeline),
        UnaryRel { Input: Open { RowIfEmpty: null } input } node => Lower(node, input.Pipeline),
        Join join when join.Nodes.Any(node => node is Open) => Keep(join, "a join that is not on the key of one collection"),
        var other => other,
    };

    private Rel Lower(UnaryRel node, Pipeline input)
    {
        var output = node switch
        {
            Unnest unnest => new UnnestLowering(_context, unnest).Lower(input),
            Aggregate aggregate => new GroupLowering(_context, aggregate, input).Lower(),
            Sort sort => SortLowering.Lower(_context, sort, input),
            Limit limit => Lower(limit, input),
            _ => null,
        };
        if (output is null)
            return Keep(node, "a step that no pipeline stage does");

        var added = output.Stages.Skip(input.Stages.Count - 1).SelectMany(stage => stage.Expressions);
        if (_context.Obstacle(added.Concat(output.Columns.Values.Select(term => term.Key))) is { } obstacle)
            return Keep(node, obstacle);

        return new Open(output)
        {
            RowIfEmpty = node is Aggregate { Keys: [], Calls: var calls }
                ? calls.ToImmutableDictionary(call => call.Column, call => call.Function.Start().Result)
                : null,
        };
    }

    private static Pipeline Lower(Limit limit, Pipeline input)
    {
        var skipped = limit.Skip > 0 ? input.Then(new CountStage("$skip", limit.Skip)) : input;
        return (limit.Take is { } count ? skipped.Then(new CountStage("$limit", count)) : skipped).WithoutOrigins();
    }

    private Rel Lower(Filter filter, Pipeline input)
    {
        var (output, left, obstacle) = FilterLowering.Lower(_context, filter, input);
        return left is [] ? new Open(output) : Keep(new Open(output).Where(left), obstacle!);
    }

    // A bare column is sent as it is stored and read here, so that a stray value costs nothing.
    private Project Lower(Project project, Open input)
    {
        var (pipeline, translator) = (input.Pipeline, new Translator(input.Pipeline));
        var items = project.Items.Map(item =>
        {
            var value = item.Value is Decode decode ? decode.Stored : item.Value;
            if (value is not Call || input.RowIfEmpty is not null || _context.Obstacle(translator.Value(value)) is not null)
                return item;

            var computed = new Column(item.Column.Name, value.Type);
            pipeline = pipeline.With(computed, translator.Term(value));
            return item with { Value = item.Value is Decode ? item.Value.WithOperands([computed.Ref]) : computed.Ref };
        });
        return new(input with { Pipeline = pipeline }, items);
    }

    private Rel Keep(Rel node, string reason)
    {
        _clientWork.Add(new(node.GetType().Name, reason));
        return node;
    }

    private Rel Finish(Rel plan, IEnumerable<ColumnRef> needed) => plan is Open open
        ? ServerQuery.Of(_context, open.Pipeline, needed) with { RowIfEmpty = open.RowIfEmpty }
        : plan.MapInputs(input => Finish(input, plan.Needs(needed)));

    /// <summary>A pipeline that can still take stages, unless it ends in an aggregate without keys.</summary>
    private sealed record Open(Pipeline Pipeline) : Rel
    {
        public ImmutableDictionary<Column, Value>? RowIfEmpty { get; init; }

        public override IEnumerable<Column> Output => Pipeline.Columns.Keys;
    }
}
