using DocSql.Algebra;
using DocSql.Syntax;

namespace DocSql.Binding;

/// <summary>
/// What the bridge adds to the language for clients that take DocSql for PostgreSQL. Each method is asked first.
/// </summary>
internal abstract class Dialect
{
    /// <summary>The tokens as the grammar is to see them.</summary>
    public abstract List<Lexeme> Respell(List<Lexeme> tokens);

    /// <summary>Whether it is one of its own tables, which describe all the others.</summary>
    public abstract bool HasTable(Name name);

    /// <summary>Null leaves the expression to DocSql.</summary>
    public abstract Scalar? Bind(ExpressionBinder binder, Expression expression);

    /// <summary>Null leaves the source to DocSql.</summary>
    public abstract (Rel Plan, Scope Scope)? Bind(BindingContext context, Source source);

    public abstract Select Prepare(Select select);

    /// <summary>A query as its rows go to the client.</summary>
    public abstract BoundQuery Finish(BindingContext context, BoundQuery query);
}
