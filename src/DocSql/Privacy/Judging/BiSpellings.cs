using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

/// <summary>
/// What Power BI writes for things that the rules allow. Each is restated before it is judged, with its meaning kept, so it gets
/// the noise of the plain spelling. Only the bridge asks for this.
/// </summary>
internal static class BiSpellings
{
    /// <param name="test">One of the tests of a clause.</param>
    /// <param name="optional">The tables that an outer join may have left out.</param>
    public static Scalar Plain(Scalar test, Seq<TableRead> optional) => test switch
    {
        // a = b OR a IS NULL AND b IS NULL
        Call { Form: Form.Same, Arguments: var sides } when sides.Any(side => IsNeverNull(side, optional)) =>
            Forms.Equal.Of(sides),

        // STRPOS(CASE WHEN a IS NOT NULL THEN a ELSE '' END, 'x') > 0
        Call { Arguments: [Call { Function.Name: "STRPOS", Arguments: [var text, Literal needle] }, Literal edge] } found
            when needle.Value.AsText != "" && StartOf(found.Form, edge.Value) is { } start => LikePattern.Like.Of(
                WithoutFallback(text), Text($"{start}{Escaped(needle.Value.AsText)}%"), Text(@"\")),
        _ => test,
    };

    /// <summary>
    /// The column of <c>MAX(CASE WHEN a IS NULL THEN 1 ELSE 0 END)</c>, by which a distinct count takes in NULL.
    /// </summary>
    public static Scalar? AskedForNull(AggregateCall call) =>
        call is
        {
            Function.Name: "MAX",
            Argument: Call { Form: Form.Case, Arguments: [var test, Literal then, Literal otherwise] }
        }
        && then.Value == Value.Of(1) && otherwise.Value == Value.Of(0)
        && test is Call { Form: Form.IsNull, Arguments: [StoredDatum column] }
            ? column
            : null;

    /// <summary>Whether grouping one table by some values changes nothing, since its key is among them.</summary>
    public static bool HoldKey(IEnumerable<Scalar> values, Seq<TableRead> tables) =>
        tables is [{ Table.Path.Arrays: [] }]
        && values.Any(value => value is StoredDatum { Field: { KeyLevel: 0, Type.IsNullable: false } });

    private static bool IsNeverNull(Scalar side, Seq<TableRead> optional) =>
        side.Bare is StoredDatum column && !optional.Contains(column.Read)
        && (column.NamesUser || column.Field.KeyLevel is not null || (!column.IsPersonal && !column.Field.Type.IsNullable));

    private static string? StartOf(Form comparison, Value edge) => (comparison, edge.Kind, edge.AsInteger) switch
    {
        (Form.Greater, ValueKind.Integer, 0) or (Form.GreaterOrEqual, ValueKind.Integer, 1) => "%",
        (Form.Equal, ValueKind.Integer, 1) => "",
        _ => null,
    };

    // Empty text holds no needle, and NULL matches no pattern.
    private static Scalar WithoutFallback(Scalar text) => text switch
    {
        Call { Form: Form.Case, Arguments: [var test, var value, Literal { Value.AsText: "" }] } when test == value.IsNotNull =>
            value,
        Call { Form: Form.Coalesce, Arguments: [var value, Literal { Value.AsText: "" }] } => value,
        _ => text,
    };

    private static string Escaped(string needle) => needle.Replace(@"\", @"\\").Replace("%", @"\%").Replace("_", @"\_");

    private static Literal Text(string text) => Literal.Of(Value.Of(text), BaseType.Text);
}
