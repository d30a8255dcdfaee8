using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Pipelines;

/// <summary>States tests as plain conditions of <c>$match</c>, which an index can serve.</summary>
internal sealed class MatchBuilder(Pipeline pipeline)
{
    // Each range is tested on each document where there is no index.
    private const int MostRanges = 32;

    // A command nests at most 100 deep, and holds at most 16 MiB.
    private const int MostLevels = 30;
    private const int MostListed = 50_000;

    /// <summary>A condition that holds exactly when the test is true, or null.</summary>
    public Match? Exact(Scalar test) => test switch
    {
        _ when !Fits(test, MostLevels) => null,
        Call { Form: Form.And } and => Every(and.Arguments.Select(Exact), Match.All),
        Call { Form: Form.Or } or => Every(or.Arguments.Select(Exact), Match.Any),
        Call { Form: Form.IsDocument, Arguments: [ColumnRef field] } =>
            Itself(field, path => Match.Field(path, "$type", "object")),
        _ when AssertedBy(test) is { } asserted => Exact(asserted),
        _ when Membership.Of(test) is var (subject, forms, isNegated) =>
            isNegated ? Outside(subject, forms) : Inside(subject, forms),
        _ => null,
    };

    /// <summary>A condition that holds exactly when the field has one of those stored values, or null.</summary>
    public Match? Inside(Subject subject, BsonArray forms) =>
        subject.IsId ? pipeline.PathOf(subject.Field) is { } id ? Match.In(id, forms) : null
        : forms.Contains(BsonNull.Value) && !IsReached(subject.Field) ? null
        : Itself(subject.Field, path => Match.In(path, forms));

    /// <summary>Conditions that hold of every row for which the tests are true, and perhaps of others.</summary>
    /// <param name="conjuncts">The tests.</param>
    /// <param name="pathOf">Where a field is. A path may lead through arrays, in which any element then counts.</param>
    public static Seq<Match> Loose(Seq<Scalar> conjuncts, Func<ColumnRef, PathExpr?> pathOf)
    {
        List<Match?> conditions = [];
        Dictionary<Scalar, Interval> intervals = [];
        foreach (var test in conjuncts.Where(test => Fits(test, MostLevels)))
        {
            if (test is Call { Form: Form.Or } or)
            {
                var arms = or.Arguments.Select(arm => Loose(arm.Conjuncts, pathOf));
                conditions.Add(Every(arms.Select(arm => arm is [] ? null : Match.All(arm)), Match.Any));
            }
            else if (Membership.Of(test) is (var subject, var forms, false)
                && (subject.IsTopLevel || !forms.Contains(BsonNull.Value)))
            {
                conditions.Add(pathOf(subject.Field) is { } path ? Match.In(path, forms) : null);
            }
            else if (Interval.Of(test) is { Subject.Value: var value } interval)
            {
                intervals[value] = intervals.GetValueOrDefault(value)?.And(interval) ?? interval;
            }
            else if ((AssertedBy(test) ?? Ranges(test)) is { } implied)
            {
                conditions.AddRange(Loose(implied.Conjuncts, pathOf));
            }
        }

        foreach (var interval in intervals.Values)
            conditions.Add(pathOf(interval.Subject.Field) is { } path ? interval.At(path) : null);
        return [.. conditions.OfType<Match>()];
    }

    private static bool Fits(Scalar test, int levels) =>
        test is not Call { Form: Form.And or Form.Or or Form.Not or Form.In } call
        || (levels > 0 && call.Arguments.Count <= MostListed && call.Arguments.All(part => Fits(part, levels - 1)));

    /// <summary>The test in <c>CASE WHEN test THEN TRUE ELSE FALSE END</c>.</summary>
    private static Scalar? AssertedBy(Scalar test) =>
        test is Call { Form: Form.Case, Arguments: [var inner, Literal { Value.IsTrue: true }, Literal { Value.IsTrue: false }] }
            ? inner
            : null;

    // A list of dates has no list of stored forms, but each date is a range, and so is the whole.
    private static Scalar? Ranges(Scalar test)
    {
        if (test is not Call { Form: Form.In, Arguments: [var value, .. var items] } || !items.All(item => item is Literal))
            return null;

        Seq<Literal> sorted =
            [.. items.Cast<Literal>().Where(item => !item.Value.IsNull).OrderBy(item => item.Value, ValueOrder.Comparer)];
        return sorted.Count <= MostRanges
            ? Scalars.Or([.. sorted.Select(item => Forms.Equal.Of(value, item))])
            : Scalars.And(Forms.GreaterOrEqual.Of(value, sorted[0]), Forms.LessOrEqual.Of(value, sorted[^1]));
    }

    private static Match? Every(IEnumerable<Match?> parts, Func<IEnumerable<Match>, Match> combine)
    {
        var all = parts.ToList();
        return all.Contains(null) ? null : combine(all.OfType<Match>());
    }

    // An array is shown as JSON, which is none of the listed forms.
    private Match? Outside(Subject subject, BsonArray forms)
    {
        if (!subject.IsTotal || !IsReached(subject.Field) || pipeline.PathOf(subject.Field) is not { } path)
            return null;

        var unlisted = Match.NotIn(path, new(forms.Contains(BsonNull.Value) ? forms : forms.Append(BsonNull.Value)));
        return subject.IsId ? unlisted : Match.Any([unlisted, Match.Field(path, "$type", "array")]);
    }

    private bool IsReached(ColumnRef field) => pipeline.PathOf(field) is not null && pipeline.DoubtfulParentsOf(field) is [];

    /// <summary>Tests the field itself, and not the elements of arrays at it or on the way to it.</summary>
    private Match? Itself(ColumnRef field, Func<PathExpr, Match> test) => pipeline.PathOf(field) is { } path
        ? Match.All([test(path), .. pipeline.DoubtfulParentsOf(field).Append(path).Select(Match.NotArray)])
        : null;
}
