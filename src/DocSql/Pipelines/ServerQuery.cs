using System.Text;
using DocSql.Algebra;
using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Pipelines;

/// <summary>A part of a plan that a server runs.</summary>
/// <param name="Collection">What the pipeline starts from.</param>
/// <param name="Stages">The pipeline.</param>
/// <param name="Fields">Where each value that the rest of the plan reads lies in the documents that come back.</param>
/// <param name="Columns">The columns of the part.</param>
internal sealed record ServerQuery(
    string Collection, Seq<BsonDocument> Stages, Seq<(ColumnRef Value, Seq<string> Path)> Fields, Seq<Column> Columns) : Rel
{
    public const int MaxMebibytes = 15;

    /// <summary>Whether some stored value could stop it.</summary>
    public bool CanRaise { get; init; }

    /// <summary>The row to give when no document comes back, since <c>$group</c> over nothing gives none.</summary>
    public ImmutableDictionary<Column, Value>? RowIfEmpty { get; init; }

    /// <summary>Whether to send its two stages as a <c>find</c>, which MongoDB starts sooner.</summary>
    public bool IsFind { get; private init; }

    public override IEnumerable<Column> Output => Columns;

    /// <summary>A server closes the connection on a much larger command, and tells no reason.</summary>
    public bool IsTooLarge => Stages.Sum(SizeOf) > MaxMebibytes << 20;

    /// <summary>The condition of its first stage, if that is a <c>$match</c>.</summary>
    private Match? First { get; init; }

    private bool OnlyKeepsFields { get; init; }

    /// <summary>Ends a pipeline with a <c>$project</c> of what is needed.</summary>
    public static ServerQuery Of(Pipeline pipeline, IEnumerable<ColumnRef> needed)
    {
        List<PathExpr> kept = [];
        List<(string, Expr)> computed = [];
        List<(ColumnRef, Seq<string>)> fields = [];
        foreach (var value in needed.Where(value => pipeline.Columns.ContainsKey(value.Column)))
        {
            // A path is kept with the objects and arrays around it, so the reader needs no guard against them.
            var source = value.Fields is []
                ? pipeline.Columns[value.Column].Key
                : pipeline.PathOf(value) ?? pipeline.Reach(value);
            if (source is PathExpr { Names: not [] } path)
            {
                kept.Add(path);
                fields.Add((value, path.Names));
            }
            else
            {
                computed.Add((pipeline.Context.NewField(), source));
                fields.Add((value, [computed[^1].Item1]));
            }
        }

        var engine = pipeline.Context.Engine;
        var (before, sort, after) = engine.SortMustBeLast ? AroundLastSort(pipeline.Stages) : (pipeline.Stages, null, []);
        var sortPaths = (sort?.Keys ?? []).Select(key => key.Path);
        Seq<Stage> stages = [.. before, Reshaping.Projection([.. kept, .. sortPaths], [.. computed]), .. after];
        return new(pipeline.Collection, stages.Map(stage => stage.Write(new(engine))), [.. fields], [.. pipeline.Columns.Keys])
        {
            CanRaise = stages.SelectMany(stage => stage.Expressions).Any(expression => expression.CanRaise),
            First = (stages[0] as MatchStage)?.Condition,
            OnlyKeepsFields = stages is [ProjectStage] or [MatchStage, ProjectStage]
                && !stages.SelectMany(stage => stage.Expressions).Any(),
        };
    }

    /// <summary>The same for only those stored documents that meet the conditions.</summary>
    public ServerQuery Choosing(Seq<Match> conditions, EngineProfile engine)
    {
        var first = Match.All([.. conditions, .. First?.Parts ?? []]);
        return this with
        {
            First = first,
            Stages = [new MatchStage(first).Write(new(engine)), .. First is null ? Stages : Stages[1..]],
            IsFind = OnlyKeepsFields && !engine.IsAmazon,
        };
    }

    // As BSON, erring upwards.
    private static long SizeOf(BsonValue value) => value switch
    {
        BsonDocument fields => 5 + fields.Sum(field => 2 + Encoding.UTF8.GetByteCount(field.Name) + SizeOf(field.Value)),
        BsonArray items => 5 + items.Sum(item => 8 + SizeOf(item)),
        BsonString text => 5 + Encoding.UTF8.GetByteCount(text.Value),
        BsonBinaryData binary => 9 + binary.Bytes.Length,
        _ => 16,
    };

    /// <summary>
    /// Splits off the stages that must end the pipeline for its order to hold. A sort that fed a limit is made again.
    /// </summary>
    private static (Seq<Stage> Before, SortStage? Sort, Seq<Stage> After) AroundLastSort(Seq<Stage> stages)
    {
        var at = stages.ToList().FindLastIndex(stage =>
            stage is not (CountStage or MatchStage or AddFieldsStage or LookupStage or SubPipelineStage { Into: not null }));
        if (stages.ElementAtOrDefault(at) is not SortStage sort)
            return (stages, null, []);

        var later = stages[(at + 1)..];
        return later.All(stage => stage is CountStage) ? (stages[..at], sort, stages[at..])
            : later.Any(stage => stage is CountStage) ? (stages, sort, [sort])
            : ([.. stages[..at], .. later], sort, [sort]);
    }
}
