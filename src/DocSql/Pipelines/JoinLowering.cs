using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Mql;
using DocSql.Optimizer;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Pipelines;

/// <summary>Lowers a join across collections, in the first of the ways that is not quadratic or is small enough.</summary>
/// <param name="join">The join.</param>
/// <param name="left">Its left side, lowered.</param>
/// <param name="needed">What the join and the plan above it read.</param>
/// <param name="lower">Lowers a plan, perhaps continuing a pipeline from some node. Null if a part must run in process.</param>
internal sealed class JoinLowering(
    Join join, Pipeline left, IReadOnlySet<ColumnRef> needed, Func<Rel, (Rel From, Pipeline Pipeline)?, Pipeline?> lower)
{
    private readonly Estimates _estimates = left.Context.Estimates;

    /// <summary>Pipelines that give the join's rows, best first. Each may still have an obstacle.</summary>
    public IEnumerable<Pipeline?> Ways()
    {
        var far = join.Kind == JoinKind.Full
            ? null
            : FarSide.Of(join.Right, join.Condition.Conjuncts, join.Left.OutputSet, _estimates);
        if (far is not null && (_estimates.IsWorthLookingUp(far, join.Left) || far.IsCheapFor(join.Left, _estimates)))
            yield return LookUp(far);

        if (FarSide.SourceOf(join.Right) is Values && join.Kind != JoinKind.Full)
            yield return NestedRows.Spread(join.Right.Where(join.Condition.Conjuncts), left, join.Kind == JoinKind.Left);

        if (lower(join.Right, null) is not { } right)
            yield break;

        var isSmall = Estimates.IsCheapProduct(_estimates.AtWorst(join.Left), _estimates.AtWorst(join.Right));
        yield return Merge(right);
        if (far is { IsIndexed: true })
            yield return LookUp(far);
        if (isSmall && join.Kind != JoinKind.Full)
            yield return Pair(right);
    }

    private static Expr Key(Seq<(Expr Value, bool IsMissed)> parts, int marker) =>
        Let(parts.Map(part => part.Value), values => If(
            Any([.. values.Where((_, at) => parts[at].IsMissed).Select(IsNull)]),
            marker,
            Obj([.. values.Select((value, at) => ($"k{at}", OrNull(value)))])));

    private static Pipeline? Tested(Pipeline pipeline, Seq<Scalar> conjuncts) =>
        FilterLowering.Lower(conjuncts, pipeline) is (var output, [], _) ? output : null;

    private Pipeline? LookUp(FarSide far)
    {
        if (Lookups.Add(far, left) is not { } found)
            return null;

        var rows = join.Right.Where(join.Condition.Conjuncts);
        var documents = found.LookedUp[far.Scan.Document];
        if (join.Kind == JoinKind.Left)
            return NestedRows.Spread(rows, found, isOuter: true, replaced: documents);

        // Unwound at once, the documents are never held in one array.
        return lower(rows, (far.Scan, found.Then(new UnwindStage(documents)).WithDocument(far.Scan, new(documents))));
    }

    /// <summary>Puts both sides into one stream and groups it by the key, which takes linear time with no index.</summary>
    private Pipeline? Merge(Pipeline right)
    {
        var (keys, others) = Equalities.Split(join.Condition, join.Left.OutputSet, join.Right.OutputSet);
        if (keys is [] || (join.Kind == JoinKind.Full && others is not []))
            return null;

        var (near, far) = (left.Trimmed(needed), right.Trimmed(needed));
        var both = new Translator(near.Beside(far));
        var values = keys.Map(key => key.Left.Type.Base == BaseType.Decimal || key.Right.Type.Base == BaseType.Decimal
            ? [NumberCasts.Unpadded(both.Value(key.Left)), NumberCasts.Unpadded(both.Value(key.Right))]
            : both.Comparable([key.Left, key.Right]));
        var (key, l, r) = (PathExpr.Document["k"], left.Context.NewField(), left.Context.NewField());

        // A row whose key is NULL gets its side's marker, which the other side never has.
        Pipeline Keyed(Pipeline side, int marker, string name, bool isKept)
        {
            bool IsMissed(JoinKey part) => !part.NullsMatch && (marker == 0 ? part.Left : part.Right).Type.IsNullable;

            var parts = keys.Zip(values, (part, pair) => (pair[marker], IsMissed(part)));
            var keyed = side.Then(new ProjectStage([], [(key.Dotted, Key([.. parts], marker)), (name, PathExpr.Document)]));
            return isKept ? keyed : keyed.Where([Match.Field(key, "$type", "object")]);
        }

        // The rows of one key must fit in a document. A server that finds otherwise fails, and the join is made in process.
        var grouped = Keyed(near, 0, l, join.Kind != JoinKind.Inner).Then(
            new SubPipelineStage(far.Collection, Keyed(far, 1, r, join.Kind == JoinKind.Full).Stages),
            new GroupStage(key, [(l, new("$push", Failing(PathExpr.Document[l]))), (r, new("$push", PathExpr.Document[r]))]),
            new UnwindStage(PathExpr.Document[l], KeepsEmpty: join.Kind == JoinKind.Full));
        return Matches(grouped.Moved(PathExpr.Document[l]), far, r, others);
    }

    /// <summary>Gives each document all the rows of the right side.</summary>
    private Pipeline? Pair(Pipeline right)
    {
        // DocumentDB leaves out the documents that are empty.
        var (far, into) = (right.Trimmed(needed).Adding(true).Pipeline, left.Context.NewField());
        return Matches(left.Then(new SubPipelineStage(far.Collection, far.Stages, into)), far, into, join.Condition.Conjuncts);
    }

    /// <summary>Unwinds the rows of the right side that pass the tests, from an array of them.</summary>
    private Pipeline? Matches(Pipeline near, Pipeline far, string array, Seq<Scalar> tests)
    {
        var rows = PathExpr.Document[array];
        if (join.Kind == JoinKind.Inner || tests is [])
        {
            var unwound = near.Then(new UnwindStage(rows, KeepsEmpty: join.Kind != JoinKind.Inner));
            return Tested(unwound.Beside(far.Moved(rows)), tests);
        }

        var passing = Where(rows, row => new Translator(near.Beside(far.Moved(row))).Test(Scalars.And(tests)));
        return near.Then(new AddFieldsStage([(array, passing)]), new UnwindStage(rows, KeepsEmpty: true)).Beside(far.Moved(rows));
    }
}
