using DocSql.Functions;
using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Pipelines;

/// <summary>A stage of an aggregation pipeline.</summary>
internal abstract record Stage
{
    public virtual IEnumerable<Expr> Expressions => [];

    /// <summary>What some engines lack that it needs, besides its expressions.</summary>
    public virtual IEnumerable<string> Features => [];

    public abstract BsonDocument Write(ExprWriter writer);

    protected static BsonElement WriteField(string name, Expr value, ExprWriter writer) =>
        new(name, writer.WriteField(Whole(value)));

    /// <summary>A bare object as the value of a field would be merged into a stored one, or be taken for a projection.</summary>
    private static Expr Whole(Expr value) =>
        value is ObjectExpr { Fields: [] or [([not '$', ..], _), ..] } ? Ops.Op("$mergeObjects", value) : value;
}

internal sealed record MatchStage(Match Condition) : Stage
{
    public override IEnumerable<Expr> Expressions => Condition.Parts.OfType<ExprMatch>().Select(match => match.Test);

    public override BsonDocument Write(ExprWriter writer) => new("$match", Condition.Write(writer));
}

internal sealed record AddFieldsStage(Seq<(string Name, Expr Value)> Fields) : Stage
{
    public override IEnumerable<Expr> Expressions => Fields.Select(entry => entry.Value);

    public override BsonDocument Write(ExprWriter writer) =>
        new("$addFields", new BsonDocument(Fields.Select(field => WriteField(field.Name, field.Value, writer))));
}

/// <param name="Kept">Paths that stay where they are. None lies within another.</param>
/// <param name="Computed">New fields.</param>
internal sealed record ProjectStage(Seq<PathExpr> Kept, Seq<(string Name, Expr Value)> Computed) : Stage
{
    public override IEnumerable<Expr> Expressions => Computed.Select(entry => entry.Value);

    public override BsonDocument Write(ExprWriter writer)
    {
        // Leaving out _id alone would keep every other field.
        if (Kept is [] && Computed is [])
            return new("$project", new BsonDocument("_id", 1));

        return new("$project", new BsonDocument()
            .Add("_id", 0, !Kept.Any(path => path.Names[0] == "_id"))
            .AddRange(Kept.Select(path => new BsonElement(path.Dotted, 1)))
            .AddRange(Computed.Select(field => WriteField(field.Name, field.Value, writer))));
    }
}

internal sealed record UnwindStage(PathExpr Array, string? Index = null, bool KeepsEmpty = false) : Stage
{
    public override BsonDocument Write(ExprWriter writer) => new("$unwind", Index is null && !KeepsEmpty
        ? writer.Write(Array)
        : new BsonDocument("path", writer.Write(Array))
            .Add("includeArrayIndex", () => Index, Index is not null)
            .Add("preserveNullAndEmptyArrays", true, KeepsEmpty));
}

internal sealed record GroupStage(Expr Key, Seq<(string Name, Accumulation Value)> Fields) : Stage
{
    public override IEnumerable<Expr> Expressions => Fields.Select(entry => entry.Value.Input).Append(Key);

    public override IEnumerable<string> Features => Fields.Select(entry => entry.Value.Operator);

    public override BsonDocument Write(ExprWriter writer)
    {
        BsonDocument Accumulator(Accumulation each) => new(each.Operator, writer.WriteInput(each.Input));

        return new("$group", new BsonDocument("_id", writer.Write(Key))
            .AddRange(Fields.Select(field => new BsonElement(field.Name, Accumulator(field.Value)))));
    }
}

internal sealed record SortStage(Seq<(PathExpr Path, bool IsDescending)> Keys) : Stage
{
    /// <summary>
    /// The check of a lone key that descends, if no stray value is stored lower than it is read. One that belongs among the
    /// first rows is then among them: the text "7" sorts above every number, and 2.5 in an INTEGER column above NULL.
    /// </summary>
    public Match? DeferrableCheck { get; init; }

    public BsonDocument Order => new(Keys.Select(key => new BsonElement(key.Path.Dotted, key.IsDescending ? -1 : 1)));

    public override BsonDocument Write(ExprWriter writer) => new("$sort", Order);
}

/// <summary><c>$skip</c> or <c>$limit</c>.</summary>
internal sealed record CountStage(string Name, long Count) : Stage
{
    public override BsonDocument Write(ExprWriter writer) => new(Name, Count <= int.MaxValue ? (BsonValue)(int)Count : Count);
}

internal sealed record LookupStage(string Collection, PathExpr Local, PathExpr Foreign, string Into) : Stage
{
    public override BsonDocument Write(ExprWriter writer) => new("$lookup", new BsonDocument
    {
        ["from"] = Collection,
        ["localField"] = Local.Dotted,
        ["foreignField"] = Foreign.Dotted,
        ["as"] = Into,
    });
}

/// <summary>Runs another pipeline: into an array of each document, or with no field named, after the last document.</summary>
internal sealed record SubPipelineStage(string Collection, Seq<Stage> Stages, string? Into = null) : Stage
{
    public override IEnumerable<Expr> Expressions => Stages.SelectMany(stage => stage.Expressions);

    public override IEnumerable<string> Features => [Into is null ? "$unionWith" : EngineProfile.PipelineLookup];

    public override BsonDocument Write(ExprWriter writer) => new(
        Into is null ? "$unionWith" : "$lookup",
        new BsonDocument(Into is null ? "coll" : "from", Collection)
            .Add("pipeline", new BsonArray(Stages.Select(stage => stage.Write(writer))))
            .Add("as", () => Into, Into is not null));
}
