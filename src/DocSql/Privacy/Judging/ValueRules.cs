using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

/// <summary>The rules on an expression over personal rows, by where it stands.</summary>
internal static class ValueRules
{
    private const int MaxCounted = 5;
    private const long MaxDays = 36_525;

    private static readonly Seq<Rule<Scalar>> Everywhere =
    [
        new("condition-as-value", value => value.Calls.Any(call => call.Family == Family.Test),
            "A condition cannot be used as a value.", "Put it in WHERE, or group by its column."),
        new("function", HasUnknownFunction,
            "This function cannot take personal data.", "docs/privacy.md lists those that can. Any can take an aggregate."),
        new("constant-limits", value => !value.Parts.All(IsWithinLimits),
            "A number must lie within ±10^18, a date in the years 1900 to 9999, and an interval within 100 years.",
            "Use a smaller constant."),
        new("math-count", value => value.Calls.Count(IsCounted) > MaxCounted,
            $"At most {MaxCounted} functions and operators may work on a constant in one expression.",
            "Simplify it, or do the maths on the aggregate."),
        new("math-unsafe", value => value.Calls.Any(IsUnsafe),
            "A divisor, an exponent or what a root is taken of cannot hold both a column and a constant.",
            "Divide by a plain column or a constant, or do the maths on the aggregate."),
    ];

    /// <summary>For any value but the CASE that an anonymizing query groups by or aggregates.</summary>
    public static Seq<Rule<Scalar>> Any { get; } =
    [
        new("case-placement", HasCase,
            "CASE can stand only in the SELECT and GROUP BY of the query that is anonymized.",
            "Move it there, or write its test as a condition."),
        .. Everywhere,
    ];

    /// <summary>For a value that decides which bucket a row is in, or what it adds there.</summary>
    public static Seq<Rule<Scalar>> Deciding { get; } =
    [
        new("implicit-range", value => value.Calls.Any(call => call.IsImplicitRange) && !IsSingleRange(value),
            "A function that rounds or takes a part of a date must stand on one column, with no maths and no second one.",
            "Write ROUND(x), BUCKET(x BY 10) or YEAR(x)."),
        new("text-operation", value => IsCut(value) && !IsSingleRange(value),
            "A function that takes a part of a text must stand on one column, with no second one.", "Write LEFT(name, 1)."),
    ];

    /// <summary>For what an anonymizing query aggregates, unless that is a CASE.</summary>
    public static Seq<Rule<Scalar>> Aggregated { get; } =
    [
        new("case-post-processing", HasCase,
            "The result of a CASE can be shown or aggregated, and nothing else.", "Put the finished constants in its branches."),
        .. Everywhere,
        .. Deciding,
    ];

    /// <summary>For a key of an anonymizing query that is no CASE.</summary>
    public static Seq<Rule<Scalar>> Shown { get; } =
    [
        new("user-id-output", value => value.Bare is StoredDatum { NamesUser: true },
            "The user id and the key of a document cannot be shown, grouped by or ordered by.",
            "Name the other columns, or count people with COUNT(DISTINCT …)."),
        .. Aggregated,
    ];

    /// <summary>For what a CASE gives.</summary>
    public static Seq<Rule<Scalar>> CaseResult { get; } =
    [
        new("case-result", value => value is not Literal, "THEN and ELSE must give constants.", "Write THEN 1."),
        .. Everywhere,
    ];

    public static bool IsCut(Scalar value) => value.Calls.Any(call => call.Family == Family.Cutting);

    public static bool HasCase(Scalar value) => value.Calls.Any(call => call.Family == Family.Case);

    public static bool IsWithinLimits(Scalar part) => part switch
    {
        Literal { Value.IsNull: true } => true,
        Literal { Type.Base.IsNumber: true } number => IsWithin(number, Grid.Largest),
        Literal { Type.Base: BaseType.Date or BaseType.Timestamp } date => date.Value.AsInteger >= QuietValues.FirstInstant,
        Literal { Type.Base: BaseType.Interval } interval => IsWithin(interval, MaxDays * Instants.Day),
        Call { Type.Base: BaseType.Date, Function.Name: "+" or "-" } move =>
            move.Arguments.OfType<Literal>().All(days => days.Type.Base.IsTemporal || IsWithin(days, MaxDays)),
        Call { Arguments: [Literal count, _] } move when UnitAdded(move) is { } unit => IsWithin(
            count,
            DateArithmetic.Months(unit) is > 0 and var months
                ? 1200 / months
                : MaxDays * Instants.Day / DateArithmetic.Length(unit)),
        _ => true,
    };

    public static TimeUnit? UnitAdded(Call call) =>
        call.Function.Name.Split('_') is ["TIMESTAMPADD", var unit] ? DateParts.Units[unit] : null;

    private static bool IsWithin(Literal number, long limit) =>
        ValueOrder.Compare(number.Value, Value.Of(-limit)) >= 0 && ValueOrder.Compare(number.Value, Value.Of(limit)) <= 0;

    // CONCAT is bound as || over COALESCE(x, ''). Anywhere else COALESCE would be an OR.
    private static bool HasUnknownFunction(Scalar value) => value is Call call && (call.Family == Family.Unknown
        || call.Arguments.Any(argument => HasUnknownFunction(
            call.Family == Family.Concatenation
                && argument is Call { Form: Form.Coalesce, Arguments: [var text, Literal { Value.AsText: "" }] }
                ? text
                : argument)));

    // Two operators can make a constant out of columns: POWER(a, b - b) is 1.
    private static bool IsCounted(Call call) =>
        call.Family is Family.Cast or (>= Family.Cutting and <= Family.Measuring) && call.Arguments.Any(argument =>
            argument.Parts.Any(part => part is Literal) || argument.Calls.Count(each => each.Family == Family.Arithmetic) >= 2);

    // POWER(x, -1) is a division, POWER(x, 0.5) a root, and POWER(0, x) tells 0 from all else.
    private static bool IsUnsafe(Call call) => (call.Function.Name, call.Arguments) switch
    {
        ("/" or "%" or "MOD" or "DIV" or "SQRT", [.., var last]) => HasConstant(last),
        ("POWER", [var value, var exponent]) => HasConstant(exponent) || (HasConstant(value) && !IsNatural(exponent)),
        _ => false,
    };

    private static bool HasConstant(Scalar value) => value is Call && value.Descendants.Any(part => part is Literal);

    private static bool IsNatural(Scalar value) =>
        value is Literal { Value.IsNull: false } number && number.Value.AsExact.ToDouble() is >= 0 and var size
            && double.IsInteger(size);

    private static bool IsSingleRange(Scalar value) => value.IsClear && value.Calls.Count(call =>
        call.Family is Family.Cutting or Family.Rounding
        || (call.Family == Family.Cast && call.IsImplicitRange && !call.Type.Base.IsTemporal)) <= 1;
}
