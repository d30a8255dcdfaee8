using DocSql.Algebra;
using DocSql.Mql;
using MongoDB.Bson;
using static DocSql.Mql.Ops;

namespace DocSql.Pipelines;

/// <summary>Lowers an <see cref="Unnest"/> or a <see cref="Repeat"/> to <c>$unwind</c>.</summary>
internal static class UnnestLowering
{
    public static Pipeline Lower(Unnest unnest, Pipeline input)
    {
        if (unnest is { Levels: [var only], Condition.Conjuncts: [] })
            return Unwind(only, unnest.IsOuter, input);

        // The elements are filtered before they are unwound, so that a document with no match is still seen.
        var elements = unnest.Levels.Aggregate<ArrayLevel, Rel>(Values.OneRow, (rows, level) =>
            new Unnest(rows, [level], Literal.True, IsOuter: false));
        var rows = elements.Where(unnest.Condition.Conjuncts);
        return NestedRows.Spread(rows, input, unnest.IsOuter, Replaceable(unnest.Levels[0], input));
    }

    public static Pipeline Lower(Repeat repeat, Pipeline input)
    {
        var (output, copies) = input.Adding(Op("$range", 0, Op("$toInt", new Translator(input).Value(repeat.Count))));
        return output.Then(new UnwindStage(copies));
    }

    // An array that stayed beside its elements would be copied for each of them. Setting a nested one would make its parents.
    private static PathExpr? Replaceable(ArrayLevel level, Pipeline input) =>
        input.PathOf(level.Array) is { Names: [_] } path && !input.Context.IsShared(level.Array) ? path : null;

    // $unwind would take a lone value for an array of one.
    private static (Pipeline Pipeline, PathExpr Array) OnlyArrays(ArrayLevel level, bool isOuter, Pipeline input)
    {
        if (input.PathOf(level.Array) is { } path && !isOuter && !input.Context.IsShared(level.Array))
            return (input.Where([.. input.DoubtfulParentsOf(level.Array).Select(Match.NotArray), new ArrayMatch(path)]), path);

        var array = Let(input.Reach(level.Array), x => If(IsArray(x), x, Null));
        return Replaceable(level, input) is { } place
            ? (input.Then(new AddFieldsStage([(place.Dotted, array)])), place)
            : input.Adding(array);
    }

    private static Pipeline UnwindMap(ArrayLevel map, bool isOuter, Pipeline input)
    {
        var (output, entry) = Replaceable(map, input) is { } place
            ? (input.Then(new AddFieldsStage([(place.Dotted, input.EntriesOf(map))])), place)
            : input.Adding(input.EntriesOf(map));
        return output.Then(new UnwindStage(entry, KeepsEmpty: isOuter))
            .With(map.Element, new(entry["v"])).With(map.Index, new(isOuter ? OrNull(entry["k"]) : entry["k"]));
    }

    private static Pipeline Unwind(ArrayLevel level, bool isOuter, Pipeline input)
    {
        if (level.IsMap)
            return UnwindMap(level, isOuter, input);

        var (output, array) = OnlyArrays(level, isOuter, input);
        var index = input.Context.IsRead(level.Index) ? input.Context.NewField() : null;
        var element = new Term(array) { Origin = input.OriginOf(level) };
        output = output.Then(new UnwindStage(array, index, isOuter)).With(level.Element, element);
        return index is null ? output : output.With(level.Index, new(PathExpr.Document[index]));
    }
}

/// <summary>Holds of an array. It is negated twice, or a planner might serve it by reading a whole index.</summary>
internal sealed record ArrayMatch(PathExpr Path) : Match
{
    public override BsonDocument Write(ExprWriter writer) => new("$nor", new BsonArray { NotArray(Path).Write(writer) });
}
