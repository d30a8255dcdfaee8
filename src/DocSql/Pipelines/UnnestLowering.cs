using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Mql;
using static DocSql.Mql.Ops;

namespace DocSql.Pipelines;

/// <summary>Lowers an <see cref="Unnest"/> to <c>$unwind</c>.</summary>
internal sealed class UnnestLowering(LoweringContext context, Unnest unnest)
{
    public Pipeline Lower(Pipeline input)
    {
        var output = unnest is { Levels: [var level], Condition.Conjuncts: [] } ? Unwind(input, level) : UnwindMatches(input);
        foreach (var test in unnest.Condition.Conjuncts)
        {
            if (test is Call { Form: Form.IsDocument, Arguments: [ColumnRef row] } && !input.Columns.ContainsKey(row.Column))
                output = output.KnowingNotArray(row);
        }

        return output;
    }

    private static Expr IsArray(Expr value) => Obj(("$isArray", List(value)));

    // A path does not lead into an array that lies directly in another.
    private static PathExpr? OriginOf(Pipeline pipeline, ArrayLevel level) => level.Array.Fields is [] ? null : pipeline.OriginOf(level.Array);

    // $unwind would take a lone value for an array of one.
    private Pipeline Unwind(Pipeline input, ArrayLevel level)
    {
        var path = input.PathOf(level.Array);
        var index = context.IsRead(level.Index) ? context.NewField() : null;
        var output = input;
        if (path is not null && !unnest.IsOuter && !context.IsShared(level.Array))
        {
            output = input.Where([.. input.DoubtfulParentsOf(level.Array).Select(Match.NotArray), Match.Field(path, "$type", "array")]);
        }
        else
        {
            path = PathExpr.Document[context.NewField()];
            output = input.Then(new AddFieldsStage([(path.Dotted, Let(input.Reach(level.Array), x => If(IsArray(x), x, Null)))]));
        }

        output = output.Then(new UnwindStage(path, index, unnest.IsOuter)).With(level.Element, new(path) { Origin = OriginOf(input, level) });
        return index is null ? output : output.With(level.Index, new(PathExpr.Document[index]));
    }

    // The elements are filtered before they are unwound, so that a document with no match is still seen.
    private Pipeline UnwindMatches(Pipeline input)
    {
        var row = PathExpr.Document[context.NewField()];
        var output = input.Then(new AddFieldsStage([(row.Dotted, Matches(input, 0))]), new UnwindStage(row, KeepsEmpty: unnest.IsOuter));
        foreach (var (at, level) in unnest.Levels.Index())
            output = output.With(level.Element, new(row[$"e{at}"]) { Origin = OriginOf(output, level) }).With(level.Index, new(row[$"i{at}"]));
        return output;
    }

    /// <summary>An array with an object for each match, which holds the element and the index of every level.</summary>
    private Expr Matches(Pipeline scope, int at)
    {
        var level = unnest.Levels[at];
        var pairs = Let(scope.Reach(level.Array), array => If(
            IsArray(array), Named("$zip", ("inputs", List(array, Op("$range", 0, Op("$size", array))))), List()));

        Expr Within(Expr pair, Func<Pipeline, Expr> body) => Let(Op("$arrayElemAt", pair, 0), element =>
            body(scope.With(level.Element, new(element)).With(level.Index, new(Op("$arrayElemAt", pair, 1)))));

        return at < unnest.Levels.Count - 1
            ? Fold(Map(pairs, pair => Within(pair, inner => Matches(inner, at + 1))), List(), (all, more) => Op("$concatArrays", all, more))
            : Map(
                Where(pairs, pair => Within(pair, inner => new Translator(inner).Test(unnest.Condition))),
                pair => Within(pair, Row));
    }

    private Expr Row(Pipeline scope) => Obj([.. unnest.Levels.SelectMany((level, at) => new[]
    {
        ($"e{at}", scope.Columns[level.Element].Value), ($"i{at}", scope.Columns[level.Index].Value),
    })]);
}
