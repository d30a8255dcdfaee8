using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Privacy.Rewriting;
using DocSql.Queries.Anonymizing;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>Runs the statements of a batch, up to each one that gives a result.</summary>
internal sealed class BatchRun
{
    private readonly PreparedBatch _prepared;
    private readonly IReadOnlyDictionary<string, Argument> _arguments;
    private readonly QueryRunner _runner;
    private readonly Dictionary<string, Value> _variables = [];
    private readonly Stack<BoundStatement> _pending;
    private readonly Value _now = Value.Of(Instants.Of(DateTime.UtcNow));

    public BatchRun(PreparedBatch prepared, IReadOnlyDictionary<string, Argument> arguments, QueryRunner runner) =>
        (_prepared, _arguments, _runner, _pending) = (prepared, arguments, runner, new(prepared.Batch.Statements.Reverse()));

    /// <summary>
    /// Whether to leave out what is sensitive. No result that was let through can depend on it, but computing it could fail,
    /// and the failure would tell of the value.
    /// </summary>
    public bool SkipsSensitive { get; init; }

    /// <summary>Null unless the access is Anonymized.</summary>
    public AnonymizingRunner? Anonymizing { get; init; }

    /// <summary>As its text names them.</summary>
    public Seq<Syntax.Name> Tables { get; init; }

    public BoundBatch Batch => _prepared.Batch;

    /// <summary>Those of the first result that is written, found without running anything. Null when there is none.</summary>
    public Seq<ResultColumn>? FirstColumns => ColumnsOf(Batch.Statements);

    public bool HasOutputs => _prepared.Batch.Outputs is not [];

    /// <summary>Null when there are no more results. The parameters that were assigned have their values then.</summary>
    /// <param name="columnsOnly">Whether queries are to give no rows.</param>
    /// <param name="async">False to block.</param>
    public async ValueTask<Result?> NextAsync(bool columnsOnly, bool async)
    {
        while (_pending.TryPop(out var statement))
        {
            _runner.Run.Watch.Step();
            switch (statement)
            {
                case BoundListing { Described: [_, ..] columns } listing when Anonymizing is not null:
                    return _runner.Constant(
                        await Anonymizing.WithIsolatorsAsync(listing.Rows, columns, async).ConfigureAwait(false));

                case BoundListing listing:
                    return _runner.Constant(listing.Rows);
                case BoundSelect { Mode: QueryMode.Run, Query: var query } when columnsOnly:
                    return _runner.Constant(query.Plan.Emptied, query.Columns);
                case BoundSelect { Mode: QueryMode.Run, Query: var query }:
                    return await StartAsync(query, async).ConfigureAwait(false);
                case BoundSelect select:
                    return await ExplainAsync(select, async).ConfigureAwait(false);
                case BoundAssignment(var variable, var value) when !SkipsSensitive || variable.Type.Sensitivity is null:
                    _variables[variable.Name] = await ComputeAsync(value, async).ConfigureAwait(false);
                    break;
                case BoundIf choice when !SkipsSensitive || choice.Test.Sensitivity is null:
                    var holds = (await ComputeAsync(choice.Test, async).ConfigureAwait(false)).IsTrue;
                    foreach (var next in (holds ? choice.Then : choice.Else).Reverse())
                        _pending.Push(next);
                    break;
            }
        }

        foreach (var (parameter, variable) in _prepared.Batch.Outputs)
            _arguments[parameter.Name].Receive?.Invoke(_variables[variable.Name], variable.Type.Base);
        return null;
    }

    private Seq<ResultColumn>? ColumnsOf(Seq<BoundStatement> statements) => statements.Select(statement => statement switch
    {
        BoundSelect { Mode: QueryMode.Run } select => select.Query.Columns,
        BoundSelect => _runner.Constant(Explanation.NoRows).Columns,
        BoundListing { Described: not [] } listing when Anonymizing is not null =>
            [.. _runner.Constant(listing.Rows).Columns, AnonymizingRunner.Isolator],
        BoundListing listing => _runner.Constant(listing.Rows).Columns,
        BoundIf choice => ColumnsOf([.. choice.Then, .. choice.Else]),
        _ => default(Seq<ResultColumn>?),
    }).FirstOrDefault(columns => columns is not null);

    private ValueTask<Result> StartAsync(BoundQuery query, bool async) =>
        Anonymizing is not null && Protection.IsNeeded(query.Plan)
            ? Anonymizing.StartAsync(query, ValueOf, async)
            : _runner.StartAsync(_prepared.Of(query), query.Columns, ValueOf, async);

    private ValueTask<Result> ExplainAsync(BoundSelect select, bool async)
    {
        if (Anonymizing is not null && Protection.IsNeeded(select.Query.Plan))
            return Anonymizing.ExplainAsync(select, ValueOf, async);

        var shown = _runner.NewExplanation(select.Mode == QueryMode.Analyze);
        shown.Notes.AddRange(Anonymizing is null ? [] : [$"Class standard: {select.Span.Excerpt}"]);
        return _runner.ExplainAsync(_prepared.Of(select.Query), shown, ValueOf, async);
    }

    private async ValueTask<Value> ComputeAsync(BoundQuery query, bool async)
    {
        var result = await StartAsync(query, async).ConfigureAwait(false);
        return (await result.ReadAllAsync(async).ConfigureAwait(false))[0][0];
    }

    private Value ValueOf(Parameter parameter) => parameter.Name == Parameter.Now.Name ? _now
        : _arguments.TryGetValue(parameter.Name, out var argument) ? argument.Value
        : _variables.TryGetValue(parameter.Name, out var value) ? value
        : _runner.Run.SessionValue?.Invoke(parameter.Name) ?? Value.Null;
}
