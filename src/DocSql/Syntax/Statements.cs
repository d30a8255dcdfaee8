using DocSql.Types;

namespace DocSql.Syntax;

/// <summary>A parsed text, and the tables and parameters that it names.</summary>
internal sealed record Script(Statement Statement, Seq<Name> Tables, Seq<ParameterExpression> Parameters);

internal abstract record Statement : Node;

internal sealed record Query(Select Body, Seq<OrderItem> OrderBy, Expression? Limit, Expression? Offset) : Statement;

internal sealed record Explain(Query Query) : Statement;

internal sealed record ShowTables : Statement;

internal sealed record ShowColumns(Name Table) : Statement;

internal sealed record Select(
    bool IsDistinct, Seq<SelectItem> Items, Source? From, Expression? Where, Seq<Expression> GroupBy, Expression? Having) : Node;

internal abstract record SelectItem : Node;

internal sealed record StarItem(Name? Table) : SelectItem;

internal sealed record ValueItem(Expression Value, Name? Alias) : SelectItem;

internal sealed record OrderItem(Expression Value, bool IsDescending, bool? NullsFirst) : Node;

internal abstract record Source : Node;

internal sealed record TableSource(Name Table, Name? Alias) : Source;

internal enum JoinType { Inner, Left, Right, Full }

/// <summary>A comma and CROSS JOIN are inner joins without a condition.</summary>
internal sealed record JoinSource(JoinType Type, Source Left, Source Right) : Source
{
    public Expression? On { get; init; }

    public Seq<Name> Using { get; init; }

    public bool IsNatural { get; init; }
}
