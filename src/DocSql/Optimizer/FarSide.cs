using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Mql;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>Rows that a server can look up: those of one collection's documents in which a stored field equals a value.</summary>
/// <param name="Scan">The collection.</param>
/// <param name="Field">The column that is compared.</param>
/// <param name="Value">What it must equal, computed from a row of the near side.</param>
/// <param name="IsIndexed">Whether an index finds the documents.</param>
internal sealed record FarSide(Scan Scan, Decode Field, Scalar Value, bool IsIndexed)
{
    public PathExpr Path => new(null, Field.Column.Path.Names);

    /// <summary>What lies under the filters and the inner unnests of some rows.</summary>
    public static Rel SourceOf(Rel rows) => rows is Filter or Unnest { IsOuter: false } ? SourceOf(rows.Inputs[0]) : rows;

    /// <summary>The rows of a subquery, before it sums them up.</summary>
    public static Rel RowsOf(Subquery inner)
    {
        var rows = inner.Plan;
        while (rows is Project or Limit or Aggregate { Keys: [] } or Filter { Input: Aggregate })
            rows = rows.Inputs[0];
        return rows;
    }

    /// <summary>The best way to look up the rows of a join, or null when there is none.</summary>
    public static FarSide? Of(Rel rows, IEnumerable<Scalar> conjuncts, IReadOnlySet<Column> near, Estimates estimates)
    {
        if (SourceOf(rows) is not Scan scan)
            return null;

        var far = rows.OutputSet;
        var indexes = estimates.SizeOf(scan.Collection).IndexedPaths;
        return conjuncts
            .Select(test => Equalities.Across(test, near, far) is { NullsMatch: false } key && Stored(key.Right) is { } field
                ? new FarSide(scan, field, key.Left, indexes.Contains(string.Join('.', field.Column.Path.Names)))
                : null)
            .OfType<FarSide>()
            .OrderBy(side => (!side.IsIndexed, estimates.Fetched(side)))
            .FirstOrDefault();
    }

    /// <summary>The same for the rows of a subquery, which an index must serve unless they are few.</summary>
    public static FarSide? Of(Subquery inner, Rel outer, Estimates estimates)
    {
        var rows = RowsOf(inner);
        var conjuncts = rows.Nodes.OfType<Filter>().SelectMany(filter => filter.Predicate.Conjuncts);
        var far = Of(rows, conjuncts, outer.OutputSet, estimates);
        return far is not null && (far.IsIndexed || far.IsCheapFor(outer, estimates)) ? far : null;
    }

    public bool IsCheapFor(Rel near, Estimates estimates) =>
        Estimates.IsCheapProduct(estimates.AtWorst(near), estimates.AtWorst(Scan));

    // A dotted path cannot lead into an array that lies directly in another.
    private static Decode? Stored(Scalar value) => value switch
    {
        Decode { Stored: ColumnRef, Type.Base: not (BaseType.Binary or BaseType.Boolean), Column.Path: var path } field
            when path.Names.All(PathExpr.IsPlain) && !path.Arrays.Any(way => way is [] or [.., DocumentPath.AnyField]) =>
            field,
        Call { Function: { Name: "CAST" or "NUMBER", Parameters: [BaseType.Mixed] }, Arguments: [var mixed] } => Stored(mixed),
        _ => null,
    };
}
