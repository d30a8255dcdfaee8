using DocSql.Algebra;

namespace DocSql.Pipelines;

/// <summary>A server computes the input of each accumulator by itself. What many of them share is computed before.</summary>
internal static class SharedValues
{
    // Below these, a further stage costs more than it saves.
    private const int LeastUses = 3, LeastDepth = 6;

    public static (Aggregate Aggregate, Pipeline Input) Extract(Aggregate aggregate, Pipeline input)
    {
        if (aggregate.Subqueries.Any())
            return (aggregate, input);

        var translator = new Translator(input);
        var uses = aggregate.Scalars.SelectMany(scalar => scalar.Descendants).Where(part => part is Call or Decode)
            .CountBy(part => part).ToDictionary();

        // What can stop a pipeline may stand in a branch that no row takes.
        bool IsWorthIt(Scalar part) => uses.GetValueOrDefault(part) >= LeastUses
            && translator.Term(part).Key is { Depth: >= LeastDepth, CanRaise: false } value
            && input.Context.Obstacle(value) is null
            && !part.Operands.SelectMany(operand => operand.Descendants).OfType<Call>().Any(inner => uses[inner] > uses[part]);

        OrderedDictionary<Scalar, Column> shared = [];
        Scalar Shared(Scalar part)
        {
            shared.TryAdd(part, new("shared", part.Type));
            return shared[part].Ref;
        }

        var lean = (Aggregate)aggregate.MapScalars(scalar => scalar.Replace(part => IsWorthIt(part) ? Shared(part) : null));
        if (shared.Count == 0)
            return (aggregate, input);

        var computed = shared.Aggregate(input, (pipeline, each) => pipeline.With(each.Value, translator.Term(each.Key)))
            .Trimmed(lean.Needs([]));

        // PostgreSQL moves nothing across a limit.
        var fence = new CountStage("$limit", long.MaxValue);
        return (lean, input.Context.Engine.IsPlannedByPostgres ? computed.Then(fence) : computed);
    }
}
