using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Execution;
using DocSql.Optimizer;
using DocSql.Pipelines;
using DocSql.Sources.Server;
using DocSql.Types;

namespace DocSql.Queries.Anonymizing;

/// <summary>Runs plans over personal rows so that neither the plan, a notice nor an error depends on what is stored.</summary>
internal sealed class PersonalReader(QueryRunner runner, Run run, bool async)
{
    /// <summary>The message of a server or of a broken file may quote a value, or say where one is.</summary>
    public static async ValueTask<T> QuietlyAsync<T>(Func<ValueTask<T>> read)
    {
        try
        {
            return await read().ConfigureAwait(false);
        }
        catch (DocSqlException error) when (error.SqlState is not
            (SqlStates.Cancelled or SqlStates.OutOfMemory or SqlStates.UnableToConnect or SqlStates.LoginFailed))
        {
            throw new DocSqlException(
                error.IsTransient ? error.SqlState : SqlStates.ServerFailure,
                "The personal data could not be read. Access=Anonymized does not tell why; a query with Access=Full does.");
        }
    }

    /// <summary>As if every personal collection had the same size: the choice of a join would tell of the true one.</summary>
    public async ValueTask<(Rel Plan, SplitPlan Split)> PlanAsync(Rel plan)
    {
        var optimized = Planner.Optimize(plan, keysAreUnique: run.Source is ServerSource);
        var sizes = await QuietlyAsync(() => runner.SizesAsync(optimized, async)).ConfigureAwait(false);
        foreach (var table in plan.Nodes.OfType<TableScan>().Select(scan => scan.Table).Where(table => table.UserId is not null))
        {
            if (sizes.TryGetValue(table.Collection, out var size))
                sizes[table.Collection] = size with { Documents = CollectionSize.Unknown.Documents };
        }

        var estimates = new Estimates(sizes, run.Source is ServerSource);
        var arranged = Planner.Arrange(optimized, estimates);
        return (arranged, runner.Split(arranged, estimates, isCautious: false));
    }

    public async ValueTask<List<Value[]>> ReadAsync(Rel plan) =>
        await ReadAsync(await PlanAsync(plan).ConfigureAwait(false)).ConfigureAwait(false);

    /// <summary>No value is known to stop such a pipeline. If one does, all is done again in process, without a word.</summary>
    public ValueTask<List<Value[]>> ReadAsync((Rel Plan, SplitPlan Split) planned) => QuietlyAsync(async () =>
    {
        try
        {
            return await new Result([], run, planned.Split.Plan).ReadAllAsync(async).ConfigureAwait(false);
        }
        catch (DocSqlException stop) when (stop.StoppedPipeline)
        {
            return await new Result([], run, Spooling.Everywhere(planned.Plan)).ReadAllAsync(async).ConfigureAwait(false);
        }
    });
}
