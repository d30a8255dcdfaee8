using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Privacy.Judging;
using DocSql.Privacy.Noise;
using DocSql.Types;

namespace DocSql.Privacy.Rewriting;

/// <summary>Checks the keys and the aggregates of an anonymizing query, and sets up its anonymizer.</summary>
/// <param name="inspection">That of the statement.</param>
/// <param name="rows">What is grouped.</param>
/// <param name="select">Where the query is written, for a refusal that has no better place.</param>
internal sealed class Buckets(Inspection inspection, PersonalRows rows, Written select)
{
    private const int DefaultStarColumns = 3;

    private readonly List<Condition> _whens = [];

    public Project Of(Aggregate aggregate)
    {
        var owned = rows.Owned();
        var meanings = aggregate.Keys.Map(key => inspection.Normalize(key.Value, rows));
        Seq<Scalar> keys = [.. meanings.Where(key => key is not Literal).Distinct()];
        var levels = new Levels(owned, rows.User!, keys.Map(key => inspection.Compute(Judged(key), rows)))
        {
            AreOneEach = rows.AreOneEach && inspection.CannotRepeat(rows.Tables[0].Table),
        };
        var names = new SeedNames(rows.Tables, rows.Ties);
        var layout = new Layout(
            names, rows.Tables, rows.Extremes.Keys, [.. rows.Conditions, .. rows.Ties.Select(tie => tie.Condition)],
            rows.Enclosures);
        var layers = new Layers(levels, rows.Extremes, names, layout, rows.Conditions);

        // A lookup that is not needed to reach its table compares two people's keys, like any other condition.
        var used = Tie.Routes(rows.Tables, rows.Ties).Values.SelectMany(route => route).Select(tie => tie.Condition).ToList();
        var surplus = rows.Ties.Where(tie => tie.IsLookup && !used.Contains(tie.Condition)).Select(tie => tie.Condition);
        Seq<LayerSource> shared =
        [
            .. rows.Conditions.Concat(surplus).Select(layers.Of),
            .. rows.Groupings.Select(layers.OfGrouping),
            .. rows.Limits.Select(limit => layers.OfLimit(limit.Order, limit.Count, limit.Offset)),
            .. keys.Select((key, at) => layers.OfKey(key, at, WhensOf(key))),
            layers.OfLayout(keys),
        ];
        var answers = aggregate.Calls.Map(call => Answer(call, levels, layers));
        inspection.CheckFacts(rows, [.. _whens], [.. keys.Where(key => !ValueRules.HasCase(key))]);

        var columns = keys.Map(key => new Column(PlanText.Describe(key), key.Type.OrNull()));
        var anonymizer = new Anonymizer(levels, shared, answers, inspection.Settings.StarColumns ?? DefaultStarColumns)
        {
            AlwaysGivesRow = aggregate.Keys is [],
            Grain = layout.Grain,
        };
        Scalar ValueOf(Scalar key) => key is Literal ? key : columns[keys.ToList().IndexOf(key)].Ref;
        return new(
            new Anonymized([.. columns, .. aggregate.Calls.Select(call => call.Column)], anonymizer),
            [
                .. aggregate.Keys.Zip(meanings, (key, meaning) => key with { Value = ValueOf(meaning) }),
                .. aggregate.Calls.Select(call => new Definition(call.Column, call.Column.Ref)),
            ]);
    }

    private Scalar Judged(Scalar key)
    {
        if (key.Bare is Call { Form: Form.Case })
            _whens.AddRange(WhensOf(key));
        else
            ValueRules.Shown.Check(key, key.Written.Or(select));
        return key;
    }

    private Seq<Condition> WhensOf(Scalar value) =>
        value.Bare is Call { Form: Form.Case } choice
            ? inspection.Whens(choice with { Written = choice.Written.Or(select) })
            : [];

    private Answer Answer(AggregateCall bound, Levels levels, Layers layers)
    {
        var argument = inspection.Normalize(bound.Argument, rows);
        argument = argument with { Written = argument.Written.Or(bound.Written) };
        var call = bound with { Argument = argument };
        if (inspection.Settings.TakesBiSpellings && BiSpellings.AskedForNull(call) is { } column)
            return new(call.Column, Measures.AreEnough(levels, Forms.IsNull.Of(inspection.ComputePresence(column, rows))), false);

        var whens = WhensOf(argument);
        _whens.AddRange(whens);
        AggregateRules.Anonymizing.Check(call, call.Written.Or(select));
        if (whens is [])
            ValueRules.Aggregated.Check(argument, argument.Written);

        LayerSource Own(string name) =>
            layers.OfAggregate(argument, name, whens, test => levels.UsersWhere(inspection.Compute(test, rows)));
        Measure Count() => Measures.Count(levels, inspection.ComputePresence(argument, rows), Own("count"));
        var measure = (AggregateRules.NameOf(call), call.IsDistinct) switch
        {
            _ when AggregateRules.CountsRows(call) => Measures.Count(levels, Literal.True, LayerSource.None),
            ("COUNT", true) when IsOfAllUsers(argument) => Measures.Users(rows.AreOneEach ? LayerSource.None : Own("distinct")),
            ("COUNT", true) => DistinctCount.Of(levels, inspection.Compute(argument, rows), Own("distinct")),
            ("COUNT", _) => Count(),
            ("SUM", _) => Measures.Sum(levels, inspection.Compute(argument, rows), Own("sum")),
            ("AVG", _) => Measures.Ratio(Measures.Sum(levels, inspection.Compute(argument, rows), Own("sum")), Count()),
            ("MIN" or "MAX", _) => Measures.Extreme(
                levels, inspection.Compute(argument, rows), Own("min"), Own("max"), isGreatest: call.Function.Name == "MAX"),
            _ => Measures.Ratio(Measures.Squares(levels, inspection.Compute(argument, rows), Own("variance")), Count()),
        };
        return new(call.Column, measure, IsNoise: call.Function.NoiseOf is not null)
        {
            IsWhole = call.Function.Name is "SUM" or "MIN" or "MAX" && argument.Bare.Type.Base.IsInteger,
        };
    }

    // The id on the optional side of a join is NULL for some, and is counted like any other column.
    private bool IsOfAllUsers(Scalar argument) => argument.Bare is StoredDatum { Field.IsUserId: true, Read: var read }
        && !rows.Optional.Contains(read);
}
