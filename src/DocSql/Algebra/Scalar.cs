using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Algebra;

/// <summary>A typed expression over one row.</summary>
internal abstract record Scalar(SqlType Type)
{
    public Written Written { get; init; }

    public virtual Seq<Scalar> Operands => [];

    public virtual Scalar WithOperands(Seq<Scalar> operands) => this;
}

/// <summary>A column, or a field below a column that holds a stored value. An outer join makes the type nullable.</summary>
internal sealed record ColumnRef(Column Column, Seq<string> Fields, SqlType Type) : Scalar(Type)
{
    public ColumnRef Field(Seq<string> names) => this with { Fields = [.. Fields, .. names] };

    public bool Equals(ColumnRef? other) => other is not null && Column == other.Column && Fields == other.Fields;

    public override int GetHashCode() => HashCode.Combine(Column, Fields);
}

internal sealed record Literal(Value Value, SqlType Type) : Scalar(Type)
{
    public static Literal True { get; } = Of(Value.Of(true), BaseType.Boolean);

    public static Literal False { get; } = Of(Value.Of(false), BaseType.Boolean);

    /// <summary>A DOUBLE as it was written, for when it stands beside a DECIMAL.</summary>
    public string? Spelling { get; init; }

    public static Literal Of(Value value, BaseType type) => new(value, new(type, value.IsNull));

    public static Literal Null(BaseType type) => Of(Value.Null, type);

    // 1.0 and 1.00 are equal, but give different results.
    public bool Equals(Literal? other) => other is not null && Type == other.Type && Value == other.Value
        && (Value.Kind != ValueKind.Decimal || Value.AsDecimal.ToString() == other.Value.AsDecimal.ToString());

    public override int GetHashCode() => Value.GetHashCode();
}

/// <summary>A value that is known only when the statement runs: a parameter, or the time.</summary>
internal sealed record Parameter(string Name, SqlType Type) : Scalar(Type)
{
    public static Parameter Now { get; } = new("CURRENT_TIMESTAMP", new(BaseType.Timestamp, IsNullable: false));
}

internal sealed record Call(ScalarFunction Function, Seq<Scalar> Arguments, SqlType Type) : Scalar(Type)
{
    public Form Form => Function.Form;

    public override Seq<Scalar> Operands => Arguments;

    public override Scalar WithOperands(Seq<Scalar> operands) => this with { Arguments = operands };
}

/// <summary>A stored value, read as the type of its column. One that does not fit is NULL, and is reported.</summary>
internal sealed record Decode(Scalar Stored, TableMapping Table, ColumnMapping Column, SqlType Type) : Scalar(Type)
{
    public override Seq<Scalar> Operands => [Stored];

    public override Scalar WithOperands(Seq<Scalar> operands) => this with { Stored = operands[0] };

    public bool Equals(Decode? other) => other is not null && Stored == other.Stored && ReferenceEquals(Column, other.Column);

    public override int GetHashCode() => Stored.GetHashCode();
}
