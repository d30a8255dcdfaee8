using DocSql.Algebra;
using DocSql.Mql;
using DocSql.Types;

namespace DocSql.Pipelines;

/// <summary>A value as a server holds it.</summary>
/// <param name="Value">In its SQL type.</param>
internal sealed record Term(Expr Value)
{
    /// <summary>A cheaper form that sorts, groups and reads back the same, such as an ObjectId for its text.</summary>
    public Expr Key { get; init; } = Value;

    /// <summary>The stored types of <see cref="Key"/>, or none when it is just the value.</summary>
    public StoredTypes KeyTypes { get; init; }

    /// <summary>For a stored value, the path by which a first <c>$match</c> would reach it.</summary>
    public PathExpr? Origin { get; init; }
}

/// <summary>The stages that a part of a plan has become, and where its columns are after them.</summary>
internal sealed record Pipeline(
    LoweringContext Context, string Collection, Seq<Stage> Stages, ImmutableDictionary<Column, Term> Columns)
{
    /// <summary>Stored values that are known to be no arrays. A path through an array would reach into its elements.</summary>
    public ImmutableHashSet<ColumnRef> NotArrays { get; init; } = [];

    /// <summary>For the scan of another collection, the array that holds the documents that were looked up.</summary>
    public ImmutableDictionary<Column, PathExpr> LookedUp { get; init; } = [];

    public static Pipeline Of(LoweringContext context, Scan scan) =>
        new Pipeline(context, scan.Collection, [], []).WithDocument(scan, new(PathExpr.Document) { Origin = PathExpr.Document });

    public Pipeline WithDocument(Scan scan, Term document) => With(scan.Document, document).KnowingNotArray(scan.Document.Ref);

    /// <summary>The same stages, for when the last of them makes new documents.</summary>
    public Pipeline WithoutColumns() => new(Context, Collection, Stages, []);

    /// <summary>Computes a value into a new field.</summary>
    public (Pipeline Pipeline, PathExpr Field) Adding(Expr value)
    {
        var name = Context.NewField();
        return (Then(new AddFieldsStage([(name, value)])), PathExpr.Document[name]);
    }

    public Pipeline With(Column column, Term term) => this with { Columns = Columns.SetItem(column, term) };

    public Pipeline Then(params Seq<Stage> stages) => this with { Stages = [.. Stages, .. stages] };

    public Pipeline Where(Seq<Match> conditions) => (conditions, Stages) switch
    {
        ([], _) => this,
        _ when Context.Engine.Lacks("$expr") && conditions.Any(match => match is ExprMatch) => WhereComputed(conditions),
        (_, [.. var earlier, MatchStage last]) =>
            this with { Stages = [.. earlier, new MatchStage(Match.All([last.Condition, .. conditions]))] },
        _ => Then(new MatchStage(Match.All(conditions))),
    };

    /// <summary>Adds conditions on the stored documents, where they can use an index.</summary>
    public Pipeline WhereFirst(Seq<Match> conditions) => (conditions, Stages) switch
    {
        ([], _) => this,
        (_, [MatchStage first, .. var later]) =>
            this with { Stages = [new MatchStage(Match.All([.. conditions, first.Condition])), .. later] },
        _ => this with { Stages = [new MatchStage(Match.All(conditions)), .. Stages] },
    };

    /// <summary>Notes that a value is no array, and so that none lies on the way to it.</summary>
    public Pipeline KnowingNotArray(ColumnRef value)
    {
        var prefixes = Enumerable.Range(0, value.Fields.Count + 1).Select(n => value with { Fields = value.Fields[..n] });
        return this with { NotArrays = NotArrays.Union(prefixes) };
    }

    /// <summary>After a limit, a filter on the documents would change which rows are counted.</summary>
    public Pipeline WithoutOrigins() =>
        this with { Columns = Columns.ToImmutableDictionary(entry => entry.Key, entry => entry.Value with { Origin = null }) };

    /// <summary>Does without <c>$expr</c>: the expressions are computed into a field, and that is matched.</summary>
    private Pipeline WhereComputed(Seq<Match> conditions)
    {
        var (tests, plain) = conditions.Partition(match => match is ExprMatch);
        var (computed, field) = Where(plain).Adding(Ops.All(tests.Map(test => ((ExprMatch)test).Test)));
        return computed.Where([Match.Field(field, "$eq", true)]);
    }
}
