namespace DocSql.Types;

/// <summary>All that is known of a value before a query runs.</summary>
internal sealed record SqlType(BaseType Base, bool IsNullable = true)
{
    public static SqlType Stored { get; } = new(BaseType.Stored);

    /// <summary>What a mixed field or a text parameter is read as where a number is wanted. Null when it holds none.</summary>
    public BaseType? Numbers { get; init; }

    /// <summary>Whether it is text only because it was typed on a command line, or put in quotes for PostgreSQL.</summary>
    public bool IsUntyped { get; init; }

    /// <summary>What the value measures or names, in lower case. Two different kinds never mix.</summary>
    public string? Kind { get; init; }

    /// <summary>Null unless the value is sensitive.</summary>
    public Sensitivity? Sensitivity { get; init; }

    public SqlType OrNull(bool nullable = true) => nullable && !IsNullable ? this with { IsNullable = true } : this;

    public SqlType Tainted(Sensitivity? cause) =>
        Sensitivity is null && cause is not null ? this with { Sensitivity = cause } : this;

    /// <summary>Notes a step on the route of a sensitive value.</summary>
    public SqlType Via(string step) => Sensitivity is null ? this : this with { Sensitivity = Sensitivity.Via(step) };

    public override string ToString() => Base.SqlName;
}
