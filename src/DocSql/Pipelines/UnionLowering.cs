using DocSql.Algebra;
using DocSql.Mql;
using DocSql.Types;

namespace DocSql.Pipelines;

/// <summary>Lowers a <see cref="Union"/> to <c>$unionWith</c>.</summary>
internal static class UnionLowering
{
    public static Pipeline Lower(Seq<Column> columns, Seq<(Pipeline Input, Seq<Term> Terms)> arms)
    {
        // A column keeps the form of its keys only if it has the same in every arm.
        var first = arms[0].Input;
        Seq<(string Name, StoredTypes KeyTypes)> fields =
        [
            .. columns.Select((_, at) => (first.Context.NewField(), arms.Select(arm => arm.Terms[at].KeyTypes).Distinct().ToList() is [var same] ? same : default)),
        ];
        var projected = arms.Map(arm => arm.Input.Then(new ProjectStage(
            [], [.. fields.Zip(arm.Terms, (field, term) => (field.Name, field.KeyTypes == StoredTypes.None ? term.Value : term.Key))])));

        var output = projected[0].WithoutColumns().Then(projected[1..].Map<Stage>(arm => new SubPipelineStage(arm.Collection, arm.Stages)));
        return columns.Zip(fields).Aggregate(output, (pipeline, column) =>
            pipeline.With(column.First, ServerDecoding.FromKey(PathExpr.Document[column.Second.Name], column.Second.KeyTypes)));
    }
}
