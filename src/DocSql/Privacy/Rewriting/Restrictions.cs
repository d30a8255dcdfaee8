using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Privacy.Judging;
using DocSql.Types;

namespace DocSql.Privacy.Rewriting;

/// <summary>
/// The steps of a query that keep its rows personal. Each is checked, and noted for the noise that it will need.
/// </summary>
internal sealed class Restrictions(Inspection inspection)
{
    private const long LeastLimit = 10;

    public PersonalRows Filter(PersonalRows rows, Scalar predicate)
    {
        var (noted, test) = Apply(predicate, rows, isOn: false, optional: null);
        return noted with { Plan = rows.Plan.Where(test.Conjuncts) };
    }

    /// <summary>Pairs and applies the ends of ranges that were waiting for each other. No later filter can add to them.</summary>
    public PersonalRows Settled(PersonalRows rows) => inspection.Align(rows.LooseEnds) is [_, ..] ranges
        ? rows with
        {
            Plan = rows.Plan.Where(ranges.Map(range => inspection.Compute(range, rows))),
            Conditions = [.. rows.Conditions, .. ranges],
            LooseEnds = [],
        }
        : rows;

    /// <param name="rows">The input.</param>
    /// <param name="project">The select list.</param>
    /// <param name="isJudged">False for a view, whose odd column matters only to a query that uses it.</param>
    public PersonalRows Project(PersonalRows rows, Project project, bool isJudged)
    {
        var meanings = project.Items.ToImmutableDictionary(item => item.Column, item => inspection.Normalize(item.Value, rows));
        foreach (var item in isJudged ? project.Items : [])
            ValueRules.Any.Check(meanings[item.Column], meanings[item.Column].Written.Or(project.Written));
        return rows with { Meanings = meanings };
    }

    public PersonalRows Sort(PersonalRows rows, Seq<OrderKey> keys)
    {
        var order = keys.Map(key => key with { Value = inspection.Normalize(key.Value, rows) });
        foreach (var value in order.Select(PersonalRows.SortedValue))
            ValueRules.Any.Check(value, value.Written);
        return rows with { Order = order };
    }

    public PersonalRows Limit(PersonalRows rows, Limit bound, Written select)
    {
        var asked = (Limit)bound.MapScalars(number => inspection.Normalize(number, rows));
        foreach (var number in asked.Scalars)
            ValueRules.Any.Check(number, select);
        if (asked.Take is not { } take)
            return asked.Skip == 0 ? rows : throw QueryRules.SubqueryOffset.Refuse(select);

        var size = Series.Nearest(Series.Whole(Math.Max(take, LeastLimit)));
        var (count, offset) = (
            size.ToInt64()!.Value, Series.Whole(asked.Skip).ToMultipleOf(size, MidpointRounding.AwayFromZero).ToInt64()!.Value);
        if ((count, offset) != (take, asked.Skip))
            inspection.Notify($"The limit of a subquery was aligned to LIMIT {count:D} OFFSET {offset:D}.");

        // Every engine must choose the same rows, also among those that tie.
        Seq<OrderKey> order =
        [
            .. rows.Order.Select(key => key with { Value = inspection.Compute(key.Value, rows) }),
            .. rows.RowKey.Prepend(rows.User!).Select(key => new OrderKey(key, IsDescending: false)),
        ];
        return rows.Inside(new(EnclosureKind.Limited, rows.Tables, [.. rows.Order.Select(key => key.Value), Number(count)])) with
        {
            Plan = new Limit(new Sort(rows.Owned(), order), Number(count), Number(offset)),
            Limits = [.. rows.Limits, (rows.Order, count, offset)],
        };

        static Literal Number(long value) => Literal.Of(Value.Of(value), BaseType.BigInt);
    }

    public PersonalRows Join(Join join, PersonalRows left, PersonalRows right)
    {
        if (join.Kind == JoinKind.Full)
            throw QueryRules.JoinFull.Refuse(join.Condition.Written.Or(right.Tables[0].Written));
        if (join.Kind == JoinKind.Left
            && right.Meanings.Values.FirstOrDefault(value => !VanishesWithItsRow(value)) is { } constant)
            throw QueryRules.JoinConstant.Refuse(constant.Written);
        if (join.Kind == JoinKind.Left && right.AreNone)
            throw QueryRules.JoinNothing.Refuse(right.Tables[0].Written);

        // A public row that finds nobody is about nobody, and would be dropped anyway.
        var isOuter = join.Kind == JoinKind.Left && (left.User is not null || right.User is null);
        var optional = isOuter ? new Enclosure(EnclosureKind.Optional, right.Tables) : null;
        var partners = right.Inside(optional);
        var both = new PersonalRows(left.Plan, left.User ?? right.User)
        {
            Meanings = left.Meanings.AddRange(right.Meanings),
            Computed = left.Computed.AddRange(right.Computed),
            Extremes = left.Extremes.AddRange(right.Extremes),
            RowKey = [.. left.RowKey, .. right.RowKey],
            Tables = [.. left.Tables, .. right.Tables],
            Enclosures = [.. left.Enclosures, .. right.Enclosures],
            AreNone = left.AreNone || right.AreNone,
            Ties = [.. left.Ties, .. partners.Ties],
            Conditions = [.. left.Conditions, .. partners.Conditions],
            Groupings = [.. left.Groupings, .. right.Groupings],
            Limits = [.. left.Limits, .. right.Limits],
        };
        var (noted, test) = Apply(join.Condition, both, isOn: true, optional);
        return noted with
        {
            Plan = new Join(isOuter ? JoinKind.Left : JoinKind.Inner, left.Plan, right.Plan, test),
            Enclosures = [.. left.Enclosures, .. partners.Enclosures],
        };
    }

    private static bool VanishesWithItsRow(Scalar value) =>
        value is Datum || (value is Call { Function.IsStrict: true } call && call.Arguments.Any(VanishesWithItsRow));

    // The ON of an outer join holds only for the rows that find a partner. So it cannot tie two tables of the other side,
    // neither directly nor by tying both to the partner.
    private static Seq<Tie> Binding(Seq<Tie> ties, Seq<TableRead> optional)
    {
        var across = ties.Where(tie => optional.Contains(tie.Left.Read) != optional.Contains(tie.Right.Read));
        var (ofUser, others) = across.Partition(tie => tie.IsOfUser);
        return optional is [] ? ties : [.. ofUser.Take(1), .. others];
    }

    private (PersonalRows Rows, Scalar Test) Apply(Scalar clause, PersonalRows rows, bool isOn, Enclosure? optional)
    {
        if (inspection.Judge(clause, rows, isOn) is not { } all)
            return (rows with { AreNone = true }, Literal.False);

        // Power BI gives the two ends of a range a layer of subqueries each.
        var (ends, others) = all.Partition(condition => condition.IsEnd && !isOn && inspection.Settings.TakesBiSpellings);
        var (keyed, conditions) = inspection.Align(others).Partition(condition => Tie.Of(condition) is not null);
        var ties = keyed.Map(condition => Tie.Of(condition)!);

        // Nothing keeps a file or a view from giving two people's documents the same _id.
        var sameUser = ties
            .Where(tie => tie.IsOfUser && !(tie.Left.Field.IsUserId && tie.Condition.Sides.All(side => side is Datum)))
            .Select(tie => Forms.Equal.Of(rows.Computed[tie.Left.Read.User!], rows.Computed[tie.Right.Read.User!]));
        var noted = rows with
        {
            LooseEnds = [.. rows.LooseEnds, .. ends],
            Ties = [.. rows.Ties, .. Binding(ties, optional?.Tables ?? []).Select(tie => tie.Inside(optional))],
            Conditions = [.. rows.Conditions, .. conditions.Select(each => each.Inside(optional))],
        };
        return (noted, Scalars.And(
        [
            .. ties.Select(tie => tie.Condition.Test.Replace(rows.Computed.GetValueOrDefault)),
            .. sameUser,
            .. conditions.Select(condition => inspection.Compute(condition, rows)),
        ]));
    }
}
