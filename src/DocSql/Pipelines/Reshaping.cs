using DocSql.Algebra;
using DocSql.Mql;
using DocSql.Types;

namespace DocSql.Pipelines;

/// <summary>Cuts the documents of a pipeline down to what is read, so that they can be sent or put inside others.</summary>
internal static class Reshaping
{
    extension(Pipeline pipeline)
    {
        /// <summary>Afterwards each column that is left lies at a plain path.</summary>
        public Pipeline Trimmed(IEnumerable<ColumnRef> needed)
        {
            List<PathExpr> kept = [];
            List<(string, Expr)> computed = [];
            var output = pipeline.WithoutColumns() with { NotArrays = pipeline.NotArrays };
            var own = needed.Where(value => pipeline.Columns.ContainsKey(value.Column));
            foreach (var values in own.GroupBy(value => value.Column))
            {
                var term = pipeline.Columns[values.Key];
                if (term.Key is PathExpr path)
                {
                    foreach (var value in values)
                        kept.Add(path with { Names = [.. path.Names, .. value.Fields.TakeWhile(PathExpr.IsPlain)] });
                }
                else
                {
                    path = PathExpr.Document[pipeline.Context.NewField()];
                    computed.Add((path.Dotted, term.Key));
                }

                output = output.With(values.Key, ServerDecoding.FromKey(path, term.KeyTypes));
            }

            // A field at the top whose name no path can spell is kept only with the whole document.
            return !kept.Contains(PathExpr.Document) ? output.Then(Projection(kept, [.. computed]))
                : computed is [] ? output
                : output.Then(new AddFieldsStage([.. computed]));
        }

        /// <summary>The columns of trimmed documents that now lie at that place.</summary>
        public Pipeline Moved(PathExpr place) => pipeline with
        {
            Columns = pipeline.Columns.ToImmutableDictionary(entry => entry.Key, entry => ServerDecoding.FromKey(
                place with { Names = [.. place.Names, .. ((PathExpr)entry.Value.Key).Names] }, entry.Value.KeyTypes)),
        };

        /// <summary>Adds the columns of another pipeline, and none of its stages.</summary>
        public Pipeline Beside(Pipeline other) => pipeline with
        {
            Columns = pipeline.Columns.SetItems(other.Columns),
            NotArrays = pipeline.NotArrays.Union(other.NotArrays),
        };
    }

    /// <summary>A server refuses a path beside one that it lies within.</summary>
    public static ProjectStage Projection(IEnumerable<PathExpr> kept, Seq<(string, Expr)> computed)
    {
        var all = kept.ToHashSet();
        bool IsInsideAnother(PathExpr path) =>
            path.Names.Count > 1 && (all.Contains(path.Parent) || IsInsideAnother(path.Parent));

        return new([.. kept.Distinct().Where(path => !IsInsideAnother(path))], computed);
    }
}
