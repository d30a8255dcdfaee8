using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Privacy.Judging;
using DocSql.Types;

namespace DocSql.Privacy.Rewriting;

/// <summary>A GROUP BY in a subquery that keeps each person's rows apart, and so needs no noise yet.</summary>
internal sealed class UserGroups(Inspection inspection, PersonalRows rows)
{
    private readonly Totals _totals = new();

    public static bool IsUser(Scalar key) => key.Bare is StoredDatum { NamesUser: true };

    public PersonalRows Of(Aggregate aggregate, Seq<Scalar> keys)
    {
        foreach (var key in keys)
            ValueRules.Any.Check(key, key.Written);

        // The user is a key in any case: the one that was written may be NULL for many, on the optional side of a join.
        var user = Definition.Of("user", rows.User!.MadeNullable);
        var groups = keys.Where(key => key is not Literal).Distinct()
            .ToDictionary(key => key, key => Definition.Of(PlanText.Describe(key), inspection.Compute(key, rows)));
        var grouped = new Enclosure(EnclosureKind.Grouped, rows.Tables, [.. groups.Keys.Where(key => !IsUser(key))]);
        var totals = aggregate.Calls.Map(call => Total(call, grouped));
        var extremes = rows.Extremes.ToImmutableDictionary(
            entry => entry.Key, entry => (_totals.Least(entry.Value.Least), _totals.Greatest(entry.Value.Greatest)));

        KeyValuePair<Scalar, Scalar> Entry(Scalar judged, Scalar computed) => new(judged, computed.MadeNullable);
        return rows.Inside(grouped) with
        {
            Plan = new Aggregate(rows.Owned(), [user, .. groups.Values], _totals.Calls),
            User = user.Column.Ref,
            Meanings = aggregate.Output.Zip(keys.Concat(totals.Select(total => total.Datum)))
                .ToImmutableDictionary(pair => pair.First, pair => pair.Second),
            Computed =
            [
                .. groups.Select(group => Entry(group.Key, group.Value.Column.Ref)),
                .. totals.Select(total => Entry(total.Datum, total.Value)),
                .. rows.Tables.Select(read => read.User).OfType<StoredDatum>().Select(id => Entry(id, user.Column.Ref)),
            ],
            Extremes = extremes.AddRange(totals.Select(total =>
                KeyValuePair.Create<Datum, (Scalar, Scalar)>(total.Datum, (total.Value, total.Value)))),
            RowKey = [.. groups.Values.Select(key => key.Column.Ref.MadeNullable)],
            Groupings = [.. rows.Groupings, .. grouped.Keys],
            Order = [],
        };
    }

    private (TotalDatum Datum, Scalar Value) Total(AggregateCall bound, Enclosure grouped)
    {
        var call = bound with { Argument = inspection.Normalize(bound.Argument, rows) };
        ValueRules.Any.Check(call.Argument, call.Argument.Written.Or(call.Written));
        AggregateRules.Restricted.Check(call, call.Written);

        var (name, type) = (call.Function.Name, call.Function.Returns);
        Scalar Argument() => inspection.Compute(call.Argument, rows);
        var value = name switch
        {
            "COUNT" when call.IsDistinct => _totals.Add(AggregateFunction.Count, Argument(), isDistinct: true),
            "COUNT" => _totals.Count(inspection.ComputePresence(call.Argument, rows)),
            "MIN" => _totals.Least(Argument()),
            "MAX" => _totals.Greatest(Argument()),
            "SUM" => _totals.Sum(Argument()),
            "AVG" => _totals.Average(Argument()),
            _ => _totals.Variance(Argument(), ofSample: name == "VAR_SAMP"),
        };
        var argument = AggregateRules.CountsRows(call) ? null : call.Argument;

        // STDDEV is bound as the root of a variance that has its name.
        var column = name is "VAR_SAMP" or "VAR_POP"
            ? new($"{name}({PlanText.Describe(argument!)})", call.Column.Type)
            : call.Column;
        return (
            new(column, call.IsDistinct ? "COUNT DISTINCT" : name, argument, grouped), Totals.Convert(value, type).MadeNullable);
    }
}
