using System.Diagnostics;
using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Execution;
using DocSql.Pipelines;
using DocSql.Sources.Server;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>Plans one statement for one execution. Nothing is read until its result is.</summary>
internal sealed class StatementRunner(Settings settings, Run run, IReadOnlyDictionary<string, Argument> arguments)
{
    private readonly Value _now = Value.Of(Instants.Of(DateTime.UtcNow));

    public Result Start(CachedStatement statement, BindingContext context) => statement.Script.Statement switch
    {
        Query query => Select(statement.Prepare(query, context)),
        Explain explain => Explain(statement.Prepare(explain.Query, context)),
        ShowTables => Listings.Tables(context.Mapping).Start(run),
        ShowColumns show => Listings.Columns(context.Table(show.Table)).Start(run),
        _ => throw new UnreachableException(),
    };

    private Result Select(PreparedQuery query)
    {
        var plan = query.With(ValueOf);
        if (run.Source is not ServerSource)
            return new(query.Columns, run, plan);

        var split = query.Split(plan);
        Permit(split.ClientWork);
        return new(query.Columns, run, split.Plan) { Retreat = split.CanRaise ? stop => Retreat(plan, stop) : null };
    }

    private Result Explain(PreparedQuery query)
    {
        var plan = query.With(ValueOf);
        return Listings.Plan(run.Source is ServerSource ? query.Split(plan) : new(plan, [])).Start(run);
    }

    private Rel Retreat(Rel plan, DocSqlException stop)
    {
        if (settings.ClientEvaluation == ClientEvaluation.Refuse)
            throw new DocSqlException(stop.SqlState, $"{stop.Message} Connect with Client Evaluation=Allow to have it handled in process.");

        var split = Pushdown.Split(plan, isCautious: true);
        Permit(split.ClientWork);
        return split.Plan;
    }

    private void Permit(Seq<ClientWork> work)
    {
        foreach (var (step, reason) in settings.ClientEvaluation == ClientEvaluation.Allow ? [] : work)
        {
            var fact = $"The server cannot take {reason}";
            if (settings.ClientEvaluation == ClientEvaluation.Refuse)
                throw new DocSqlException(SqlStates.NotSupported, $"{fact}. Reword the query, or connect with Client Evaluation=Allow.");
            run.Notify($"{fact}, so a {step} step runs in process. EXPLAIN shows the plan.");
        }
    }

    private Value ValueOf(Parameter parameter) => parameter == Parameter.Now ? _now : arguments[parameter.Name].Value;
}
