using System.Text.RegularExpressions;
using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Bridge.Postgres;

/// <summary>
/// The arrays of the catalog and of parameters. A value is the text that PostgreSQL would show, and its kind says what that
/// holds.
/// The kinds are in upper case, which those of a model never are.
/// </summary>
internal static partial class PgArrays
{
    public const string OfIntegers = "INTEGER[]";
    public const string OfText = "TEXT[]";

    /// <summary>Integers that are counted from 0, and written with spaces between them.</summary>
    public const string Vector = "VECTOR";

    public static string Format(IEnumerable<string?> elements) => $"{{{string.Join(',', elements.Select(element =>
        element is null ? "NULL"
        : Plain().IsMatch(element) && !IsNull(element) ? element
        : $"\"{element.Replace(@"\", @"\\").Replace("\"", "\\\"")}\""))}}}";

    public static Seq<string?> Parse(string text)
    {
        if (text is not ['{', .. var inside, '}'])
            return Numbers().IsMatch(text) ? [.. text.Split(' ', StringSplitOptions.RemoveEmptyEntries)] : throw Malformed();

        return Elements().Match(inside) is { Success: true } match
            ? [.. match.Groups["element"].Captures.Select(element => element.Value switch
            {
                ['"', .. var quoted, '"'] => Escape().Replace(quoted, "$1"),
                var bare => IsNull(bare.Trim()) ? null : bare.Trim(),
            })]
            : throw Malformed();

        static DocSqlException Malformed() => new(SqlStates.BadCast, "An array is written {1,2,3}, with one dimension.");
    }

    public static Scalar Bind(ExpressionBinder binder, PostgresExpression expression)
    {
        if (expression is
            {
                Form: PostgresForm.Any, Word: "=",
                Operands: [var sought, PostgresExpression { Form: PostgresForm.Array } list]
            })
            return binder.Bind(new InListExpression(sought, list.Operands) { Span = expression.Span }).Value;
        if (expression is { Form: PostgresForm.ArrayOfRows, Operands: [ScalarSubquery rows] })
            return OfRows(binder, rows.Query);

        return (expression.Form, expression.Word.ToUpperInvariant(), expression.Operands.Map(binder.Bind)) switch
        {
            (PostgresForm.Subscript, _, [var array, var at]) => Element(array.Value, at.To(BaseType.BigInt)),
            (PostgresForm.Slice, _, [var array, var first, var last]) =>
                Slice(array.Value, first.To(BaseType.BigInt), last.To(BaseType.BigInt)),
            (PostgresForm.Array, _, var items) => Of(Coercion.Unify(items)),
            (PostgresForm.Any, "=", [var value, var array]) => Contains(value, array),
            (PostgresForm.All, "<>", [var value, var array]) => Forms.Not.Of(Contains(value, array)),

            // Of the pair that _pg_expandarray gives.
            (PostgresForm.Field, "X" or "N", [{ Value.Type.Kind: OfIntegers } pair]) =>
                Element(pair.Value, Literals.Integer(expression.Word is "x" or "X" ? 1 : 2)),
            _ => throw expression.Span.Error(
                SqlStates.NotSupported, "An array takes a subscript, = ANY and <> ALL, and no more."),
        };
    }

    public static Call Of(Seq<Scalar> elements) => Marked(
        PgFunctions.Define("ARRAY", BaseType.Text, elements, isStrict: false, evaluate: values => Value.Of(Format(
            values.ToArray().Select(value => value.IsNull ? null : ValueText.Format(value, elements[0].Type.Base))))),
        KindOf(elements[0]));

    public static Call Element(Scalar array, Scalar position)
    {
        var (type, first) = (array.Type.Kind is OfIntegers or Vector ? BaseType.Integer : BaseType.Text, FirstOf(array));
        return PgFunctions.Define($"ELEMENT_FROM_{first:D}", type, [Text(array), position], values =>
            Read(Parse(values[0].AsText).ElementAtOrDefault(int.CreateSaturating(values[1].AsInteger - first)), type));
    }

    public static Call Length(Scalar array) =>
        PgFunctions.Define("CARDINALITY", BaseType.Integer, [Text(array)], values => Value.Of(Parse(values[0].AsText).Count));

    public static Value Read(string? element, BaseType type) =>
        element is null ? Value.Null : Casts.Find(BaseType.Text, type)!.Evaluate!([Value.Of(element)]);

    public static int FirstOf(Scalar array) => array.Type.Kind == Vector ? 0 : 1;

    public static Call Marked(Call value, string? kind) => value with { Type = value.Type with { Kind = kind } };

    private static string KindOf(Scalar element) =>
        element.Type.Base.IsInteger && element.Type.Base != BaseType.BigInt ? OfIntegers : OfText;

    private static bool IsNull(string element) => element.Equals("NULL", StringComparison.OrdinalIgnoreCase);

    private static Scalar Text(Scalar array) => Coercion.Cast(array, BaseType.Text);

    private static Call Slice(Scalar array, Scalar from, Scalar to) => Marked(
        PgFunctions.Define($"SLICE_FROM_{FirstOf(array):D}", BaseType.Text, [Text(array), from, to], values =>
        {
            var (first, last) = (values[1].AsInteger - FirstOf(array), values[2].AsInteger - FirstOf(array));
            return Value.Of(Format(Parse(values[0].AsText).Where((_, at) => at >= first && at <= last)));
        }),
        array.Type.Kind == Vector ? OfIntegers : array.Type.Kind);

    private static Call Contains(Operand sought, Operand array)
    {
        var value = sought.Type is BaseType.Mixed or BaseType.Null ? sought.AsText() : sought.Value;
        var type = value.Type.Base.IsInteger ? BaseType.Decimal : value.Type.Base;

        // A parameter is the same for every row, so it is taken apart once.
        Tuple<string, HashSet<Value>>? last = null;
        return PgFunctions.Define("= ANY", BaseType.Boolean, [value, Text(array.Value)], values =>
        {
            var text = values[1].AsText;
            var (_, elements) = last is { } known && ReferenceEquals(known.Item1, text)
                ? known
                : last = new(text, [.. Parse(text).Select(element => Read(element, type))]);
            return elements.Contains(values[0]) ? Value.Of(true) : elements.Contains(Value.Null) ? Value.Null : Value.Of(false);
        });
    }

    // The rows are joined in the order in which they come, which is that of their ORDER BY.
    private static Call OfRows(ExpressionBinder binder, Query query)
    {
        var rows = QueryBinder.Bind(binder.Context with { Outer = binder with { Aliases = [] } }, query);
        if (rows.Values is not [{ Value: var value }])
            throw query.Span.Error(SqlStates.Syntax, $"This subquery has {rows.Columns.Count} columns, and one is needed.");

        var element = PgFunctions.Define("ARRAY_ELEMENT", BaseType.Text, [Text(value)], isStrict: false, evaluate: values =>
            Value.Of(Format([values[0].IsNull ? null : values[0].AsText])[1..^1]));
        var joined = new Column("array", element.Type.Tainted(rows.Sensitivity));
        var all = new Aggregate(rows.Plan, [], [new(joined, AggregateFunction.JoinedBy(","), element, IsDistinct: false)]);
        var inside = new Subquery(SubqueryKind.Single, all.Keeping([joined]), Literal.Null(BaseType.Text), joined.Type);
        return Marked(
            PgFunctions.Define("ARRAY_OF_ROWS", BaseType.Text, [inside], isStrict: false, evaluate: values =>
                Value.Of($"{{{values[0].AsText}}}")),
            KindOf(value));
    }

    [GeneratedRegex(@"\A[^\s{},""\\]+\z")]
    private static partial Regex Plain();

    [GeneratedRegex(@"\A[-0-9 ]*\z")]
    private static partial Regex Numbers();

    [GeneratedRegex(@"\A(?>(?>\s*)(?<element>""(?>[^""\\]|\\.)*""|(?>[^{},""\\]+))(?>\s*)(?:,|\z))*\z", RegexOptions.Singleline)]
    private static partial Regex Elements();

    [GeneratedRegex(@"\\(.)", RegexOptions.Singleline)]
    private static partial Regex Escape();
}
