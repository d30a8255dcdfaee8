using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

/// <summary>Pairs the comparisons with constants in one clause, and aligns each pair.</summary>
internal sealed class Ranges(Value today, Action<string> notify)
{
    public Seq<Condition> Align(Seq<Condition> clause)
    {
        var (bounds, others) = clause.Partition(condition => condition.IsEnd);
        return [.. others, .. bounds.GroupBy(bound => bound.Subject.Bare).SelectMany(same => Align(same.Key, [.. same]))];
    }

    private static Numeric EndOf(Condition bound) => ((Literal)bound.Others[0]).Value.AsExact;

    private static Literal Exactly(Numeric end, BaseType type) =>
        type.IsTemporal ? Literal.Of(Series.As(end, type), type) : Literal.Of(Value.Of(end), BaseType.Decimal);

    private static Literal Comparable(Numeric end, BaseType type) =>
        type.IsInteger ? Comparable(end.Ceiling) : Literal.Of(Series.As(end, type), type);

    private static Literal Comparable(Numeric whole) => Literal.Of(Series.As(whole, BaseType.BigInt), BaseType.BigInt);

    private Seq<Condition> Align(Scalar subject, Seq<Condition> bounds)
    {
        var order = Comparer<Numeric>.Create(Numeric.Compare);
        var (lower, upper) = bounds.Partition(bound => bound.Test.Form is Form.Greater or Form.GreaterOrEqual);
        if (lower.MaxBy(EndOf, order) is not { } start || upper.MinBy(EndOf, order) is not { } end)
            return bounds.Map(Alone);

        var (x, y, type) = (EndOf(start), EndOf(end), subject.Type.Base);
        if (!x.IsBelow(y))
            throw QueryRules.EmptyRange.Refuse(start.Written);

        var (low, high) = Grid.Around(x, y, type);
        var closing = Grid.Limit(type).IsBelow(high) ? Forms.LessOrEqual : Forms.Less;
        high = closing == Forms.Less ? high : Grid.Limit(type);

        Seq<Scalar> ends = [Exactly(low, type), Exactly(high, type)];
        if (low.IsBelow(x) || Numeric.Compare(high, y) != 0 || start.Test.Form == Form.Greater || end.Test.Function != closing)
        {
            var shown = ends.Map(edge => ValueText.Format(((Literal)edge).Value, edge.Type.Base));
            var name = PlanText.Describe(subject);
            notify($"The range was aligned to {shown[0]} <= {name} {closing.Name} {shown[1]}.");
        }

        var test = Forms.And.Of(
            Forms.GreaterOrEqual.Of(subject, Comparable(low, type)), closing.Of(subject, Comparable(high, type)));
        return [new(Relation.Range, subject, ends, test with { Written = start.Written }) { IsInOn = start.IsInOn }];
    }

    private Condition Alone(Condition bound) => bound.Others[0] switch
    {
        Literal { Type.Base: BaseType.Date or BaseType.Timestamp } date => date.Value == today
            ? bound with { Relation = Relation.Today }
            : throw QueryRules.OpenPeriod.Refuse(bound.Written),
        _ => throw QueryRules.OpenRange.Refuse(bound.Written),
    };
}
