using DocSql.Functions;
using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Pipelines;

/// <summary>A stage of an aggregation pipeline.</summary>
internal abstract record Stage
{
    public virtual IEnumerable<Expr> Expressions => [];

    public abstract BsonDocument Write(ExprWriter writer);
}

internal sealed record MatchStage(Match Condition) : Stage
{
    public override IEnumerable<Expr> Expressions => Condition.Parts.OfType<ExprMatch>().Select(match => match.Test);

    public override BsonDocument Write(ExprWriter writer) => new("$match", Condition.Write(writer));
}

internal sealed record AddFieldsStage(Seq<(string Name, Expr Value)> Fields) : Stage
{
    public override IEnumerable<Expr> Expressions => Fields.Select(entry => entry.Value);

    // A bare object would be merged into a stored field of the same name.
    public override BsonDocument Write(ExprWriter writer) => new("$addFields", new BsonDocument(Fields.Select(field => new BsonElement(
        field.Name,
        writer.WriteField(field.Value is ObjectExpr { Fields: [([not '$', ..], _), ..] } ? Ops.Op("$mergeObjects", field.Value) : field.Value)))));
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
            .AddRange(Computed.Select(field => new BsonElement(field.Name, writer.WriteField(field.Value)))));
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

    public override BsonDocument Write(ExprWriter writer) => new("$group", new BsonDocument("_id", writer.Write(Key)).AddRange(
        Fields.Select(field => new BsonElement(field.Name, new BsonDocument(field.Value.Operator, writer.Write(field.Value.Input))))));
}

internal sealed record SortStage(Seq<(PathExpr Path, bool IsDescending)> Keys) : Stage
{
    public override BsonDocument Write(ExprWriter writer) =>
        new("$sort", new BsonDocument(Keys.Select(key => new BsonElement(key.Path.Dotted, key.IsDescending ? -1 : 1))));
}

/// <summary><c>$skip</c> or <c>$limit</c>.</summary>
internal sealed record CountStage(string Name, long Count) : Stage
{
    public override BsonDocument Write(ExprWriter writer) => new(Name, Count <= int.MaxValue ? (BsonValue)(int)Count : Count);
}
