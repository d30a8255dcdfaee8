using DocSql.Algebra;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>A step of a batch. The procedures that it calls have been written out in place.</summary>
internal abstract record BoundStatement;

internal enum QueryMode { Run, Explain, Analyze }

internal sealed record BoundSelect(BoundQuery Query, QueryMode Mode, Span Span) : BoundStatement;

/// <summary>DESCRIBE and SHOW, whose rows are known without reading a document.</summary>
/// <param name="Rows">The result.</param>
/// <param name="Control">Null unless a sensitive value decides whether it is given.</param>
/// <param name="Span">Where it is written.</param>
internal sealed record BoundListing(Values Rows, Sensitivity? Control, Span Span) : BoundStatement
{
    /// <summary>For SHOW COLUMNS, the column that each row is about.</summary>
    public Seq<ResultColumn> Described { get; init; }
}

/// <summary>The value is a query of one row and one column.</summary>
internal sealed record BoundAssignment(Parameter Variable, BoundQuery Value) : BoundStatement;

/// <summary>The test is a query of one row and one column.</summary>
internal sealed record BoundIf(BoundQuery Test, Seq<BoundStatement> Then, Seq<BoundStatement> Else) : BoundStatement;

/// <param name="Statements">In order.</param>
/// <param name="Outputs">The variable that holds the last value of each parameter that the batch assigns.</param>
internal sealed record BoundBatch(
    Seq<BoundStatement> Statements, Seq<(ParameterExpression Parameter, Parameter Variable)> Outputs);
