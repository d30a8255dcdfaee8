using DocSql.Types;

namespace DocSql.Syntax;

/// <summary>Something that gives rows.</summary>
internal abstract record QueryBody : Node;

internal sealed record Query(With? With, QueryBody Body, Seq<OrderItem> OrderBy, Expression? Limit, Expression? Offset)
    : QueryBody;

internal sealed record With(bool IsRecursive, Seq<NamedQuery> Queries);

/// <summary>A view, or a query of WITH.</summary>
internal sealed record NamedQuery(Name Name, Seq<Name> Columns, Query Query) : Node;

internal enum SetOperator { Union, Intersect, Except }

/// <summary>A whole run of one operator, so that a long one is not a deep tree.</summary>
internal sealed record SetOperation(SetOperator Operator, bool IsAll, Seq<QueryBody> Arms) : QueryBody;

internal sealed record ValuesBody(Seq<Seq<Expression>> Rows) : QueryBody;

internal sealed record Select(
    bool IsDistinct, Seq<SelectItem> Items, Source? From, Expression? Where, Seq<Expression> GroupBy, Expression? Having)
    : QueryBody
{
    public Seq<(Name Name, WindowSpec Spec)> Windows { get; init; }
}

internal abstract record SelectItem : Node;

internal sealed record StarItem(Name? Table) : SelectItem;

internal sealed record ValueItem(Expression Value, Name? Alias) : SelectItem;

internal sealed record OrderItem(Expression Value, bool IsDescending, bool? NullsFirst) : Node;

internal abstract record Source : Node;

internal sealed record Alias(Name Name, Seq<Name> Columns);

internal sealed record TableSource(Name Table, Alias? Alias) : Source;

internal sealed record QuerySource(Query Query, Alias? Alias) : Source;

internal sealed record FunctionSource(Name Function, Seq<Expression> Arguments, bool HasOrdinality, Alias? Alias) : Source;

internal enum JoinType { Inner, Left, Right, Full }

/// <summary>A comma and CROSS JOIN are inner joins without a condition.</summary>
internal sealed record JoinSource(JoinType Type, Source Left, Source Right) : Source
{
    public Expression? On { get; init; }

    public Seq<Name> Using { get; init; }

    public bool IsNatural { get; init; }
}

/// <summary>What follows OVER. It may build on a window that the WINDOW clause names.</summary>
internal sealed record WindowSpec(Name? Base, Seq<Expression> PartitionBy, Seq<OrderItem> OrderBy, FrameSpec? Frame) : Node;

internal sealed record FrameSpec(FrameUnit Unit, FrameEdge Start, FrameEdge End) : Node;

/// <param name="Direction">-1 for PRECEDING, 0 for CURRENT ROW, 1 for FOLLOWING.</param>
/// <param name="Distance">Null for UNBOUNDED and for CURRENT ROW.</param>
internal sealed record FrameEdge(int Direction, Expression? Distance);
