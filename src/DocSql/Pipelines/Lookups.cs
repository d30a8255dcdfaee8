using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Mql;
using DocSql.Optimizer;
using DocSql.Types;
using MongoDB.Bson;
using static DocSql.Mql.Ops;

namespace DocSql.Pipelines;

/// <summary>
/// The form of <c>$lookup</c> that an index serves. It finds too much, since it looks inside arrays and matches null to
/// missing, so the join's own condition must follow. It must not find too little, so it asks for each form that the value
/// may be stored in.
/// </summary>
internal static class Lookups
{
    private const StoredTypes Findable = ServerDecoding.BinaryNumbers | StoredTypes.String | StoredTypes.ObjectId;

    // A whole collection is put into each document only when it has at most so many.
    private const int MaxWhole = 300;

    // What is looked up for NULL. An empty list would find the documents that lack the field.
    private static readonly Expr Nothing = new Constant(BsonMaxKey.Value);

    /// <summary>Null when the stored forms of the value cannot be computed.</summary>
    public static Pipeline? Add(FarSide far, Pipeline input)
    {
        var value = new Translator(input).Term(far.Value);
        if (Forms(far.Field.Column, far.Value.Type.Base, value.KeyTypes) is not var (usesKey, forms))
            return null;

        var sought = Let(usesKey ? value.Key : value.Value, x =>
            If(far.Value.Type.IsNullable ? IsNull(x) : false, Nothing, forms(x) is [var only] ? only : List(forms(x))));
        var (output, local) = input.Adding(sought);
        var into = input.Context.NewField();
        return Found(output.Then(new LookupStage(far.Scan.Collection, local, far.Path, into)), far.Scan, into);
    }

    /// <summary>
    /// Looks up the rows of each subquery of a node that can then be computed, if an index ties them to it or they are few.
    /// </summary>
    /// <remarks>One in the condition of an <see cref="Unnest"/> may read the elements, which are not there yet.</remarks>
    public static Pipeline ForSubqueries(UnaryRel node, Pipeline input) => node.Subqueries.Reverse().Distinct()
        .Where(inner => inner.UsesOnly(input.Columns.Keys.ToHashSet()))
        .Aggregate(input, (pipeline, inner) => ForSubquery(inner, node.Input, pipeline));

    private static Pipeline ForSubquery(Subquery inner, Rel outer, Pipeline input)
    {
        var (context, estimates) = (input.Context, input.Context.Estimates);
        var added = FarSide.Of(inner, outer, estimates) is { } far ? Add(far, input) : null;
        if (added is null && FarSide.SourceOf(FarSide.RowsOf(inner)) is Scan scan && estimates.AtWorst(scan) <= MaxWhole
            && Estimates.IsCheapProduct(estimates.AtWorst(outer), estimates.AtWorst(scan)))
        {
            var into = context.NewField();
            added = Found(input.Then(new SubPipelineStage(scan.Collection, [], into)), scan, into);
        }

        if (added is null)
            return input;

        var obstacle = context.Obstacle(input, added) ?? context.Obstacle(new Translator(added).Value(inner));
        return obstacle is null ? added : input;
    }

    private static Pipeline Found(Pipeline pipeline, Scan scan, string into) =>
        pipeline with { LookedUp = pipeline.LookedUp.SetItem(scan.Document, PathExpr.Document[into]) };

    // Discovery has seen both ends of the _id index, so no other type lies between them.
    private static (bool UsesKey, Func<Expr, Seq<Expr>> Forms)? Forms(ColumnMapping field, BaseType type, StoredTypes keyTypes)
    {
        static Expr As(string target, Expr x) => Named("$convert", ("input", x), ("to", target), ("onError", x));

        var stored = field.Stored;
        var isId = field.Path == DocumentPath.Id && stored.Promoted == field.Type.Base && field.Type.Base != BaseType.Mixed;
        var number = stored.HasAny(StoredTypes.Long) ? "long" : "double";
        return type switch
        {
            BaseType.Text when stored == keyTypes && (isId || stored == StoredTypes.Uuid) => (true, x => [x]),
            BaseType.Text when stored == keyTypes => (true, x => [x, Op("$toString", x)]),
            BaseType.Text when isId && stored == StoredTypes.String => (false, x => [x]),
            BaseType.Text when isId && stored == StoredTypes.ObjectId => (false, x => [As("objectId", x)]),
            BaseType.Text when stored.AreAll(Findable) => (false, x => [x, As("objectId", x), As(number, x), As("double", x)]),
            { IsInteger: true } when isId && stored.AreAll(Findable | StoredTypes.Decimal) => (false, x => [x]),
            { IsInteger: true } when stored.AreAll(Findable) => (false, x => [x, Op("$toString", x)]),
            BaseType.Double when stored.AreAll(ServerDecoding.BinaryNumbers) => (false, x => [x]),
            BaseType.Timestamp or BaseType.Date when stored.AreAll(StoredTypes.Date) => (false, x => [x]),
            _ => null,
        };
    }
}
