using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

/// <summary>The rules on an aggregate whose argument has been normalized.</summary>
internal static class AggregateRules
{
    private static readonly Seq<Rule<AggregateCall>> Everywhere =
    [
        new("function", call => !IsKnown(call),
            "This aggregate cannot take personal data.",
            "Use COUNT, or SUM, AVG, STDDEV and VARIANCE on numbers, or MIN and MAX on numbers and dates."),
        new("aggregate-distinct", call => call.IsDistinct && (NameOf(call) != "COUNT" || ValueRules.HasCase(call.Argument)),
            "DISTINCT can stand only in COUNT, and not before a CASE.", "Leave it out, or write COUNT(DISTINCT x)."),
        new("aggregate-clear", call => !CountsRows(call) && !ValueRules.HasCase(call.Argument) && !call.Argument.IsClear,
            "An aggregate takes only a clear expression.", "Do the maths on its result: SUM(x) * 2. Count rows with COUNT(*)."),
    ];

    public static Seq<Rule<AggregateCall>> Restricted { get; } =
    [
        new("function", call => call.Function.NoiseOf is not null,
            "Only the query that is anonymized has noise to report.", "Move it there."),
        .. Everywhere,
    ];

    public static Seq<Rule<AggregateCall>> Anonymizing { get; } =
    [
        new("text-min-max", call => call.Function is { Picks: true, Returns: BaseType.Text },
            "MIN and MAX of text would be the value of one person.", "Group by it, or by LEFT(x, 1)."),
        .. Everywhere,
        new("case-result", call => call.Argument.Bare is Call { Form: Form.Case } choice && !ResultsOf(choice).All(IsFlag),
            "A CASE that is aggregated can give only 0, 1 or NULL.", "Write SUM(CASE WHEN x = 'a' THEN 1 END)."),
    ];

    /// <summary>That of the aggregate itself, also where its noise is asked for.</summary>
    public static string NameOf(AggregateCall call) => (call.Function.NoiseOf ?? call.Function).Name;

    public static bool CountsRows(AggregateCall call) =>
        NameOf(call) == "COUNT" && call is { IsDistinct: false, Argument: Literal { Value.IsNull: false } };

    public static IEnumerable<Scalar> ResultsOf(Call choice) =>
        choice.Arguments.Where((_, at) => at % 2 == 1 || at == choice.Arguments.Count - 1);

    private static bool IsFlag(Scalar result) =>
        result is Literal { Value: var value } && (value.IsNull || value == Value.Of(0) || value == Value.Of(1));

    private static bool IsKnown(AggregateCall call) => (NameOf(call), call.Argument.Type.Base) switch
    {
        ("COUNT", _) => true,
        ("SUM" or "AVG" or "VAR_SAMP" or "VAR_POP", var type) => type.IsNumber,
        ("MIN" or "MAX", var type) => type.IsNumber || type.IsTemporal || type == BaseType.Text,
        _ => false,
    };
}
