using DocSql.Algebra;
using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Pipelines;

/// <summary>
/// Lowers a plan to an expression that gives its rows as an array, within one document. The rows can come from that
/// document's own arrays, from documents that have been looked up for it, or from constants.
/// </summary>
internal static class NestedRows
{
    private const int MaxConstantRows = 200;

    /// <param name="rows">The plan.</param>
    /// <param name="scope">The outer row.</param>
    /// <param name="select">Makes the element that stands for a row.</param>
    public static Expr Of(Rel rows, Pipeline scope, Func<Pipeline, Expr> select) =>
        Each(rows, scope, new([], select, Flattens: false));

    /// <summary>Computes something from the one row of an aggregate without keys.</summary>
    public static Expr Total(Aggregate total, Pipeline scope, Func<Pipeline, Expr> select) =>
        Let(total.Calls.Map(call => Result(call, total.Input, scope)), results => select(
            total.Calls.Zip(results).Aggregate(scope, (inner, pair) => inner.With(pair.First.Column, new(pair.Second)))));

    /// <summary>Repeats each document for the rows, as a join does. An outer one keeps a document that has none.</summary>
    /// <remarks>The rows take the place of the replaced field, which would otherwise be copied for each of them.</remarks>
    public static Pipeline Spread(Rel rows, Pipeline input, bool isOuter, PathExpr? replaced = null)
    {
        var columns = rows.Output.Where(input.Context.IsRead).Index().ToList();
        Expr Row(Pipeline scope) => Obj([.. columns.Select(column => ($"c{column.Index}", scope.Columns[column.Item].Value))]);

        var array = Of(rows, input, Row);
        var (output, row) = replaced is null
            ? input.Adding(array)
            : (input.Then(new AddFieldsStage([(replaced.Dotted, array)])), replaced);
        output = output.Then(new UnwindStage(row, KeepsEmpty: isOuter));
        foreach (var (at, column) in columns)
            output = output.With(column, new(row[$"c{at}"]));

        var tests = rows.Nodes.OfType<Filter>().SelectMany(filter => filter.Predicate.Conjuncts);
        var objects = ObjectsIn(tests).Concat(rows.Nodes.OfType<Scan>().Select(scan => scan.Document.Ref));
        return KnowingNotArrays(output, objects.Where(value => !input.Columns.ContainsKey(value.Column)));
    }

    private static IEnumerable<ColumnRef> ObjectsIn(IEnumerable<Scalar> tests) =>
        tests.Select(test => test.TestedObject).OfType<ColumnRef>();

    private static Pipeline KnowingNotArrays(Pipeline scope, IEnumerable<ColumnRef> values) =>
        values.Aggregate(scope, (inner, value) => inner.KnowingNotArray(value));

    private static Expr Each(Rel rows, Pipeline scope, Consumer consumer) => rows switch
    {
        Filter filter => Each(filter.Input, scope, consumer with { Tests = [.. filter.Predicate.Conjuncts, .. consumer.Tests] }),
        Values { Rows: [[]] } => consumer.Once(scope),
        Values { Rows.Count: <= MaxConstantRows } values => Constants(values, scope, consumer),
        Aggregate { Keys: [] } total => Total(total, scope, consumer.Once),
        Scan scan when scope.LookedUp.TryGetValue(scan.Document, out var found) =>
            consumer.Over(found, document => scope.WithDocument(scan, new(document))),
        Unnest { IsOuter: false, Levels: [var level], Condition.Conjuncts: [] } unnest =>
            Each(unnest.Input, scope, new([], outer => Elements(level, outer, consumer), Flattens: true)),
        Limit { Take: > 0 and < int.MaxValue and var count, Skip: 0 } limit when consumer is { Tests: [], Flattens: false } =>
            Op("$slice", Each(limit.Input, scope, consumer), (int)count),
        Scan => Unsupported("a subquery that no index ties to the outer row"),
        _ => Unsupported("a subquery that sorts, groups or joins"),
    };

    private static Expr Constants(Values values, Pipeline scope, Consumer consumer)
    {
        Expr Cell(Value value, Column column) => new Translator(scope).Value(Literal.Of(value, column.Type.Base));
        Pipeline Bind(PathExpr row) => values.Columns.Index().Aggregate(scope, (inner, column) =>
            inner.With(column.Item, new(Op("$arrayElemAt", row, column.Index))));

        return consumer.Over(List(values.Rows.Map(row => List([.. row.Zip(values.Columns, Cell)]))), Bind);
    }

    private static Expr Elements(ArrayLevel level, Pipeline scope, Consumer consumer)
    {
        Expr IfArray(Func<Expr, Expr> use) => Let(scope.Reach(level.Array), x => If(IsArray(x), use(x), List()));

        if (level.IsMap)
            return consumer.Over(scope.EntriesOf(level), entry =>
                scope.With(level.Element, new(entry["v"])).With(level.Index, new(entry["k"])));
        if (!scope.Context.IsRead(level.Index))
            return consumer.Over(IfArray(x => x), element => scope.With(level.Element, new(element)));

        var pairs = IfArray(x => Named("$zip", ("inputs", List(x, Op("$range", 0, Op("$size", x))))));
        return consumer.Over(
            Map(pairs, pair => Obj(("e", Op("$arrayElemAt", pair, 0)), ("i", Op("$arrayElemAt", pair, 1)))),
            pair => scope.With(level.Element, new(pair["e"])).With(level.Index, new(pair["i"])));
    }

    // The accumulators of $group are operators over an array too.
    private static Expr Result(AggregateCall call, Rel rows, Pipeline scope)
    {
        var (all, element) = (Of(rows, scope, inner => new Translator(inner).Value(call.Argument)), new Variable());
        if (call.Order is not [] || call is { IsDistinct: true, Argument.Type.Base: BaseType.Decimal })
            return Unsupported("ORDER BY, or DISTINCT of decimals, within an aggregate of a subquery");

        return Let(call.IsDistinct ? Obj(("$setUnion", List(all))) : all, values => call.Function.Lower(element.Value, each =>
        {
            var inputs = Map(values, element, each.Input);
            return each.Operator == "$push" ? inputs : Op(each.Operator, inputs);
        }));
    }

    /// <param name="Tests">What a row must pass.</param>
    /// <param name="Select">Makes its element.</param>
    /// <param name="Flattens">Whether that is itself an array of elements.</param>
    private sealed record Consumer(Seq<Scalar> Tests, Func<Pipeline, Expr> Select, bool Flattens)
    {
        public Expr Once(Pipeline row) => If(Passes(row), Flattens ? Select(Passed(row)) : List(Select(Passed(row))), List());

        public Expr Over(Expr array, Func<PathExpr, Pipeline> bind)
        {
            var passing = Tests is [] ? array : Where(array, element => Passes(bind(element)));
            var results = Map(passing, element => Select(Passed(bind(element))));
            return Flattens ? Fold(results, List(), (all, more) => Op("$concatArrays", all, more)) : results;
        }

        // Where the test of an object fails, it does not matter what the others make of it.
        private Expr Passes(Pipeline row) =>
            All(Tests.Map(test => new Translator(test.TestedObject is null ? Passed(row) : row).Test(test)));

        private Pipeline Passed(Pipeline row) => KnowingNotArrays(row, ObjectsIn(Tests));
    }
}
