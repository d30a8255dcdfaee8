using DocSql.Types;

namespace DocSql.Syntax;

/// <summary>A parsed text, and the tables and parameters that it names.</summary>
internal sealed record Script(Seq<Statement> Statements, Seq<Name> Tables, Seq<ParameterExpression> Parameters)
{
    /// <summary>Whether it has a SHOW TABLES, for which every collection must be discovered.</summary>
    public bool ListsTables { get; init; }
}

internal abstract record Statement : Node;

internal sealed record QueryStatement(Query Query) : Statement;

internal sealed record Explain(Query Query, bool Analyze) : Statement;

internal sealed record Describe(Query Query) : Statement;

internal sealed record ShowTables : Statement;

internal sealed record ShowColumns(Name Table) : Statement;

internal sealed record DeclareVariables(Seq<Name> Names, Declared Type) : Statement;

/// <summary>The target is a name or a parameter.</summary>
internal sealed record Assignment(Expression Target, Expression Value) : Statement;

internal sealed record IfStatement(Seq<(Expression Test, Seq<Statement> Body)> Branches, Seq<Statement> Else) : Statement;

internal sealed record CallStatement(Name Procedure, Seq<Expression> Arguments) : Statement;

internal sealed record DeclareEnum(Name Name, TypeName Type, Seq<(Name Name, Expression? Value)> Members) : Statement;

internal sealed record DeclareType(Name Name, Declared Type) : Statement;

/// <summary>Annotates a table that has been discovered. It creates nothing.</summary>
internal sealed record CreateTable(Name Table, Seq<(Name Name, Declared Type)> Columns, Seq<Trait> Traits) : Statement;

internal sealed record CreateView(NamedQuery View) : Statement;

internal sealed record CreateProcedure(Name Name, Seq<ProcedureParameter> Parameters, Seq<Statement> Body) : Statement;

/// <summary>Such as <c>SET privacy.allow_case = true</c>.</summary>
internal sealed record SetOption(Seq<Name> Name, Expression Value) : Statement;

internal sealed record ProcedureParameter(Name Name, Declared Type, bool IsIn, bool IsOut) : Node;

/// <summary>A type and what follows it. Only a column may leave the type out.</summary>
internal sealed record Declared(TypeName? Type, Seq<Trait> Traits);

/// <summary><c>NOT NULL</c>, <c>PRIMARY KEY</c>, <c>REFERENCES</c> or an annotation (<c>@sensitive</c>), in lower case.</summary>
internal sealed record Trait(string Word, Name? Table = null, Name? Column = null) : Node;
