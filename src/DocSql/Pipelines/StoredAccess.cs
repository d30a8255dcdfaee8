using DocSql.Algebra;
using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Pipelines;

/// <summary>Reaches the fields of stored values.</summary>
internal static class StoredAccess
{
    extension(Pipeline pipeline)
    {
        /// <summary>The dotted path of a field, or null when its names cannot be spelled as one.</summary>
        public PathExpr? PathOf(ColumnRef field) => Extend(pipeline.Columns[field.Column].Value as PathExpr, field.Fields);

        public PathExpr? OriginOf(ColumnRef field) => Extend(pipeline.Columns[field.Column].Origin, field.Fields);

        /// <summary>That of the elements. A path does not lead into an array that lies directly in another.</summary>
        public PathExpr? OriginOf(ArrayLevel level) =>
            level.IsMap || level.Array.Fields is [] ? null : pipeline.OriginOf(level.Array);

        /// <summary>Those of a map, each with its key in k and its value in v.</summary>
        public Expr EntriesOf(ArrayLevel map) =>
            Let(pipeline.Reach(map.Array), x => Op("$objectToArray", If(HasType(x, "object"), x, Obj())));

        /// <summary>The values on the way to a field that might be arrays. The field must have a path.</summary>
        public Seq<PathExpr> DoubtfulParentsOf(ColumnRef field) =>
        [
            .. Enumerable.Range(0, field.Fields.Count)
                .Select(length => field with { Fields = field.Fields[..length] })
                .Where(parent => !pipeline.NotArrays.Contains(parent))
                .Select(parent => pipeline.PathOf(parent)!),
        ];

        /// <summary>Where a column lies whose values, once checked, need no converting. Null for any other value.</summary>
        public (PathExpr Stored, ServerDecoding Decoding)? AsStored(Scalar value) =>
            value is Decode { Stored: ColumnRef stored, Column.IsQuiet: false, Type.Base: not BaseType.Mixed } read
            && ServerDecoding.Of(read.Column) is { Convert: null } decoding && pipeline.Reach(stored) is PathExpr path
                ? (path, decoding)
                : null;

        /// <summary>The field, or null unless every value on the way to it is an object.</summary>
        public Expr Reach(ColumnRef field)
        {
            if (field.Fields is [])
                return pipeline.Columns[field.Column].Value;
            if (pipeline.PathOf(field) is { } path)
                return If(Any(pipeline.DoubtfulParentsOf(field).Map(IsArray)), Null, path);

            return Let(pipeline.Reach(field with { Fields = field.Fields[..^1] }), parent => If(
                parent == PathExpr.Document ? true : HasType(parent, "object"),
                Named("$getField", ("field", field.Fields[^1]), ("input", parent)),
                Null));
        }
    }

    private static PathExpr? Extend(PathExpr? start, Seq<string> names) =>
        start is not null && names.All(PathExpr.IsPlain) ? start with { Names = [.. start.Names, .. names] } : null;
}
