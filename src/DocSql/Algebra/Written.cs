using DocSql.Syntax;

namespace DocSql.Algebra;

/// <summary>
/// Where a part of a plan stands in the SQL, for errors. It takes no part in what the plan means, so all are equal.
/// </summary>
/// <param name="Span">Null for what the binder or a rule has added.</param>
internal readonly record struct Written(Span? Span)
{
    public Written Or(Written other) => Span is null ? other : this;

    public bool Equals(Written other) => true;

    public override int GetHashCode() => 0;
}
