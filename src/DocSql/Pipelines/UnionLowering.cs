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
        StoredTypes SharedKeyTypes(int at) =>
            arms.Select(arm => arm.Terms[at].KeyTypes).Distinct().ToList() is [var same] ? same : StoredTypes.None;

        static Expr Form(Term term, StoredTypes keyTypes) => keyTypes == StoredTypes.None ? term.Value : term.Key;

        var context = arms[0].Input.Context;
        Seq<(string Name, StoredTypes KeyTypes)> fields =
            [.. columns.Select((_, at) => (context.NewField(), SharedKeyTypes(at)))];
        var projected = arms.Map(arm => arm.Input.Then(
            new ProjectStage([], [.. fields.Zip(arm.Terms, (field, term) => (field.Name, Form(term, field.KeyTypes)))])));

        var later = projected[1..].Map<Stage>(arm => new SubPipelineStage(arm.Collection, arm.Stages));
        var output = projected[0].WithoutColumns().Then(later);
        return columns.Zip(fields).Aggregate(output, (pipeline, column) =>
            pipeline.With(column.First, ServerDecoding.FromKey(PathExpr.Document[column.Second.Name], column.Second.KeyTypes)));
    }
}
