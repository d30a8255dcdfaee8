namespace DocSql.Types;

/// <summary>All that is known of a value before a query runs.</summary>
internal sealed record SqlType(BaseType Base, bool IsNullable = true)
{
    public static SqlType Stored { get; } = new(BaseType.Stored);

    /// <summary>What a mixed field or a text parameter is read as where a number is wanted. Null when it holds none.</summary>
    public BaseType? Numbers { get; init; }

    public SqlType OrNull(bool nullable = true) => nullable && !IsNullable ? this with { IsNullable = true } : this;

    public override string ToString() => Base.SqlName;
}
