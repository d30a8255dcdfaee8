using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Modeling;
using DocSql.Privacy.Analysis;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

/// <summary>The rules that depend on what the analysis has found in a column.</summary>
/// <param name="settings">Those of the model.</param>
/// <param name="factsOf">Null while it is only being found out which columns matter. Then no rule is broken.</param>
internal sealed class FactRules(PrivacySettings settings, Func<StoredDatum, ColumnFacts?> factsOf)
{
    private const string Pending = " A column counts as isolating until it has been analyzed; SHOW COLUMNS tells.";

    private readonly Rule _rareNegatives = new(
        "rare-negatives",
        $"The conditions that exclude a value which few people have are limited to {settings.MaxRareNegatives ?? 1:D}."
            + " So are those that ask for one, or for a range without a frequent value, on the optional side of an outer join.",
        "Exclude only frequent values, or name the values that you want with IN.");

    private Seq<Rule<Scalar>> OnValues =>
    [
        new("isolating-clear", value => !value.IsClear && IsIsolating(value),
            "A column whose values tell people apart can be used only in a clear expression." + Pending,
            "Write BUCKET(x BY 10) or LEFT(x, 1)."),
    ];

    private Seq<Rule<Condition>> OnConditions =>
    [
        new("isolating-like", test => test.Pattern is { IsSimple: false } && IsIsolating(test.Subject),
            "On a column whose values tell people apart, a pattern can have wildcards only as % at its ends." + Pending,
            "Write 'a%', '%a' or '%a%'."),
    ];

    private Seq<Rule<Condition>> OnLists =>
    [
        new("isolating-in", test => IsIsolating(test.Subject),
            "IN and WHEN cannot take a column whose values tell people apart." + Pending, "Ask for one value with =."),
        new("frequent-constants", test => settings.AllowRareIn != true && !test.Others.All(item => IsFrequent(test, item)),
            "Each constant of IN and WHEN must be among the 200 most frequent values of its column, with 10 people or more.",
            "Group by the column, or ask for one value with =."),
    ];

    /// <param name="conditions">Those of WHERE, ON and HAVING, at every depth.</param>
    /// <param name="whens">Those of CASE.</param>
    /// <param name="keys">What is grouped by, or sorted by for a LIMIT.</param>
    public void Check(Seq<Condition> conditions, Seq<Condition> whens, Seq<Scalar> keys)
    {
        foreach (var value in keys.Concat(conditions.SelectMany(condition => condition.Sides)))
            OnValues.Check(value, value.Written);
        foreach (var condition in conditions)
            OnConditions.Check(condition, condition.Written);
        foreach (var list in conditions.Where(condition => condition.Relation == Relation.In).Concat(whens))
            OnLists.Check(list, list.Written);

        var (negatives, allowed) = (conditions.Where(Excludes).Distinct().ToList(), settings.MaxRareNegatives ?? 1);
        if (negatives.Count > allowed && negatives.Where(IsRare).ElementAtOrDefault(allowed) is { } surplus)
            throw _rareNegatives.Refuse(surplus.Written);
    }

    // LEFT JOIN … ON page = 'x' WHERE page IS NULL is another way to write <>.
    private static bool Excludes(Condition condition) => condition.Relation is Relation.NotEqual or Relation.NotLike
        || condition is { IsOptional: true, Relation: Relation.Equal or Relation.Like or Relation.Range };

    // The least or greatest of some values is one of them.
    private static Scalar AsStored(Scalar value) =>
        value.Replace(node => node is TotalDatum { Picks: true, Argument: { } argument } ? AsStored(argument) : null);

    private bool IsIsolating(Scalar value) => value.Data.Any(datum => datum switch
    {
        StoredDatum stored => stored.NamesUser || (stored.Field.IsIsolating ?? factsOf(stored)?.IsIsolating == true),
        TotalDatum { IsCount: false, Argument: { } argument } => IsIsolating(argument),
        _ => false,
    });

    // id <> branch + 7 excludes one person, as id <> 8 does.
    private bool IsRare(Condition negative) =>
        negative.IsAgainstConstants ? !IsFrequent(negative, negative.Others[0]) : negative.Sides.Any(IsIsolating);

    private bool IsFrequent(Condition condition, Scalar constant)
    {
        var subject = AsStored(condition.Subject);
        if (subject.Data.ToList() is not [StoredDatum { NamesUser: false } column])
            return subject.Data.All(datum => datum is TotalDatum { IsCount: true });

        var evaluate = new Evaluators(_ => row => row[0]).Compile(Quieted(subject));
        var (pattern, sought) = (condition.Pattern, ((Literal)constant).Value);
        bool Matches(Value seen) => condition is { Relation: Relation.Range, Others: [_, Literal end] }
            ? ValueOrder.Compare(sought, seen) <= 0 && ValueOrder.Compare(seen, end.Value) < 0
            : pattern?.IsMatch(seen.AsText) ?? seen == sought;
        return factsOf(column)?.Frequent.Any(value => evaluate([value]) is { IsNull: false } seen && Matches(seen)) != false;
    }

    private static Scalar Quieted(Scalar value) =>
        value is Call call ? Quiet.Of(call.Function).Of(call.Arguments.Map(Quieted)) : value;
}
