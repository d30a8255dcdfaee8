using DocSql.Algebra;
using DocSql.Mql;
using DocSql.Optimizer;

namespace DocSql.Pipelines;

/// <summary>What the lowering of one plan shares: how the plan uses its columns, and the names of new fields.</summary>
internal sealed class LoweringContext
{
    // MongoDB refuses BSON that nests more than 100 deep.
    private const int MaxDepth = 80;

    // Amazon DocumentDB takes 500.
    private const int MaxStages = 400;

    private readonly bool _isCautious;
    private readonly ILookup<Column, ColumnRef> _reads;
    private readonly HashSet<Column> _read;
    private readonly HashSet<string> _storedNames;
    private int _fields;

    /// <param name="plan">The whole plan.</param>
    /// <param name="engine">What the server lacks.</param>
    /// <param name="estimates">How large its collections are.</param>
    /// <param name="isCautious">Whether to keep from the server all that could stop a pipeline.</param>
    public LoweringContext(Rel plan, EngineProfile engine, Estimates estimates, bool isCautious)
    {
        (Engine, Estimates) = (engine, estimates);
        var scalars = plan.AllNodes.SelectMany(node => node.Scalars).SelectMany(scalar => scalar.Descendants).ToList();
        _isCautious = isCautious;
        _read = [.. scalars.OfType<ColumnRef>().Select(reference => reference.Column)];
        _storedNames = [.. scalars.OfType<ColumnRef>().SelectMany(reference => reference.Fields)];

        // Whether something is an object does not depend on the arrays within it.
        var reads = scalars.OfType<ColumnRef>().ToList();
        foreach (var scalar in scalars)
        {
            if (scalar.TestedObject is { } tested)
                reads.Remove(tested);
        }

        _reads = reads.ToLookup(reference => reference.Column);
    }

    public EngineProfile Engine { get; }

    public Estimates Estimates { get; }

    /// <summary>Is called now and then, and stops the work by throwing.</summary>
    public Action? Step { get; init; }

    /// <summary>A name that no field which the plan reads has.</summary>
    public string NewField()
    {
        while (_storedNames.Contains($"f{++_fields}"))
        {
        }

        return $"f{_fields}";
    }

    public bool IsRead(Column column) => _read.Contains(column);

    /// <summary>Whether anything but its own unnesting reads an array, or a value around it or within it.</summary>
    public bool IsShared(ColumnRef array) =>
        _reads[array.Column].Count(other => other.Fields.StartsWith(array.Fields) || array.Fields.StartsWith(other.Fields)) > 1;

    /// <summary>Why the server must not run what a step has added to a pipeline, or null.</summary>
    public string? Obstacle(Pipeline before, Pipeline after)
    {
        var added = after.Stages.Skip(before.Stages.Count - 1).ToList();
        return added.SelectMany(stage => stage.Features).FirstOrDefault(Engine.Lacks) is { } lacking ? Engine.Without(lacking)
            : after.Stages.Count > MaxStages ? $"more than {MaxStages} stages"
            : Obstacle(added.SelectMany(stage => stage.Expressions).Concat(after.Columns.Values.Select(term => term.Key)));
    }

    /// <summary>Why the server must not evaluate one of the expressions, or null.</summary>
    public string? Obstacle(params IEnumerable<Expr> expressions) =>
        expressions.Select(ObstacleTo).FirstOrDefault(obstacle => obstacle is not null);

    private string? ObstacleTo(Expr expression)
    {
        Step?.Invoke();
        return Engine.Adapt(expression) switch
        {
            { Obstacle: { } obstacle } => obstacle,
            { Depth: > MaxDepth } => "an expression that nests too deeply",
            { CanRaise: true } when _isCautious => "a value that stopped the pipeline",
            _ => null,
        };
    }
}
