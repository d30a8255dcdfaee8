using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Algebra;

/// <summary>Plans and scalars as EXPLAIN prints them.</summary>
internal static class PlanText
{
    public static string Describe(Rel node) => node switch
    {
        Values values => $"Values ({values.Rows.Count} {(values.Rows.Count == 1 ? "row" : "rows")})",
        Scan scan => $"Scan {scan.Collection}",
        Unnest unnest =>
            $"{(unnest.IsOuter ? "Outer unnest" : "Unnest")} {Describe(unnest.Levels[^1].Array)}{On(unnest.Condition)}",
        Filter filter => $"Filter {Describe(filter.Predicate)}",
        Project project => $"Project {List(project.Items.Select(item => item.Value))}",
        Join join => $"{join.Kind} join{On(join.Condition)}",
        Aggregate { Calls: [] } distinct => $"Distinct {List(distinct.Keys.Select(key => key.Value))}",
        Aggregate aggregate => $"Aggregate {string.Join(", ", aggregate.Calls.Select(call => call.Column.Name))}"
            + (aggregate.Keys is [] ? "" : $" by {List(aggregate.Keys.Select(key => key.Value))}"),
        Sort sort => $"Sort {string.Join(", ", sort.Keys.Select(Describe))}",
        Limit limit => $"Limit {(limit.Take is null ? "all" : Describe(limit.Count))}"
            + (limit.Skip > 0 ? $" offset {limit.Skip}" : ""),
        Window window => $"Window {string.Join(", ", window.Calls.Select(call => call.Column.Name))}",
        Spool spool => "Read once" + (spool.Keys is [] ? "" : $" and look up by {List(spool.Keys.Select(key => key.Right))}"),
        WorkTable => "Rows of the round before",
        _ => node.GetType().Name,
    };

    public static string Describe(Scalar scalar) => scalar switch
    {
        ColumnRef reference => reference.Column.Name + DocumentPath.Format(reference.Fields),
        Literal literal => ValueText.Literal(literal.Value, literal.Type.Base),
        Parameter parameter => parameter.Name,
        Decode decode => decode.Column.Name,
        Subquery { Kind: SubqueryKind.In } inner => $"{Nested(inner.Argument)} IN (subquery)",
        Subquery inner => inner.Kind == SubqueryKind.Exists ? "EXISTS (subquery)" : "(subquery)",
        Call call => DescribeCall(call),
        _ => scalar.ToString(),
    };

    private static string DescribeCall(Call call) => call switch
    {
        { Form: Form.In, Arguments.Count: > 20 } => $"{Nested(call.Arguments[0])} IN ({call.Arguments.Count - 1} values)",
        { Form: Form.In } => $"{Nested(call.Arguments[0])} IN ({List(call.Arguments[1..])})",
        { Form: Form.Not, Arguments: [Call { Form: Form.IsNull, Arguments: [var value] }] } => $"{Nested(value)} IS NOT NULL",
        { Form: Form.IsNull or Form.IsDocument } => $"{Nested(call.Arguments[0])} {call.Function.Name}",
        { Form: Form.Like, Arguments: [var text, var pattern, var escape] } =>
            $"{Nested(text)} LIKE {Nested(pattern)}{Escape(escape)}",
        { Form: Form.Case, Arguments: var parts } => $"CASE {Branches(parts[..^1])}ELSE {Describe(parts[^1])} END",
        { Function.Name: "CAST" or "TRY_CAST" } => $"{call.Function.Name}({Describe(call.Arguments[0])} AS {call.Type})",
        _ when IsInfix(call) => string.Join($" {call.Function.Name} ", call.Arguments.Select(Nested)),
        _ => $"{call.Function.Name}({List(call.Arguments)})",
    };

    private static string Describe(OrderKey key) => Describe(key.Value) + (key.IsDescending ? " DESC" : "");

    private static string Escape(Scalar escape) => escape is Literal { Value.AsText: "" } ? "" : $" ESCAPE {Nested(escape)}";

    private static string Branches(Seq<Scalar> parts) =>
        string.Concat(parts.Chunk(2).Select(pair => $"WHEN {Describe(pair[0])} THEN {Describe(pair[1])} "));

    private static bool IsInfix(Call call) =>
        call.Form is Form.And or Form.Or or Form.Same || (call.Arguments.Count == 2 && !char.IsLetter(call.Function.Name[0]));

    private static string Nested(Scalar scalar) =>
        scalar is Call call && IsInfix(call) ? $"({Describe(scalar)})" : Describe(scalar);

    private static string List(IEnumerable<Scalar> scalars) => string.Join(", ", scalars.Select(Describe));

    private static string On(Scalar condition) => condition == Literal.True ? "" : $" on {Describe(condition)}";
}
