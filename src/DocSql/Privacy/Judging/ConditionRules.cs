using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

/// <summary>The rules on a condition that need nothing but the condition.</summary>
internal static class ConditionRules
{
    private static readonly Seq<Rule<Condition>> All =
    [
        new("join-operator", test => test is { IsInOn: true, Relation: Relation.NotEqual or Relation.NotLike },
            "<>, NOT IN and NOT LIKE cannot stand in ON.", "Move it to WHERE."),
        new("order-type", test => test.Relation == Relation.Order && !IsOrdered(test.Subject.Bare.Type.Base),
            "<, > and BETWEEN take only numbers, dates and times.", "Use =, IN or LIKE 'a%'."),
        new("null-clear", test => test.Relation is Relation.IsNull or Relation.IsNotNull && !test.Subject.IsClear,
            "IS NULL takes only a clear expression.", "Test the column itself."),
        new("in-list", test => test.Relation == Relation.In && !(test.Subject.IsClear && test.IsAgainstConstants),
            "IN takes a clear expression and a list of constants.", "Write age IN (20, 30)."),
        new("like-pattern", test => test.Relation is Relation.Like or Relation.NotLike && !test.IsAgainstConstants,
            "The pattern of LIKE must be a constant.", "Write name LIKE 'A%'."),
        new("not-like", test => test.Relation == Relation.NotLike && !IsPlain(test.Subject),
            "NOT LIKE takes a column or an aggregate, with no function but one CAST.", "Write name NOT ILIKE 'a%'."),
        new("not-equal", test => test is { Relation: Relation.NotEqual, IsAgainstConstants: true } && !test.Subject.IsClear,
            "<> and NOT IN take only a clear expression.", "Write name <> 'a' or LOWER(name) <> 'a'."),
        new("constant-range", test => test.IsEnd && !test.Subject.IsClear,
            "A range must be on a clear expression.", "Move the maths into the constants: x >= 10 AND x < 20."),
        new("column-comparison",
            test => test is { Relation: Relation.Order or Relation.NotEqual, IsAgainstConstants: false }
                && !test.Sides.All(IsComparable),
            "Each side must be a clear expression, one plus or minus a constant, or the SQRT of one.", "Write a + 1 > b."),
        new("text-operation", test => test.Sides.Any(ValueRules.IsCut) && !test.Sides.All(side => side.IsClear),
            "A part of a text can be compared only with a constant or a clear expression, and must be clear itself.",
            "Write LEFT(name, 1) = 'A'."),
        new("aggregate-list",
            test => test is { Relation: Relation.NotEqual or Relation.In, IsAgainstConstants: true }
                && test.Subject.Data.Any(IsComputed),
            "<> and IN cannot compare a sum, an average, a spread or a nested aggregate with a constant.",
            "Use a range: SUM(x) >= 0 AND SUM(x) < 100."),
    ];

    public static void Check(Condition condition)
    {
        foreach (var operand in condition.Others.Prepend(condition.Subject))
            ValueRules.Any.Check(operand, operand.Written.Or(condition.Written));
        All.Check(condition, condition.Written);
        foreach (var side in condition.Sides)
            ValueRules.Deciding.Check(side, side.Written.Or(condition.Written));
    }

    /// <summary>A side without the constant that is added to it, and that constant. Days count as milliseconds.</summary>
    public static (Scalar Core, Numeric Offset) WithoutOffset(Scalar side)
    {
        var unit = Series.Whole(side.Bare.Type.Base == BaseType.Date ? Instants.Day : 1);
        return side.Bare switch
        {
            Call { Function.Name: "+", Arguments: [var core, Literal by] } => (core.Bare, by.Value.AsExact * unit),
            Call { Function.Name: "+", Arguments: [Literal by, var core] } => (core.Bare, by.Value.AsExact * unit),
            Call { Function.Name: "-", Arguments: [var core, Literal by] } => (core.Bare, -by.Value.AsExact * unit),
            var core => (core, Series.Zero),
        };
    }

    private static bool IsOrdered(BaseType type) => type.IsNumber || type.IsTemporal;

    private static bool IsComparable(Scalar side) => WithoutOffset(side).Core.IsClear || side.Bare switch
    {
        Call { Function.Name: "SQRT", Arguments: [var core] } => core.IsClear,
        Call { Arguments: [Literal, var core] } move => ValueRules.UnitAdded(move) is not null && core.IsClear,
        _ => false,
    };

    // The LOWER that ILIKE is bound with was written nowhere.
    private static bool IsPlain(Scalar subject) =>
        (subject is Call { Function.Name: "LOWER", Written.Span: null, Arguments: [var text] } ? text : subject) is var plain
        && plain.IsClear && plain.Calls.All(call => call.Family is Family.Widening or Family.Cast);

    private static bool IsComputed(Datum datum) => datum is TotalDatum total
        && (!(total.IsCount || total.Picks) || total.Argument?.Data.Any(inner => inner is TotalDatum) == true);
}
