using DocSql.Types;

namespace DocSql.Syntax;

/// <summary>A node of the syntax tree.</summary>
internal abstract record Node
{
    /// <summary>Set by the parser.</summary>
    public Span Span { get; set; }
}

internal abstract record Expression : Node;

/// <summary>A name with its qualifiers.</summary>
internal sealed record NameExpression(Seq<Name> Parts) : Expression;

internal sealed record NumberLiteral(string Text) : Expression;

internal sealed record TextLiteral(string Value) : Expression;

internal sealed record BlobLiteral(byte[] Value) : Expression;

/// <summary>TRUE, FALSE or NULL.</summary>
internal sealed record TruthLiteral(bool? Value) : Expression;

/// <summary>Such as <c>DATE '2025-01-31'</c>.</summary>
internal sealed record TypedLiteral(Name Type, string Text) : Expression;

/// <summary><c>@name</c> or <c>$1</c>. Each <c>?</c> is given the next number.</summary>
internal sealed record ParameterExpression(string Name) : Expression;

internal sealed record UnaryExpression(string Operator, Expression Operand) : Expression;

internal sealed record BinaryExpression(string Operator, Expression Left, Expression Right) : Expression;

/// <summary>A whole run of AND or of OR, so that a long one is not a deep tree.</summary>
internal sealed record JunctionExpression(bool IsAnd, Seq<Expression> Operands) : Expression;

/// <summary>IS, and IS NOT DISTINCT FROM.</summary>
internal sealed record IsExpression(Expression Left, Expression Right) : Expression;

internal sealed record BetweenExpression(Expression Value, Expression Low, Expression High) : Expression;

internal sealed record InListExpression(Expression Value, Seq<Expression> Items) : Expression;

/// <summary>LIKE or ILIKE.</summary>
internal sealed record LikeExpression(string Operator, Expression Value, Expression Pattern, Expression? Escape) : Expression;

internal sealed record CaseExpression(Expression? Subject, Seq<(Expression When, Expression Then)> Branches, Expression? Else)
    : Expression;

internal sealed record CastExpression(Expression Value, TypeName Type, bool OrNull) : Expression;

/// <summary>FROM, FOR, TO and IN between arguments are read as commas. <c>COUNT(*)</c> has no arguments.</summary>
internal sealed record CallExpression(Name Function, Seq<Expression> Arguments, bool IsDistinct = false, bool IsStar = false)
    : Expression
{
    public Seq<OrderItem> OrderBy { get; init; }

    public Expression? Filter { get; init; }

    public WindowSpec? Over { get; init; }
}

/// <summary><c>INTERVAL '1 day'</c>, or with the unit outside the quotes.</summary>
internal sealed record IntervalLiteral(string Text, string? Unit) : Expression;

/// <summary>No values, or several, in parentheses.</summary>
internal sealed record RowExpression(Seq<Expression> Items) : Expression;

internal sealed record GroupingSets(Seq<Expression> Sets) : Expression;

internal sealed record ScalarSubquery(Query Query, IfNothing? IfNothing) : Expression;

/// <summary>Without a value it throws.</summary>
internal sealed record IfNothing(Expression? Value, bool OrNull);

internal sealed record ExistsExpression(Query Query) : Expression;

/// <summary>A comparison with ANY or ALL of the rows of a query. IN is <c>= ANY</c>.</summary>
internal sealed record QuantifiedExpression(Expression Value, string Operator, bool IsAll, Query Query) : Expression;

internal enum PostgresForm { Subscript, Slice, Field, Array, ArrayOfRows, Any, All }

/// <summary>Syntax that only the bridge gives a meaning, for PostgreSQL's catalog.</summary>
/// <param name="Form">Which.</param>
/// <param name="Operands">In the order in which they are written.</param>
/// <param name="Word">The field or the comparison.</param>
internal sealed record PostgresExpression(PostgresForm Form, Seq<Expression> Operands, string Word = "") : Expression;

/// <summary>Such as <c>DOUBLE PRECISION</c>, <c>DECIMAL(10, 2)</c> or <c>real&lt;meters&gt;</c>.</summary>
internal sealed record TypeName(Name Name, Seq<string> Sizes = default, Name? Kind = null) : Node;
