using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Pipelines;

/// <summary>Lowers ORDER BY and LIMIT. A bare column is sorted where it is stored, so an index can give the order.</summary>
internal static class SortLowering
{
    private const int MaxKeys = 32;

    // More might take several pages, and a second run must begin with the rows that the first has handed out.
    private const int MostCheckedLate = 100;

    public static Pipeline Lower(Sort sort, Pipeline input)
    {
        var (output, stage) = Prepare(sort.Keys, input);

        // After the check of a key, DocumentDB takes the order from the _id index only if it is also asked for a range.
        var byIndex = input.Stages is [] && output.Stages is [MatchStage]
            && stage.Keys[0].Path.Dotted == "_id" && !input.Context.Engine.SortMustBeLast;
        Seq<Match> range = byIndex ? [Match.Field(stage.Keys[0].Path, "$gte", MongoDB.Bson.BsonMinKey.Value)] : [];
        return output.WhereFirst(range).Then(stage);
    }

    public static Pipeline Lower(Limit limit, Pipeline input) =>
        (CheckingLate(limit, input) ?? input).Then([.. Counts(limit.Skip, limit.Take)]).WithoutOrigins();

    /// <summary>Puts the keys into fields, and gives the stage that would sort by them.</summary>
    public static (Pipeline Pipeline, SortStage Stage) Prepare(Seq<OrderKey> order, Pipeline input)
    {
        var translator = new Translator(input);
        List<Match> checks = [];
        List<(string, Expr)> computed = order.Count > MaxKeys ? [("", Unsupported($"more than {MaxKeys} sort keys"))] : [];
        Seq<(PathExpr, bool)> keys =
            [.. order.Select(key => (Path: PathOf(key.Value), key.IsDescending)).DistinctBy(key => key.Path)];

        var output = input.Where([.. checks]);
        var canWait = order is [{ IsDescending: true, Value.Type.Base: { IsInteger: true } or BaseType.Double }];
        return (
            computed is [] ? output : output.Then(new AddFieldsStage([.. computed])),
            new(keys) { DeferrableCheck = canWait ? checks.FirstOrDefault() : null });

        // MongoDB 6.0 may move a $sort before the $unwind that makes its key.
        bool IsPosition(PathExpr path) => input.Stages.Any(stage => stage is UnwindStage unwind && unwind.Index == path.Dotted);

        PathExpr PathOf(Scalar value)
        {
            var isMixed = value.Type.Base == BaseType.Mixed;
            if (value is Decode { Stored: ColumnRef field, Column: { IsQuiet: false } column }
                && input.Reach(field) is PathExpr stored
                && ServerDecoding.Of(column) is { SortsAsStored: true } decoding
                && (!isMixed || column is { Type.IsNullable: false } && column.Path == DocumentPath.Id))
            {
                if (!isMixed)
                    checks.Add(decoding.Check(stored) with { Shortcut = Shortcuts.Of([value.IsNotNull], input) });
                return stored;
            }

            // $sort would take an array for its least or greatest element.
            var key = translator.Term(value).Key;
            if (key is PathExpr path && !isMixed && !IsPosition(path))
                return path;

            var name = input.Context.NewField();
            computed.Add((name, isMixed ? Obj(("v", OrNull(key))) : key));
            return PathExpr.Document[name];
        }
    }

    /// <summary>Checks only the first rows. The limit must still follow, or a later filter could run before the check.</summary>
    private static Pipeline? CheckingLate(Limit limit, Pipeline input)
    {
        if (limit.Take is not { } take || take > MostCheckedLate - limit.Skip || input.Context.Engine.SortMustBeLast)
            return null;

        return input.Stages is [.. var earlier, MatchStage { Condition.Parts: var tests }, SortStage sort]
            && sort.DeferrableCheck is { } check && tests.Contains(check)
                ? (input with { Stages = earlier }).Where([.. tests.Where(test => test != check)])
                    .Then(sort, new CountStage("$limit", limit.Skip + take), new MatchStage(check))
                : null;
    }

    private static IEnumerable<Stage> Counts(long skip, long? take)
    {
        if (skip > 0)
            yield return new CountStage("$skip", skip);
        if (take is { } count)
            yield return new CountStage("$limit", count);
    }
}
