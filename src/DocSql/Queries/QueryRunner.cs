using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Execution;
using DocSql.Optimizer;
using DocSql.Pipelines;
using DocSql.Sources.Server;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>Takes an optimized plan the rest of the way, for one execution. No row is read until its result is.</summary>
/// <param name="settings">Those of the connection.</param>
/// <param name="run">The execution.</param>
/// <param name="explanation">Null unless the plans are to be shown.</param>
internal sealed class QueryRunner(Settings settings, Run run, Explanation? explanation = null)
{
    private static readonly IReadOnlyDictionary<string, CollectionSize> NoSizes =
        ImmutableDictionary<string, CollectionSize>.Empty;

    public static Estimates NoEstimates { get; } = new(NoSizes, isServer: true);

    // Such a plan runs even under a plain EXPLAIN, and so must be permitted.
    private bool IsForConstant { get; init; }

    public Run Run => run;

    public Result Constant(Values rows, Seq<ResultColumn>? columns = null) =>
        new(columns ?? rows.Columns.Map(column => new ResultColumn(column.Name, column.Type)), run, rows);

    public async ValueTask<Result> StartAsync(
        PreparedQuery query, Seq<ResultColumn> columns, Func<Parameter, Value> valueOf, bool async)
    {
        Rel Filled() => query.HasParameters ? Planner.Fill(query.Plan, valueOf) : query.Plan;

        if (query.Latest is { } latest && latest.Sizes.SequenceEqual(await SizesAsync(query, async).ConfigureAwait(false)))
            return Start(latest, columns);
        if (KeyedOf(query) is { } keyed && keyed.Plan.For(valueOf) is { } split)
            return Start(split, keyed.Compiled, columns, () => Cautious(AsItIs(Filled())));

        var (arrangement, holdsData) =
            query.DependsOnData ? await ArrangeAsync(Filled(), async).ConfigureAwait(false) : (AsItIs(Filled()), false);
        query.Latest = query.HasParameters || holdsData ? null : arrangement;
        return Start(arrangement, columns);
    }

    public Explanation NewExplanation(bool analyze) => new((run.Source as ServerSource)?.Engine, analyze);

    /// <summary>Subqueries that stand for constants run even without ANALYZE, since the pipelines hold their values.</summary>
    public async ValueTask<Result> ExplainAsync(
        PreparedQuery query, Explanation shown, Func<Parameter, Value> valueOf, bool async)
    {
        var result = await new QueryRunner(settings, run, shown).StartAsync(query, [], valueOf, async).ConfigureAwait(false);
        try
        {
            while (shown.IsAnalyzed && await result.ReadAsync(async).ConfigureAwait(false))
            {
            }
        }
        finally
        {
            await result.CloseAsync(async).ConfigureAwait(false);
        }

        return Constant(shown.Rows);
    }

    public async ValueTask<Dictionary<string, CollectionSize>> SizesAsync(Rel plan, bool async)
    {
        Dictionary<string, CollectionSize> sizes = [];
        var scans = plan.AllNodes.OfType<Scan>().ToList();
        if (scans is [] || (scans is [_] && !plan.AllNodes.Any(node => node is Join)))
            return sizes;

        foreach (var collection in scans.Select(scan => scan.Collection).Distinct())
        {
            var size = run.Watch.WaitAsync(stop => run.Source.SizeAsync(collection, async, stop));
            sizes[collection] = await size.ConfigureAwait(false);
        }

        return sizes;
    }

    public SplitPlan Split(Rel plan, Estimates estimates, bool isCautious)
    {
        run.Watch.Step();
        return run.Source is ServerSource server
            ? Pushdown.Split(plan, server.Engine, estimates, isCautious, run.Watch.Step)
            : new(Spooling.Everywhere(plan), []);
    }

    private KeyedArrangement? KeyedOf(PreparedQuery query) =>
        query is { HasParameters: true, DependsOnData: false } && run.Source is ServerSource server
            ? (query.Keyed ??= new(KeyedPlan.Of(query.Plan, server.Engine, NoEstimates) is { } plan ? new(plan) : null)).Value
            : null;

    private Arrangement AsItIs(Rel plan) => new(NoSizes, plan, Split(plan, NoEstimates, isCautious: false));

    private async ValueTask<IReadOnlyDictionary<string, CollectionSize>> SizesAsync(PreparedQuery query, bool async) =>
        query.DependsOnData ? await SizesAsync(query.Plan, async).ConfigureAwait(false) : NoSizes;

    /// <summary>Also tells whether values were read to go into the plan.</summary>
    private async ValueTask<(Arrangement, bool HoldsData)> ArrangeAsync(Rel plan, bool async)
    {
        var holdsData = false;
        var settled = await new Constants(ReadAsync, run.Source is ServerSource).SettleAsync(plan).ConfigureAwait(false);
        var sizes = await SizesAsync(settled, async).ConfigureAwait(false);
        var estimates = new Estimates(sizes, run.Source is ServerSource);
        var arranged = Planner.Arrange(settled, estimates);

        // A second run does without early groups: what stopped the first may lie in rows that the join drops.
        var early = estimates.IsServer ? new EarlyGroups(estimates).Apply(arranged) : arranged;
        var split = Split(early, estimates, isCautious: false);

        // In process, early groups would fail for such rows with no second run to follow.
        if (split.ClientWork is not [] && early != arranged)
            split = Split(arranged, estimates, isCautious: false);
        return (new(sizes, arranged, split), holdsData);

        async ValueTask<List<Value[]>> ReadAsync(Rel part)
        {
            holdsData = true;
            var runner = new QueryRunner(settings, run, explanation) { IsForConstant = true };
            var (arrangement, _) = await runner.ArrangeAsync(Planner.Rewrite(part), async).ConfigureAwait(false);
            return await runner.Start(arrangement, []).ReadAllAsync(async).ConfigureAwait(false);
        }
    }

    private SplitPlan Cautious(Arrangement stopped) => Split(stopped.Plan, new(stopped.Sizes, isServer: true), isCautious: true);

    private Result Start(Arrangement arrangement, Seq<ResultColumn> columns) =>
        Start(arrangement.Split, arrangement.Compiled, columns, () => Cautious(arrangement));

    private Result Start(SplitPlan split, PlainRows? compiled, Seq<ResultColumn> columns, Func<SplitPlan> splitCautiously)
    {
        var section = explanation?.Add(split);
        if (IsForConstant || explanation is null or { IsAnalyzed: true })
            Permit(split.ClientWork);
        return new(columns, run, split.Plan, section?.Meter, compiled) { Retreat = split.CanRaise ? Retreat : null };

        Rel Retreat(DocSqlException stop)
        {
            if (settings.ClientEvaluation == ClientEvaluation.Refuse)
            {
                throw new DocSqlException(
                    stop.SqlState, $"{stop.Message} Connect with Client Evaluation=Allow to have it handled in process.");
            }

            var cautious = splitCautiously();
            Permit(cautious.ClientWork);
            section?.Replace(cautious);
            return cautious.Plan;
        }
    }

    public void Permit(Seq<ClientWork> work)
    {
        foreach (var (step, reason) in settings.ClientEvaluation == ClientEvaluation.Allow ? [] : work)
        {
            var fact = $"The server cannot take {reason}";
            if (settings.ClientEvaluation == ClientEvaluation.Refuse)
            {
                throw new DocSqlException(
                    SqlStates.NotSupported, $"{fact}. Reword the query, or connect with Client Evaluation=Allow.");
            }

            run.Notify(new($"{fact}, so the {step} step runs in process. EXPLAIN shows the plan."));
        }
    }
}
