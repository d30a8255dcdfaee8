using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Privacy.Judging;
using DocSql.Privacy.Noise;
using DocSql.Privacy.Rewriting;
using DocSql.Types;

namespace DocSql.Privacy.Analysis;

/// <summary>Gives all the rows of a plan over personal data.</summary>
internal delegate ValueTask<List<Value[]>> PlanReader(Rel plan);

/// <summary>Finds the facts of a column, with up to three groupings on the server.</summary>
internal sealed class Analyzer(Salt salt, PlanReader read)
{
    private const int MostFrequent = 200;
    private const int UsersOfFrequent = 10;
    private const double IsolatingShare = 0.8;
    private const int YearsOfRoom = 25;

    public async ValueTask<ColumnFacts> AnalyzeAsync(Probe probe)
    {
        var (rows, user, value) = Read(probe);
        var perValue = new Totals();
        var (pair, users) = (Definition.Of("value", value), perValue.Count(Literal.True));
        var key = Definition.Of("value", pair.Column.Ref);
        var values = new Aggregate(new Aggregate(rows, [pair, Definition.Of("user", user)], []), [key], perValue.Calls);

        var all = new Totals();
        all.Count(Literal.True);
        all.Count(Scalars.When(Forms.Equal.Of(users, Number(1)), Literal.True));
        all.Greatest(users);
        var counts = (await ReadAsync(new Aggregate(values, [], all.Calls)).ConfigureAwait(false))[0];
        var (distinct, single) = (counts[0].AsInteger, counts[1].AsInteger);

        var common = values.Where([Forms.GreaterOrEqual.Of(users, Number(UsersOfFrequent))]);
        var top = new Limit(new Sort(common, [new(users, true), new(key.Column.Ref, false)]), Number(MostFrequent), Number(0));
        var frequent = counts[2].AsInteger < UsersOfFrequent ? [] : await ReadAsync(top).ConfigureAwait(false);
        return new(
            single == distinct || single / (distinct + 1.0) > IsolatingShare,
            [.. frequent.Select(row => row[0])],
            probe.Place.IsBounded ? await BoundsAsync(probe, rows, user, value).ConfigureAwait(false) : null);
    }

    private static Literal Number(long number) => Literal.Of(Value.Of(number), BaseType.BigInt);

    private static (Rel Rows, Scalar User, Scalar Value) Read(Probe probe)
    {
        static TableScan ScanOf(TableMapping table) =>
            new(table, table.Columns.Map(column => new Column(column.Name, column.Type)));
        static Scalar ValueOf(TableScan scan, Place place) =>
            scan.Columns[place.Table.Columns.ToList().IndexOf(place.Column)].Ref.MadeNullable is var value
            && value.Type.Base == BaseType.Mixed ? Totals.Convert(value, BaseType.Text) : value;

        var user = new Column("user", probe.People.UserId!.Type);
        var last = QuietScan.Of(ScanOf(probe.People), user);
        Rel rows = last;
        foreach (var (from, to) in probe.Route)
        {
            var next = QuietScan.Of(ScanOf(to.Table), user: null);
            (rows, last) = (new Join(JoinKind.Inner, rows, next, Forms.Equal.Of(ValueOf(last, from), ValueOf(next, to))), next);
        }

        var value = ValueOf(last, probe.Place);
        return (rows.Where([user.Ref.IsNotNull, value.IsNotNull]), user.Ref, value);
    }

    /// <summary>The next of 0, 1, 2, 5, 10 … and their negatives that is not below a number.</summary>
    private static Numeric Upward(Numeric number) => Series.Zero.IsBelow(number) ? Series.AtLeast(number.Ceiling)
        : number.Ceiling.IsZero ? Series.Zero
        : -Series.AtMost(-number.Ceiling);

    private static Numeric Widened(Numeric upper) =>
        upper.IsNegative ? (upper / Series.Whole(10)).Round(0, MidpointRounding.ToZero) : upper * Series.Whole(10);

    private static (Value Low, Value High) Bounds(Value least, Value greatest, BaseType type)
    {
        if (type.IsNumber)
            return (Series.As(-Widened(Upward(-least.AsExact)), type), Series.As(Widened(Upward(greatest.AsExact)), type));

        static Numeric Year(Value instant) => Series.Whole(Grid.MonthOf(instant.AsInteger) / 12);
        var (first, last) = ((-Upward(-Year(least))).ToInt64()!.Value, Upward(Year(greatest)).ToInt64()!.Value);
        return (
            Value.Of(Grid.StartOfMonth(Math.Max(first - YearsOfRoom, 0) * 12)),
            Value.Of(Math.Min(Grid.StartOfMonth((last + YearsOfRoom) * 12), Grid.Limit(type).ToInt64()!.Value)));
    }

    // About the twentieth person from each end, so that no bound is one person's value.
    private async ValueTask<(Value, Value)?> BoundsAsync(Probe probe, Rel rows, Scalar user, Scalar value)
    {
        var (type, perUser, all) = (value.Type.Base, new Totals(), new Totals());
        var rank = (int)Math.Max(10, Math.Round(20 + 5 * salt.Gauss("bounds", probe.Name)));
        all.Add(Samples.Least(rank, type), perUser.Least(value));
        all.Add(Samples.Greatest(rank, type), perUser.Greatest(value));

        var plan = new Aggregate(new Aggregate(rows, [Definition.Of("user", user)], perUser.Calls), [], all.Calls);
        var ends = (await ReadAsync(plan).ConfigureAwait(false))[0].Select(end => Samples.Unpack(end, _ => type)).ToList();
        if (ends[0].Count < rank)
            return null;

        // Among fewer than twice as many people the two have passed each other.
        var inOrder = ends.Select(end => end[^1]).Order(ValueOrder.Comparer).ToList();
        return Bounds(inOrder[0], inOrder[1], type);
    }

    private ValueTask<List<Value[]>> ReadAsync(Rel plan) => read(plan.Keeping(plan.Output));
}
